"""Finds the characters of a text that a query matched, whatever folding and stemming lay between them."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, islice, pairwise

from engines.analysis import japanese, loanwords
from engines.analysis.folding import UNSPACED, Folded, fold
from engines.analysis.line_breaks import alternatives
from engines.analysis.respellings import respellings
from engines.analysis.tokens import PIECE, WORD, Analyser, is_run, pieces, spelling
from engines.query.builder import Query
from engines.query.expansion import Lemma, Loanword, Pattern, Start, Wording
from engines.query.parser import Kind
from engines.snippets.page_map import Lead, PageMap, Spot, occurrences, signature, signs_of_each

_WORD_OR_RUN = re.compile(f"({WORD}|[{UNSPACED}]+)")
_MOST_FORMS = 16
_MOST_SIGNS = 64
"""The most signatures to look for. Each costs one pass over a document's page map."""
_MOST_PATTERNS = 64
_PART = 0.3
_AS_TYPED = 1.5
"""How much more a phrase weighs in the very words that were typed than in other forms of them."""
_AROUND = 330
"""How many characters are examined on each side of a spot."""
_EDGE = 12
"""How many units at each end of those characters only serve as context."""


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
    """Finds the matches of one query, in the named field or else in running text."""

    def __init__(self, query: Query, *, any_word: bool, field: str = "") -> None:
        self._analyser = query.analyser
        wanted = [
            (want, choice.is_loose) for choice in query.choices if choice.typed.field in ("", field)
            for want in choice.wants
        ]  # fmt: skip
        wanted = [(want, loose) for want, loose in wanted if not (loose and want.is_common)] or wanted
        needles: dict[Pattern, _Needle] = {}
        for number, (want, loose) in enumerate(wanted):
            # A phrase is required, so it outweighs all the single words together.
            weight = 1.0 if loose else float(len(wanted))
            for pattern in want.options:
                needles.setdefault(pattern, _Needle(pattern, number, weight, self._sign(pattern)))
            for pattern in want.parts if any_word else ():
                needles.setdefault(pattern, _Needle(pattern, len(wanted) + len(needles), _PART, self._sign(pattern)))
        self._needles = sorted(needles.values(), key=lambda needle: -needle.weight)[:_MOST_PATTERNS]
        self._in_order = [want.options[0] for want, _ in wanted[:_MOST_PATTERNS]]
        self._phrases = [
            pieces(choice.typed.text) for choice in query.choices
            if choice.typed.kind is Kind.PHRASE and choice.typed.field in ("", field)
        ]  # fmt: skip

    def __bool__(self) -> bool:
        return bool(self._needles)

    def best_pages(self, page_map: PageMap) -> list[Lead]:
        """Return the pages that are likely to match, best first. Some may turn out to hold no match."""
        most = min(_MOST_FORMS, max(_MOST_SIGNS // len(self._needles), 1)) if self._needles else 0
        signs = {needle.pattern: self._signs(needle, page_map, most) for needle in self._needles}
        by_want: dict[tuple[int, float], list[str]] = {}
        for needle in self._needles:
            by_want.setdefault((needle.want, needle.weight), []).extend(signs[needle.pattern])
        groups = [(list(dict.fromkeys(each)), weight) for (_, weight), each in by_want.items()]
        for first, second in pairwise(self._in_order[:_MOST_FORMS]):
            lefts, rights = signs.get(first, [])[:2], signs.get(second, [])[:2]
            groups.append(([left + right for left in lefts for right in rights], _PART))
        return page_map.best(groups)

    def all_pages(self, page_map: PageMap) -> list[Lead]:
        return page_map.every({sign for needle in self._needles for sign in self._signs(needle, page_map)})

    def may_be_as_typed(self, page_map: PageMap) -> bool:
        """Whether the document has the very words of a quoted phrase, wherever they stand."""
        return any(
            all(is_run(word) or f" {word} ".encode() in page_map.vocabulary for word in phrase)
            for phrase in self._phrases
        )

    def is_as_typed(self, text: str) -> bool:
        """Whether the text has a quoted phrase in the very words that were typed. It is quicker than `matches`."""
        folded = fold(text) if self._phrases else ""
        return any(pattern.search(folded) for pattern in self._phrase_patterns)

    @cached_property
    def _phrase_patterns(self) -> list[re.Pattern[str]]:
        def spelt(word: str) -> str:
            return r"\s*".join(map(re.escape, word)) if is_run(word) else f"{re.escape(word)}(?![a-z])"

        return [re.compile(r"\W*".join(map(spelt, phrase))) for phrase in self._phrases]

    def _signs(self, needle: _Needle, page_map: PageMap, most: int | None = None) -> list[str]:
        match needle.pattern:
            case Start(letters):
                return list(dict.fromkeys(signature(islice(page_map.words_starting(letters), most), self._analyser)))
            case Lemma(form, typed):
                return list(dict.fromkeys([*japanese.beginnings(form), *japanese.beginnings(typed)]))[:most]
            case Loanword(outline):
                return list(dict.fromkeys(loanwords.finder(outline).findall(page_map.signs)))[:most]
        return [needle.sign]

    def matches(self, text: str, following: str = "") -> list[Match]:
        """Return the matches that start in `text`, in order. Their offsets may run on into the `following` page."""
        if not self._needles:
            return []
        folded = Folded(f"{text}\n{following}" if following else text)
        page = fold(text) if following else folded.text
        versions = [(0, folded.text), *alternatives(page, folded.text[len(page) + 1 :])]
        units = [(offset, _Units(version, self._analyser)) for offset, version in versions]
        found = self._found(folded, units, len(page))
        return sorted({*found, *self._respelt(text)})

    def _respelt(self, text: str) -> Iterator[Match]:
        for each in respellings(text):
            folded = Folded(each.text)
            for match in self._found(folded, [(0, _Units(folded.text, self._analyser))], len(folded.text)):
                yield Match(
                    each.original_offset(match.start), each.original_offset(match.end), match.want, match.weight
                )

    def matches_at(self, text: str, spot: Spot) -> list[Match]:
        """Return the matches near a spot from the page map without scanning the whole page, or [] if it is not
        found.
        """
        middle, reach = round(spot.share * len(text)), _AROUND // 2 if is_run(spot.signs[-1:]) else _AROUND
        start, end = max(middle - reach, 0), middle + reach
        folded = Folded(text[start:end])
        units = _Units(folded.text, self._analyser)
        # Words near an edge may be cut, and the passage needs its surroundings read too.
        first = _EDGE if start > 0 else 0
        last = len(units.signs) - (_EDGE if end < len(text) else 0)
        if units.signs.find(spot.signs, first, last) < 0:
            return []
        low, high = units.start(first // 2), units.start((last + len(units.signs)) // 2)
        found = self._found(folded, [(0, units)], high, low)
        return [Match(match.start + start, match.end + start, match.want, match.weight) for match in found]

    def _found(self, folded: Folded, versions: list[tuple[int, "_Units"]], end: int, start: int = 0) -> list[Match]:
        found = set()
        for offset, units in versions:
            for first, last, needle in self._spans(units):
                if start <= offset + first < end:
                    as_typed = self._phrases and pieces(units.text[first:last]) in self._phrases
                    weight = needle.weight * (_AS_TYPED if as_typed else 1)
                    found.add(Match(*folded.original_span(offset + first, offset + last), needle.want, weight))
        return sorted(found)

    def _sign(self, pattern: Pattern) -> str:
        return signature(pattern.pieces, self._analyser) if isinstance(pattern, Wording) else ""

    def _spans(self, units: "_Units") -> Iterator[tuple[int, int, _Needle]]:
        for needle in self._needles:
            pattern = needle.pattern
            if isinstance(pattern, Lemma):
                yield from ((start, end, needle) for start, end in _lemma_spans(units.text, pattern))
            elif isinstance(pattern, Loanword):
                yield from ((*found.span(), needle) for found in loanwords.finder(pattern.outline).finditer(units.text))
            elif isinstance(pattern, Start):
                yield from ((*units.span(at, 1), needle) for at in units.starting(pattern.letters))
            else:
                for at in occurrences(units.signs, needle.sign):
                    start, end = units.span(at, len(needle.sign))
                    if self._agrees(units.text[start:end], pattern):
                        yield start, end, needle

    def _agrees(self, text: str, wording: Wording) -> bool:
        # The spaces keep an ampersand at either end a word.
        return self._analyser.stream(PIECE.findall(f" {text} ")) == self._analyser.stream(wording.pieces)


class _Units:
    """Folded text as a page map counts it: a sign for each word, and for each character of a run."""

    def __init__(self, text: str, analyser: Analyser) -> None:
        self.text, self._parts = text, _WORD_OR_RUN.split(text)
        self._pieces = self._parts[1::2]
        self._signs = signs_of_each(self._pieces, analyser)
        self.signs = "".join(self._signs)

    @cached_property
    def _edges(self) -> list[int]:
        """Where each word or run starts and ends, in turn."""
        return list(accumulate(map(len, self._parts)))

    @cached_property
    def _first_units(self) -> Sequence[int]:
        """The number of the first unit of each word or run, and then the number of all units."""
        if len(self.signs) == len(self._pieces):
            return range(len(self.signs) + 1)
        return [0, *accumulate(map(len, self._signs))]

    def start(self, unit: int) -> int:
        """Where a unit starts in the text. Past the last unit, that is the text's end."""
        piece = bisect_right(self._first_units, unit) - 1
        return self._edges[2 * piece] + unit - self._first_units[piece]

    def span(self, first: int, count: int) -> tuple[int, int]:
        after = first + count
        piece = bisect_left(self._first_units, after) - 1
        return self.start(first), self._edges[2 * piece + 1] - (self._first_units[piece + 1] - after)

    def starting(self, letters: str) -> list[int]:
        """The units that are words and start with these letters."""
        first, numbered = letters[0], zip(self._first_units, self._pieces, strict=False)
        return [at for at, word in numbered if word[0] == first and spelling(word).startswith(letters)]


def _lemma_spans(text: str, lemma: Lemma) -> Iterator[tuple[int, int]]:
    hints = {lemma.typed[0], lemma.form[0]}
    # A noun that is there as typed is marked as such. Only for its other spellings is the dictionary worth asking.
    if not any(hint in text for hint in hints) or (
        lemma.typed in text and japanese.beginnings(lemma.form) == [lemma.form]
    ):
        return
    for piece in PIECE.finditer(text):
        if is_run(piece[0]) and any(hint in piece[0] for hint in hints):
            places = [at for at, character in enumerate(piece[0], piece.start()) if not character.isspace()]
            for word in japanese.morphemes(spelling(piece[0])):
                if word.lemma == lemma.form:
                    yield places[word.start], places[word.start + len(word.text) - 1] + 1
