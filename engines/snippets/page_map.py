"""A document's text at two bytes a word, in which the pages that match are found without reading them.

A word is reduced to one character, a hash of its stem, and unspaced text stays as it is. A phrase is then a substring.
Hashes collide, so the map only proposes pages, and `highlighter` checks them against the text.
"""

from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, filterfalse, islice
from struct import pack, unpack_from
from zlib import crc32

from engines.analysis.line_breaks import Stretch
from engines.analysis.tokens import SPELLINGS, Analyser, Memo, is_run

_GAP = "\0"
_ANCHORS = 24
_NEAR = 20
_CONTEXT = 6


@cache
def _signs(analyser: Analyser) -> Memo:
    return Memo(lambda word: chr(0x100 + crc32(analyser.tokens[word].encode()) % 0xD700), str)


def signature(found: Iterable[str], analyser: Analyser) -> str:
    return "".join(map(_signs(analyser).__getitem__, found))


def signs_of_each(found: Iterable[str], analyser: Analyser) -> list[str]:
    """The parts of their `signature`: one character for a word, and the run itself for a run."""
    return list(map(_signs(analyser).__getitem__, found))


def occurrences(text: str, wanted: str) -> Iterator[int]:
    at = text.find(wanted)
    while at >= 0:
        yield at
        at = text.find(wanted, at + len(wanted))


@dataclass(frozen=True, slots=True)
class Spot:
    """The best place on a page."""

    share: float
    """How far through the page it is, from 0 to 1."""
    signs: str
    """The signature of the words at that place."""


@dataclass(frozen=True, slots=True)
class Lead:
    """A page that probably holds a match."""

    page: int
    runs_on: bool
    """The match may continue on the next page."""
    spot: Spot | None = None


@dataclass(frozen=True, slots=True)
class PageMap:
    signs: str
    starts: Sequence[int]
    """Where each stretch begins in `signs`."""
    pages: Sequence[int]
    """The page of each stretch."""
    vocabulary: bytes
    """Every word once, each after a space, for prefixes and spelling. It is searched without being decoded."""

    @classmethod
    def of(cls, stretches: Sequence[Stretch], analyser: Analyser) -> "PageMap":
        parts, starts, length = [], array("I"), 0
        for stretch in stretches:
            parts.append((_GAP if stretch.opens else "") + signature(stretch.pieces, analyser))
            starts.append(length)
            length += len(parts[-1])
        found = dict.fromkeys(chain.from_iterable(stretch.pieces for stretch in stretches))
        words = " ".join(dict.fromkeys(map(SPELLINGS.__getitem__, filterfalse(is_run, found))))
        return cls("".join(parts), starts, [stretch.page for stretch in stretches], f" {words} ".encode())

    def to_bytes(self) -> bytes:
        count = len(self.starts)
        head = pack(f"<{2 * count + 2}I", count, len(self.vocabulary), *self.starts, *self.pages)
        return head + self.vocabulary + self.signs.encode("utf-16-le")

    @classmethod
    def from_bytes(cls, data: bytes) -> "PageMap":
        count, size = unpack_from("<2I", data)
        numbers, at = unpack_from(f"<{2 * count}I", data, 8), 8 + 8 * count
        return cls(data[at + size :].decode("utf-16-le"), numbers[:count], numbers[count:], data[at : at + size])

    def words_starting(self, letters: str) -> Iterator[str]:
        start, words = f" {letters}".encode(), self.vocabulary
        at = words.find(start)
        while at >= 0:
            end = words.index(b" ", at + 1)
            yield words[at + 1 : end].decode()
            at = words.find(start, end)

    def best(self, groups: Sequence[tuple[Sequence[str], float]]) -> list[Lead]:
        """Pages where the most weight gathers, best first. Each group is the signatures of one thing, and its weight.

        It looks only around the rarest groups, so a common word costs no more than a rare one.
        """
        found = [(self._places(signs), weight) for signs, weight in groups]
        present = sorted((each for each in found if each[0]), key=lambda each: (len(each[0]), -each[1]))
        signs_of = [({sign for _, sign in places}, weight) for places, weight in present]
        scores: dict[int, float] = {}
        anchors: dict[int, tuple[int, int]] = {}
        running_on = set()
        for at, sign in islice(chain.from_iterable(places for places, _ in present), _ANCHORS):
            near = self.signs[max(at - _NEAR, 0) : at + len(sign) + _NEAR]
            score = 0.0
            for signs, weight in signs_of:
                if count := sum(map(near.count, signs)):
                    score += weight * (1 + min(count, 4) / 20)
            page, runs_on = self._page(at, len(sign))
            if score > scores.get(page, 0):
                scores[page], anchors[page] = score, (at, at + len(sign))
            if runs_on:
                running_on.add(page)
        ranked = sorted(scores, key=lambda page: (-scores[page], page))
        return [
            Lead(page, True) if page in running_on else Lead(page, False, self._spot(page, *anchors[page]))
            for page in ranked
        ]

    def _spot(self, page: int, start: int, end: int) -> Spot:
        first, last = self.starts[page], self._end(page)
        signs = self.signs[max(start - _CONTEXT, first) : min(end + _CONTEXT, last)]
        return Spot((start - first) / (last - first), signs.lstrip(_GAP))

    def _places(self, signs: Sequence[str]) -> list[tuple[int, str]]:
        """Return the first few places of the signatures, spaced out so that one crowded page does not use them all."""
        places: list[tuple[int, str]] = []
        for sign in signs:
            at = self.signs.find(sign)
            while at >= 0 and len(places) < _ANCHORS:
                places.append((at, sign))
                at = self.signs.find(sign, min(at + _NEAR, self._end(bisect_right(self.starts, at) - 1)))
        return places

    def every(self, signatures: Iterable[str]) -> list[Lead]:
        """Every page that may hold one of the signatures, in order."""
        found = {self._page(at, len(sign)) for sign in signatures for at in occurrences(self.signs, sign)}
        return [Lead(page, (page, True) in found) for page in sorted({page for page, _ in found})]

    def _page(self, at: int, length: int) -> tuple[int, bool]:
        """The page on which a signature starts, and whether it may end on the next."""
        stretch = bisect_right(self.starts, at) - 1
        is_alternative = self.pages[stretch] != stretch
        return self.pages[stretch], is_alternative or at + length > self._end(stretch)

    def _end(self, stretch: int) -> int:
        return self.starts[stretch + 1] if stretch + 1 < len(self.starts) else len(self.signs)
