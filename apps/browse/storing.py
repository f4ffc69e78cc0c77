"""Writes a batch of changes to the lines, their blocks and the cards. The caller holds the repository's bookmark."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from django.db import connection
from django.db.models import Model, QuerySet

from apps.browse import keys, tallies
from apps.browse.filing import CARD_COLUMNS, Changes, SharedChange
from apps.browse.models import Block, Card, Line
from apps.browse.tallies import ADMINS, COLUMNS, PUBLIC, Tally

BLOCK_LINES = 1024
"""A block is cut into pieces of this size once it has twice as many lines."""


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
        if row is None:
            self.deleted.append((key,))
        else:
            (self.updated if existed else self.inserted).append((*row, key))

    def flush(self) -> None:
        where = f"WHERE repository_id = {self.repository_id:d} AND {self.key} = %s"
        names, marks = ", ".join([*self.columns, self.key]), ", ".join(["%s"] * (len(self.columns) + 1))
        statements = {
            f"DELETE FROM {self.table} {where}": self.deleted,
            f"UPDATE {self.table} SET {' = %s, '.join(self.columns)} = %s {where}": self.updated,
            f"INSERT INTO {self.table} ({names}, repository_id) VALUES ({marks}, %s)": [
                (*row, self.repository_id) for row in self.inserted
            ],
        }
        with connection.cursor() as cursor:
            for statement, rows in statements.items():
                if rows:
                    cursor.executemany(statement, rows)


Recount = tuple[str, Tally, Tally]
"""A line's place, and its documents before and after."""


def store(repository_id: int, changes: Changes) -> None:
    cards = _Table(Card, repository_id, "id", CARD_COLUMNS)
    for document_id, (before, after) in changes.cards.items():
        cards.write(document_id, bool(before), after and tuple(getattr(after, name) for name in CARD_COLUMNS))
    cards.flush()
    lines = _Table(Line, repository_id, "place", [*COLUMNS, "label"])
    recounts = [*_write_own(lines, changes), *_write_shared(lines, changes.shared)]
    lines.flush()
    if recounts:
        _recount_blocks(repository_id, sorted(recounts))


def _write_own(lines: _Table, changes: Changes) -> Iterator[Recount]:
    audiences = {audience for pair in set(changes.own.values()) for audience in pair}
    counted = {each: {} if each is None else tallies.of_document(each) for each in audiences}
    rows = {each: (*tallies.pack(tally), "") if tally else None for each, tally in counted.items()}
    for place, (before, after) in sorted(changes.own.items()):
        if before != after:
            lines.write(place, before is not None, rows[after])
            yield place, counted[before], counted[after]


def _write_shared(lines: _Table, changes: dict[str, SharedChange]) -> Iterator[Recount]:
    places, stored = sorted(changes), {}
    here = Line.objects.filter(repository=lines.repository_id).values_list("place", "label", *COLUMNS)
    for start in range(0, len(places), 5_000):
        stored |= {row[0]: (row[1], tallies.unpack(*row[2:])) for row in here.filter(place__in=places[start:][:5_000])}
    for place in places:
        change, (old_label, before) = changes[place], stored.get(place, ("", {}))
        tallies.add(after := dict(before), change.gone, -1)
        # The spelling that came first stays, unless it came from a private document and a public one has come.
        label = change.label if not after or (PUBLIC in change.come and PUBLIC not in after) else old_label
        tallies.add(after, change.come)
        if after != before or label != old_label:
            lines.write(place, bool(before), (*tallies.pack(after), label) if after else None)
            if after.keys() != before.keys():
                yield place, before, after


def _recount_blocks(repository_id: int, recounts: list[Recount]) -> None:
    rows = Block.objects.filter(repository=repository_id).order_by("place").values_list("place", *COLUMNS)
    stored = {row[0]: row[1:] for row in rows}
    starts = ["", *stored]

    def block_of(recount: Recount) -> str:
        # Where its section has no block before it, a line opens one at the section's start.
        return max(starts[bisect_right(starts, recount[0]) - 1], keys.section(recount[0]))

    blocks = _Table(Block, repository_id, "place", COLUMNS)
    for start, group in groupby(recounts, block_of):
        tally = tallies.unpack(*stored.get(start, (0, 0, "")))
        for _place, before, after in group:
            if before:
                tallies.add(tally, tallies.of_line(before), -1)
            tallies.add(tally, tallies.of_line(after))
        pieces = {start: tally}
        if (size := tally.get(PUBLIC, 0) + tally.get(ADMINS, 0)) >= 2 * BLOCK_LINES:
            pieces = _split(Line.objects.filter(repository=repository_id), start, size)
        for place, piece in pieces.items():
            blocks.write(place, place in stored, tallies.pack(piece) if piece else None)
    blocks.flush()


def _split(lines: QuerySet[Line], start: str, size: int) -> dict[str, Tally]:
    rows = list(lines.filter(place__gte=start).order_by("place").values_list("place", *COLUMNS)[:size])
    count = size // BLOCK_LINES
    parts = [rows[size * number // count : size * (number + 1) // count] for number in range(count)]
    return {part[0][0] if number else start: count_lines(part) for number, part in enumerate(parts)}


def count_lines(rows: Sequence[tuple[str, int, int, str]]) -> Tally:
    """A block's tally, from each of its lines' place and columns."""
    private = [row for row in rows if not row[1]]
    tally: Tally = {}
    tallies.add(tally, {PUBLIC: len(rows) - len(private)})
    for row in private:
        tallies.add(tally, tallies.of_line(tallies.unpack(*row[1:])))
    return tally
