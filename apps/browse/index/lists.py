"""One list of the index as one reader sees it. Any stretch of it is found from the blocks' counts."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, groupby
from typing import Any

from django.db.models import Count, QuerySet, Subquery

from apps.browse.index import keys, tallies
from apps.browse.index.tallies import COLUMNS
from apps.browse.models import Block, Line
from apps.common import prepared
from apps.common.prepared import Placeholder
from apps.repositories.models import Repository
from apps.repositories.policy import Access
from engines.analysis import filing
from engines.visibility import Visibility

_ITEM_COLUMNS = ("place", "label", *COLUMNS)


@dataclass(frozen=True)
class Item:
    place: str
    label: str
    count: int
    """How many of the line's documents the reader may see."""


def visible_lines(access: Access) -> QuerySet[Line]:
    return _visible(access.repository.pk, access.visibility)


def lines_from(access: Access, start: str, end: str) -> QuerySet[Line]:
    return visible_lines(access).filter(place__gte=start, place__lt=end)


def items(access: Access, lines: QuerySet[Line]) -> list[Item]:
    return _items(access.visibility, lines.values_list(*_ITEM_COLUMNS))


def _items(rule: Visibility, rows: Iterable[tuple[Any, ...]]) -> list[Item]:
    return [Item(place, label, tallies.seen(rule, *tally)) for place, label, *tally in rows]


def _visible(repository: int, rule: Visibility) -> QuerySet[Line]:
    return Line.objects.filter(tallies.any_seen(rule), repository=repository)


@prepared.rows
def _line_rows(repository: Placeholder, start: Placeholder, end: Placeholder, *, rule: Visibility) -> QuerySet:
    lines = _visible(repository, rule).filter(place__gte=start, place__lt=end)
    return lines.order_by("place").values_list(*_ITEM_COLUMNS)


@prepared.rows
def _line_count(repository: Placeholder, start: Placeholder, end: Placeholder, *, rule: Visibility) -> QuerySet:
    """One row, or none if there are no such lines."""
    lines = _visible(repository, rule).filter(place__gte=start, place__lt=end)
    return lines.values("repository").annotate(count=Count("*")).values_list("count")


@prepared.rows
def _blocks(repository: Placeholder, start: Placeholder, end: Placeholder) -> QuerySet:
    blocks = Block.objects.filter(repository=repository, place__gte=start, place__lt=end)
    return blocks.order_by("place").values_list("place", *COLUMNS)


class IndexList:
    """The lines with a prefix. Django's Paginator can slice it."""

    def __init__(self, access: Access, prefix: str) -> None:
        self.access, self.prefix, self.end = access, prefix, keys.end_of(prefix)

    @cached_property
    def _spans(self) -> tuple[list[str], list[int]]:
        """The places at which the list is cut, and how many of the reader's lines come before each."""
        rule = self.access.visibility
        rows = _blocks(self.access.repository.pk, self.prefix, self.end)
        cuts = [self.prefix, *[row[0] for row in rows], self.end]
        counts = [0, *[tallies.seen(rule, *row[1:]) for row in rows]]
        if self.prefix.startswith(keys.DOCUMENTS):
            # Such a list begins and ends inside blocks that it shares with its neighbours.
            counts[0] = self._count(cuts[0], cuts[1])
            if rows:
                counts[-1] = self._count(cuts[-2], cuts[-1])
        return cuts, [0, *accumulate(counts)]

    def _count(self, start: str, end: str) -> int:
        counted = _line_count(self.access.repository.pk, start, end, rule=self.access.visibility)
        return counted[0][0] if counted else 0

    def __len__(self) -> int:
        return self._spans[1][-1]

    def __getitem__(self, wanted: slice) -> list[Item]:
        start, stop, _step = wanted.indices(len(self))
        if start >= stop:
            return []
        cuts, before = self._spans
        first, last = bisect_right(before, start) - 1, bisect_right(before, stop - 1) - 1
        # Blocks that hold nothing for this reader are stepped over, however many lines they have.
        runs = groupby(range(first, last + 1), lambda span: before[span + 1] > before[span])
        spans = [list(run) for filled, run in runs if filled]
        ranges = [(cuts[run[0]], cuts[run[-1] + 1]) for run in spans]
        window, rule = slice(start - before[first], stop - before[first]), self.access.visibility
        if len(ranges) == 1:
            return _items(rule, _line_rows(self.access.repository.pk, *ranges[0], rule=rule, window=window))
        lines, *more = (lines_from(self.access, *each) for each in ranges)
        return items(self.access, lines.union(*more, all=True).order_by("place")[window])

    def rank(self, place: str) -> int:
        """How many of its lines come before this place."""
        cuts, before = self._spans
        span = bisect_right(cuts, place) - 1
        return before[span] + self._count(cuts[span], place)

    def sample(self, ranks: Sequence[int]) -> list[Item]:
        """The lines at a few ranks, in two queries."""
        cuts, before = self._spans
        picks = []
        for rank in ranks:
            span = bisect_right(before, rank) - 1
            places = lines_from(self.access, cuts[span], cuts[span + 1]).order_by("place").values("place")
            picks.append(Subquery(places[rank - before[span] :][:1]))
        found = Repository.objects.filter(pk=self.access.repository.pk).values_list(*picks).get() if picks else []
        return items(self.access, visible_lines(self.access).filter(place__in=found).order_by("place"))

    def headings(self) -> dict[str, int]:
        """The start of each heading's keys, with its count, in a list of titles or values."""
        cuts, before = self._spans
        counts: dict[str, int] = {}
        code = slice(len(self.prefix), len(self.prefix) + filing.HEADING_LENGTH)
        for span in range(1, len(cuts) - 1):
            if count := before[span + 1] - before[span]:
                counts[cuts[span][code]] = counts.get(cuts[span][code], 0) + count
        return counts
