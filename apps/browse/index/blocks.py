"""Writes a batch of changes to the lines, their blocks and the cards. The caller holds the repository's bookmark."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from operator import attrgetter, itemgetter
from typing import Any

from django.db import connection
from django.db.models import Model

from apps.browse.index import keys, tallies
from apps.browse.index.entries import CARD_COLUMNS, Changes
from apps.browse.index.tallies import ADMINS, COLUMNS, PUBLIC, Tally
from apps.browse.models import Block, Card, Line
from apps.common.page_cache import roomy_cache as roomy_cache

BLOCK_LINES = 1024
"""A block is cut into pieces of this size once it has twice as many lines."""
_LOOKUPS = 5_000
_card_row = attrgetter(*CARD_COLUMNS)


class _Table:
    """Collects rows to write. The ORM's bulk methods would cost several times what the database does."""

    def __init__(self, model: type[Model], repository_id: int, key: str, columns: Sequence[str]) -> None:
        self.repository_id, self.key = repository_id, key
        self.table = model._meta.db_table
        self.columns = [connection.ops.quote_name(name) for name in columns]
        self.inserted: list[tuple[Any, ...]] = []
        self.updated: list[tuple[Any, ...]] = []
        self.deleted: list[tuple[Any, ...]] = []

    def write(self, key: str, existed: bool, row: tuple[Any, ...] | None) -> None:
        self.write_alike([key], existed, row)

    def write_alike(self, places: list[str], existed: bool, row: tuple[Any, ...] | None) -> None:
        if row is None:
            pending = self.deleted
        elif existed:
            pending = self.updated
        else:
            pending = self.inserted
        start = (*(row or ()), self.repository_id)
        pending += [(*start, place) for place in places]

    def flush(self) -> None:
        where = f"WHERE repository_id = %s AND {self.key} = %s"
        names = [*self.columns, "repository_id", self.key]
        statements = {
            f"DELETE FROM {self.table} {where}": self.deleted,
            f"UPDATE {self.table} SET {' = %s, '.join(self.columns)} = %s {where}": self.updated,
            f"INSERT INTO {self.table} ({', '.join(names)}) VALUES ({', '.join(['%s'] * len(names))})": self.inserted,
        }
        with connection.cursor() as cursor:
            for statement, rows in statements.items():
                if rows:
                    rows.sort(key=itemgetter(-1))  # In the key's order, each page is written once.
                    cursor.executemany(statement, rows)


Recounts = dict[tuple[tuple[int, ...], tuple[int, ...]], list[str]]
"""The places of lines to count again. The key is the audiences that saw a line before, and those that see it now."""


def store(repository_id: int, changes: Changes) -> None:
    cards = _Table(Card, repository_id, "id", CARD_COLUMNS)
    for document_id, (before, after) in changes.cards.items():
        cards.write(document_id, bool(before), _card_row(after) if after else None)
    cards.flush()
    lines = _Table(Line, repository_id, "place", [*COLUMNS, "label"])
    recounts: Recounts = defaultdict(list)
    for pair, places in changes.own.items():
        old, new = ({} if audience is None else tallies.of_document(audience) for audience in pair)
        places = sorted(places)
        lines.write_alike(places, bool(old), (*tallies.pack(new), "") if new else None)
        recounts[tallies.seen_by(old), tallies.seen_by(new)] += places
    _write_shared(lines, changes, recounts)
    lines.flush()
    if recounts:
        _recount_blocks(repository_id, recounts)


def _write_shared(lines: _Table, changes: Changes, recounts: Recounts) -> None:
    gone, come = _tallied(changes.gone), _tallied(changes.come)
    places = sorted(gone | come)
    stored: dict[str, tuple[str, str, int, int, str]] = {}
    here = Line.objects.filter(repository=lines.repository_id).values_list("place", "label", *COLUMNS)
    for start in range(0, len(places), _LOOKUPS):
        stored |= {row[0]: row for row in here.filter(place__in=places[start : start + _LOOKUPS])}
    for place in places:
        row = stored.get(place)
        old_label, before = (row[1], tallies.unpack(*row[2:])) if row else ("", {})
        after = dict(before)
        tallies.add(after, gone.get(place, {}), -1)
        # A value keeps its spelling while it has documents, but a public document's replaces a private one's.
        label = old_label if after else changes.labels.get(place, "")
        label = label if PUBLIC in after else changes.public_labels.get(place, label)
        tallies.add(after, come.get(place, {}))
        if after != before or label != old_label:
            lines.write(place, bool(before), (*tallies.pack(after), label) if after else None)
            if after.keys() != before.keys():
                recounts[tallies.seen_by(before), tallies.seen_by(after)].append(place)


def _tallied(by_audience: dict[int, Counter[str]]) -> dict[str, Tally]:
    counted: dict[str, Tally] = defaultdict(dict)
    for audience, places in by_audience.items():
        for place, count in places.items():
            tally = counted[place]
            tally[audience] = count
            if audience != PUBLIC:
                tally[ADMINS] = tally.get(ADMINS, 0) + count
    return counted


def _recount_blocks(repository_id: int, recounts: Recounts) -> None:
    rows = Block.objects.filter(repository=repository_id).order_by("place").values_list("place", *COLUMNS)
    stored = {row[0]: row[1:] for row in rows}
    starts = ["", *stored, keys.end_of("~")]
    changed: dict[str, Tally] = {}
    for (before, after), places in recounts.items():
        step = Counter(after)
        step.subtract(before)
        for start, count in _by_block(starts, sorted(places)):
            if start not in changed:
                changed[start] = tallies.unpack(*stored.get(start, (0, 0, "")))
            tallies.add(changed[start], step, count)
    blocks = _Table(Block, repository_id, "place", COLUMNS)
    for start, tally in changed.items():
        size = tally.get(PUBLIC, 0) + tally.get(ADMINS, 0)
        pieces = _split(repository_id, start, size) if size >= 2 * BLOCK_LINES else {start: tally}
        for place, piece in pieces.items():
            blocks.write(place, place in stored, tallies.pack(piece) if piece else None)
    blocks.flush()


def _by_block(starts: list[str], places: list[str]) -> Iterator[tuple[str, int]]:
    """Yield each block's start with how many of the places it holds. A section's first block starts with the
    section.
    """
    first = 0
    while first < len(places):
        following, section = bisect_right(starts, places[first]), keys.section(places[first])
        beyond = bisect_left(places, min(starts[following], keys.end_of(section)), first)
        yield max(starts[following - 1], section), beyond - first
        first = beyond


def _split(repository_id: int, start: str, size: int) -> dict[str, Tally]:
    lines = Line.objects.filter(repository=repository_id, place__gte=start)
    rows = list(lines.order_by("place").values_list("place", *COLUMNS)[:size])
    count = size // BLOCK_LINES
    parts = [rows[size * number // count : size * (number + 1) // count] for number in range(count)]
    return {part[0][0] if number else start: count_lines(part) for number, part in enumerate(parts)}


def count_lines(rows: Sequence[tuple[str, int, int, str]]) -> Tally:
    """A block's tally, from each of its lines' place and columns."""
    tally: Tally = {}
    for columns, count in Counter(map(itemgetter(1, 2, 3), rows)).items():
        tallies.add(tally, dict.fromkeys(tallies.seen_by(tallies.unpack(*columns)), 1), count)
    return tally
