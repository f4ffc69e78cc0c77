"""Finds words that readers also type another way: Lübeck as Luebeck, O'Dwyer as ODwyer, an ISBN without its hyphens.

Folding gives each word one form, and these need two. So the text is indexed as it stands, and the words around each
such place are indexed again, respelt.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

SPELT_OUT = dict(zip("äöüøåÄÖÜØÅ\u0308", ["ae", "oe", "ue", "oe", "aa"] * 2 + ["e"], strict=True))
MOST_WITH_CONTEXT = 8
"""A text with more such places, such as a page of German, has only the words themselves indexed again."""

_LETTER = "A-Za-zÀ-ÖØ-öø-ɏḀ-ỿЀ-ӿ\u0300-\u036f"
_APOSTROPHE = "'’‘ʼ`´"
_HYPHEN = "\\-‐‑–−－"
_IN_WORD = f"[{_LETTER}0-9{_APOSTROPHE}{_HYPHEN}]"
# It starts with a plain set of characters, because that is what a regular expression scans for quickly.
SIGN = re.compile(
    f"[{''.join(SPELT_OUT)}{_APOSTROPHE}](?:(?<![\u0308{_APOSTROPHE}])|(?<=[aouAOU]\u0308)"
    f"|(?<=[{_LETTER}][{_APOSTROPHE}])(?=[{_LETTER}])(?![sS](?![{_LETTER}])))"
)
NUMBER = re.compile(f"[0-9](?:(?<=9)7[89](?: [0-9]{{1,7}}){{3}} [0-9](?![0-9])|[0-9{_HYPHEN}]{{7,}}[0-9Xx])")
SEPARATOR = re.compile(f"[ {_HYPHEN}]")
STANDARD_NUMBER = re.compile(
    "(?!(?:19|20)[0-9]{2}-(?:19|20)[0-9]{2}$)[0-9]{4}-[0-9]{3}[0-9Xx]|(?:9-?7-?[89]-?)?(?:[0-9]-?){9}[0-9Xx]"
)
"""An ISSN that does not look like a span of years, or an ISBN."""
REST_OF_WORD = re.compile(f"{_IN_WORD}{{0,64}}")
CONTEXT = re.compile(f"{REST_OF_WORD.pattern}(?:[ \\r\\n,.:]{{1,3}}{_IN_WORD}{{1,30}}){{0,3}}")
_LONGEST_CONTEXT = 170

Edit = tuple[int, str]
"""The place of one character, and what is written for it."""


@dataclass(frozen=True, slots=True)
class Respelling:
    start: int
    """Where it starts in the original."""
    text: str
    edits: Sequence[Edit]

    def original_offset(self, offset: int) -> int:
        """Map an offset between two of its characters to the original."""
        offset += self.start
        for at, letters in self.edits:
            if at < offset:
                offset = max(offset + 1 - len(letters), at + 1)
        return offset


def respelt(text: str) -> str:
    """The whole text, with every such word in its other spelling."""
    return _edited(text, 0, len(text), _edits(text))


def may_be_respelt(text: str) -> bool:
    return bool(SIGN.search(text) or NUMBER.search(text))


def respellings(text: str) -> list[Respelling]:
    """The stretches of a text that have another spelling, each with a few words around it for phrases."""
    if not may_be_respelt(text):
        return []
    edits = _edits(text)
    reach = CONTEXT if len(edits) <= MOST_WITH_CONTEXT else REST_OF_WORD
    stretches: list[tuple[int, int, list[Edit]]] = []
    for edit in edits:
        at = edit[0]
        start = at - _length(reach, text[max(at - _LONGEST_CONTEXT, 0) : at][::-1])
        end = at + 1 + _length(reach, text[at + 1 : at + 1 + _LONGEST_CONTEXT])
        own: list[Edit] = []
        if stretches and start <= stretches[-1][1]:
            start, _, own = stretches.pop()
        own.append(edit)
        stretches.append((start, end, own))
    return [Respelling(start, _edited(text, start, end, own), own) for start, end, own in stretches]


def _edits(text: str) -> list[Edit]:
    edits = [(sign.start(), SPELT_OUT.get(sign[0], "")) for sign in SIGN.finditer(text)]
    for number in NUMBER.finditer(text):
        if STANDARD_NUMBER.fullmatch(SEPARATOR.sub("-", number[0])):
            edits += [(separator.start(), "") for separator in SEPARATOR.finditer(text, *number.span())]
    return sorted(edits)


def _length(pattern: re.Pattern[str], text: str) -> int:
    found = pattern.match(text)
    return found.end() if found else 0


def _edited(text: str, start: int, end: int, edits: Sequence[Edit]) -> str:
    parts = []
    for at, letters in edits:
        parts += [text[start:at], letters]
        start = at + 1
    return "".join([*parts, text[start:end]])
