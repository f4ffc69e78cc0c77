"""Writes a title or an abstract as HTML, with its sub- and superscripts, italics and maths. All else stays text."""

import re
from collections.abc import Sequence
from html import escape, unescape

from engines.analysis import formulas
from engines.analysis.mathml import mathml

Span = tuple[int, int]

_MARK = re.compile("</?mark>")
_OPENING, _CLOSING = "… ", " …"


def whole(text: str, most: int | None = None) -> str:
    """With `most`, it ends after about that many characters, and never inside a formula."""
    end, ellipsis = (len(text), "") if most is None or len(text) <= most else (most - 1, "…")
    if "$" not in text and "<" not in text:
        return escape(text[:end]) + ellipsis
    return _Writer(text, (), (0, end)).html() + ellipsis


def marked(passage: str, sources: Sequence[str] = ()) -> str:
    """Typeset escaped text whose matches are in <mark>, as a snippet is.

    A passage may have been cut in the middle of a formula. If it is found in one of `sources`, that gives the rest.
    """
    if "$" not in passage and "&lt;" not in passage and not any("$" in each or "<" in each for each in sources):
        return passage
    opening, closing = _OPENING * passage.startswith(_OPENING), _CLOSING * passage.endswith(_CLOSING)
    parts = [unescape(part) for part in _MARK.split(passage.removeprefix(opening).removesuffix(closing))]
    text = "".join(parts)
    source = next((line for each in sources if text in (line := " ".join(each.split()))), text)
    start = position = source.index(text)
    marks = []
    for place, part in enumerate(parts):
        if place % 2:
            marks.append((position, position + len(part)))
        position += len(part)
    return opening + _Writer(source, marks, (start, position)).html() + closing


class _Writer:
    """Writes the part of `text` that lies in `window`."""

    def __init__(self, text: str, marks: Sequence[Span], window: Span) -> None:
        self.text, self.marks, self.window = text, marks, window
        self.maths: list[Span] = []
        self.masked = ""  # The text with its maths blanked out, so that a < or > there is not taken for a tag.
        for part, is_maths in formulas.split_maths(text):
            if is_maths:
                self.maths.append((len(self.masked), len(self.masked) + len(part)))
            self.masked += " " * len(part) if is_maths else part

    def html(self) -> str:
        return self._with_tags(0, len(self.text))

    def _with_tags(self, start: int, end: int) -> str:
        parts = []
        for tag in formulas.TAG.finditer(self.masked, start, end):
            if not tag[1].isascii():  # Ignoring case, a pattern takes ſ for s.
                continue
            name, inside = tag[1].lower(), self._with_tags(*tag.span(2))
            parts += [self._with_maths(start, tag.start()), f"<{name}>{inside}</{name}>" if inside else ""]
            start = tag.end()
        return "".join([*parts, self._with_maths(start, end)])

    def _with_maths(self, start: int, end: int) -> str:
        parts = []
        for span in self.maths:
            if _overlap(span, (start, end)) and _overlap(span, self.window):
                maths = mathml(self.text[span[0] + 1 : span[1] - 1])
                is_match = any(_overlap(span, mark) for mark in self.marks)
                parts += [self._with_marks(start, span[0]), f"<mark>{maths}</mark>" if is_match else maths]
                start = span[1]
        return "".join([*parts, self._with_marks(start, end)])

    def _with_marks(self, start: int, end: int) -> str:
        start, end, parts = max(start, self.window[0]), min(end, self.window[1]), []
        for mark in self.marks:
            if _overlap(mark, (start, end)):
                first, last = max(mark[0], start), min(mark[1], end)
                parts += [escape(self.text[start:first]), "<mark>", escape(self.text[first:last]), "</mark>"]
                start = last
        return "".join([*parts, escape(self.text[start:end])])


def _overlap(one: Span, other: Span) -> bool:
    return max(one[0], other[0]) < min(one[1], other[1])
