"""Tidies extracted text and cuts it into passages."""

import re

PASSAGE = 3000
CJK = "\u2e80-\u2fd5\u3001-\u30ff\u3400-\u9fff\uf900-\ufaff\uff01-\uff9f\U00020000-\U0003ffff"  # for character classes

_LINE_END = re.compile("[\r\x0b\x0c\x85\u2028\u2029]")
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*[A-Za-z]")
_JUNK = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]")
_BLANK_LINES = re.compile(r"\n(?:[ \t]*\n){2,}")


def clean(text: str) -> str:
    """Text that any database can hold: one kind of line end, no control characters, no half surrogates."""
    text = _LINE_END.sub("\n", _COLOUR_CODE.sub("", text).replace("\r\n", "\n"))
    return _BLANK_LINES.sub("\n\n", _JUNK.sub("", text)).strip()


def passages(text: str) -> tuple[str, ...]:
    """Cut at the last line end, or else sentence or word end, before each `PASSAGE` characters. Nothing is dropped."""
    cut = []
    start = 0
    while len(text) - start > PASSAGE:
        limit = start + PASSAGE
        ends = (text.rfind(mark, start + PASSAGE // 2, limit) + 1 for mark in "\n。 \t、,")
        end = next(filter(None, ends), limit)
        cut.append(text[start:end])
        start = end
    return (*cut, text[start:]) if text else ()
