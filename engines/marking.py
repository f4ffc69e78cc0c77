"""Finds the characters of a text that a query matched, whatever folding and stemming lay between them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

from engines import japanese
from engines.analysis import PIECE, WORD, is_run, spelling
from engines.folding import UNSPACED, Folded, fold
from engines.meaning import Lemma, Pattern, Start, Wording
from engines.pagemap import Lead, PageMap, occurrences, signature
from engines.query import Query
from engines.readings import second_readings

_UNIT = re.compile(f"({WORD}|[{UNSPACED}])")
_MOST_FORMS = 16
_MOST_PATTERNS = 64
_PART = 0.3


@dataclass(frozen=True, slots=True, order=True)
class Match:
    start: int
    end: int
    want: int
    """Matches of one thing that the query asks for share this number."""
    weight: float


@dataclass(frozen=True, slots=True)
class _Needle:
    pattern: Pattern
    want: int
    weight: float
    sign: str


class Marker:
    """Marks for one query, in the named field or else in running text."""

    def __init__(self, query: Query, *, any_word: bool, field: str = "") -> None:
        self._analyser = query.analyser
        wanted = [
            (want, choice.is_loose) for choice in query.choices if choice.typed.field in ("", field)
            for want in choice.wants
        ]  # fmt: skip
        wanted = [(want, loose) for want, loose in wanted if not (loose and want.is_common)] or wanted
        needles: dict[Pattern, _Needle] = {}
        for number, (want, loose) in enumerate(wanted):
            # A phrase cannot be done without, so the passage that holds it is the best.
            weight = 1.0 if loose else float(len(wanted))
            for pattern in want.options:
                needles.setdefault(pattern, _Needle(pattern, number, weight, self._sign(pattern)))
            for pattern in want.parts if any_word else ():
                needles.setdefault(pattern, _Needle(pattern, len(wanted) + len(needles), _PART, self._sign(pattern)))
        self._needles = sorted(needles.values(), key=lambda needle: -needle.weight)[:_MOST_PATTERNS]
        self._in_order = [want.options[0] for want, _ in wanted[:_MOST_PATTERNS]]

    def __bool__(self) -> bool:
        return bool(self._needles)

    def best_pages(self, page_map: PageMap) -> list[Lead]:
        """Best first. Some may turn out to hold no match."""
        signs = {needle.pattern: self._signs(needle, page_map)[:_MOST_FORMS] for needle in self._needles}
        by_want: dict[tuple[int, float], list[str]] = {}
        for needle in self._needles:
            by_want.setdefault((needle.want, needle.weight), []).extend(signs[needle.pattern])
        groups = [(list(dict.fromkeys(each)), weight) for (_, weight), each in by_want.items()]
        for first, second in pairwise(self._in_order):
            groups.append(([a + b for a in signs.get(first, ()) for b in signs.get(second, ())], _PART))
        return page_map.best(groups)

    def all_pages(self, page_map: PageMap) -> list[Lead]:
        return page_map.every({sign for needle in self._needles for sign in self._signs(needle, page_map)})

    def _signs(self, needle: _Needle, page_map: PageMap) -> list[str]:
        match needle.pattern:
            case Start(letters):
                return list(dict.fromkeys(signature(page_map.words_starting(letters), self._analyser)))
            case Lemma(form, typed):
                return list(dict.fromkeys([*japanese.beginnings(form), *japanese.beginnings(typed)]))
        return [needle.sign]

    def matches(self, text: str, following: str = "") -> list[Match]:
        """Those that start in `text`, in order, as offsets into it and the following page joined by a line break."""
        if not self._needles:
            return []
        folded = Folded(f"{text}\n{following}" if following else text)
        page = fold(text) if following else folded.text
        readings = [(0, folded.text), *second_readings(page, folded.text[len(page) + 1 :])]
        found = {
            Match(*folded.original_span(offset + start, offset + end), needle.want, needle.weight)
            for offset, reading in readings
            for start, end, needle in self._spans(reading)
            if offset + start < len(page)
        }
        return sorted(found)

    def _sign(self, pattern: Pattern) -> str:
        return signature(pattern.pieces, self._analyser) if isinstance(pattern, Wording) else ""

    def _spans(self, text: str) -> Iterator[tuple[int, int, _Needle]]:
        parts = _UNIT.split(text)
        units = parts[1::2]
        signs = signature(units, self._analyser)
        edges: list[int] = []
        for needle in self._needles:
            if isinstance(needle.pattern, Lemma):
                yield from ((start, end, needle) for start, end in _lemma_spans(text, needle.pattern))
                continue
            for first, last in _unit_spans(needle, units, signs):
                edges = edges or list(accumulate(map(len, parts)))
                start, end = edges[2 * first], edges[2 * last + 1]
                if isinstance(needle.pattern, Start) or self._agrees(text[start:end], needle.pattern):
                    yield start, end, needle

    def _agrees(self, text: str, wording: Wording) -> bool:
        return self._analyser.stream(PIECE.findall(text)) == self._analyser.stream(wording.pieces)


def _unit_spans(needle: _Needle, units: list[str], signs: str) -> list[tuple[int, int]]:
    if not isinstance(needle.pattern, Start):
        return [(at, at + len(needle.sign) - 1) for at in occurrences(signs, needle.sign)]
    letters = needle.pattern.letters
    first = letters[0]
    return [(at, at) for at, unit in enumerate(units) if unit[0] == first and spelling(unit).startswith(letters)]


def _lemma_spans(text: str, lemma: Lemma) -> Iterator[tuple[int, int]]:
    hints = {lemma.typed[0], lemma.form[0]}
    if not any(hint in text for hint in hints):
        return
    for piece in PIECE.finditer(text):
        if is_run(piece[0]) and any(hint in piece[0] for hint in hints):
            places = [at for at, character in enumerate(piece[0], piece.start()) if not character.isspace()]
            for word in japanese.morphemes(spelling(piece[0])):
                if word.lemma == lemma.form:
                    yield places[word.start], places[word.start + len(word.text) - 1] + 1
