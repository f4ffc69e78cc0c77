"""Grows a site of records by copying each of them under new ids, several times faster than importing as many.

It runs inside the site, through `pressmark shell`. The rows, browse lists, sidecars and index all grow as an import
would make them, and `pressmark verify` finds the result sound.
"""

import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, islice
from pathlib import Path

from django.core.files.storage import default_storage
from django.db import connection, transaction
from django.db.models import F, Max, Model, TextField, Value
from django.db.models.functions import Cast, Concat

from apps.browse.index import blocks, keys, tallies
from apps.browse.models import Block, Bookmark, Card, Line
from apps.common.batches import batched, pages
from apps.common.page_cache import roomy_cache
from apps.documents.models import Change, Credit, Document, Log
from apps.ingest import models as imports
from apps.preservation import layout
from apps.preservation.models import Ledger
from apps.repositories.models import Repository
from apps.search.index import sources
from apps.search.models import Entry, Index
from engines import tags
from engines.contract import Record
from engines.records import Source, analyse
from engines.schema import Keyword, Number

COPIES = range(1, 9)
"""A copy's id is its original's, starting with 0 and one of these numbers instead. No real id starts with 0."""


def multiply() -> None:
    copy_rows()
    copy_sidecars()
    copy_index()


def copy_rows() -> None:
    head, entries = _original_sizes()
    times = len(COPIES) + 1
    with roomy_cache(), transaction.atomic():
        for copy in COPIES:
            new_id, document = (f"'0{copy}' || substr({column}, 3)" for column in ("id", "document_id"))
            sequence, originals = f"sequence + {copy * head}", "document_id >= '1'"
            source = imports.Source.objects.create(repository=Repository.objects.get(), address=f"copy {copy}")
            _insert(Document, "id >= '1'", id=new_id, sequence=sequence)
            _insert(Change, originals, id="NULL", document_id=document, sequence=sequence)
            _insert(Credit, originals, id="NULL", document_id=document)
            _insert(Entry, originals, id=f"id + {copy * entries}", document_id=document)
            likeness = "abs(random()) >> 3"
            _insert(imports.Entry, originals, id="NULL", document_id=document, source_id=source.pk, likeness=likeness)
            _insert(Card, "id >= '1'", id=new_id, title=f"replace(title, id, {new_id})")
            # A document's own lines end in its id.
            own = f"substr(place, 1, 1) IN ('{keys.TITLES}', '{keys.DOCUMENTS}') AND substr(place, -16) >= '1'"
            _insert(Line, own, place=f"substr(place, 1, length(place) - 16) || '0{copy}' || substr(place, -14)")
        _count_lines_again(times)
        Log.objects.update(head=times * head)
        Bookmark.objects.update(followed=times * head, narrowed=times * head)
        Ledger.objects.update(written=times * head, narrowed=times * head)


def _original_sizes() -> tuple[int, int]:
    """The highest sequence, and the highest number in the index."""
    found = Document.objects.filter(pk__gte="1").aggregate(head=Max("sequence"), entries=Max("entry"))
    return found["head"], found["entries"]


def _insert(model: type[Model], where: str, **changed: object) -> None:
    """Copy some rows of a table, with these SQL expressions in place of some columns."""
    columns = [str(field.column) for field in model._meta.concrete_fields]
    values = ", ".join(str(changed.get(column, column)) for column in columns)
    table = model._meta.db_table
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {table} ({', '.join(columns)}) SELECT {values} FROM {table} WHERE {where}")


def _count_lines_again(times: int) -> None:
    repository, owner = Repository.objects.get(), Document.objects.all()[0].registerer_id
    for kind in (keys.COLLECTIONS, keys.VALUES):
        shared = Line.objects.filter(repository=repository, place__range=(kind, keys.end_of(kind)))
        shared.update(public=F("public") * times, private=F("private") * times)
        # One account owns all the documents.
        shared.filter(private__gt=0).update(owners=Concat(Value(f" {owner}:"), Cast("private", TextField())))
    Block.objects.all().delete()
    made, dice = [], random.Random(0)
    lines = Line.objects.filter(repository=repository).order_by("place").values_list("place", *tallies.COLUMNS)
    for section, rest in groupby(lines.iterator(), lambda row: keys.section(row[0])):
        start = section
        while rows := list(islice(rest, dice.randrange(blocks.BLOCK_LINES, 2 * blocks.BLOCK_LINES))):
            counts = dict(zip(tallies.COLUMNS, tallies.pack(blocks.count_lines(rows)), strict=True))
            made.append(Block(repository=repository, place=start or rows[0][0], **counts))
            start = ""
    Block.objects.bulk_create(made)


def copy_sidecars() -> None:
    head, slug, root = _original_sizes()[0], Repository.objects.get().slug, Path(default_storage.path(""))
    for page in pages(Document.objects.filter(pk__gte="1"), "sequence"):
        for pk, sequence in page:
            original = (root / layout.document_sidecar(slug, pk)).read_text("utf-8")
            for copy in COPIES:
                new_id = f"0{copy}{pk[2:]}"
                text = original.replace(pk, new_id).replace(
                    f'sequence="{sequence}"', f'sequence="{sequence + copy * head}"'
                )
                (root / layout.document_sidecar(slug, new_id)).write_text(text, "utf-8")


def copy_index() -> None:
    """Each text is analysed once for all of its copies."""
    (head, entries), index = _original_sizes(), Index.objects.get()
    for batch in batched(_originals(index, head), 2_000):
        records = []
        for source in batch:
            record = analyse(source, index.language).record
            records += [_renumbered(record, source, copy * entries, copy * head) for copy in COPIES]
        index.adapter.write(index.name, records)
    added = len(COPIES) * head
    Index.objects.update(**{name: F(name) + added for name in ("cursor", "settled", "newest", "stamped")})


def _originals(index: Index, head: int) -> Iterator[Source]:
    cursor = 0
    while cursor < head:
        documents = [each for each in sources.changed_since(index.repository_id, cursor, 2_000) if each.pk >= "1"]
        yield from (changed.source for changed in sources.with_text(documents) if changed.source)
        cursor = documents[-1].sequence


def _renumbered(record: Record, source: Source, to_id: int, to_sequence: int) -> Record:
    """The arguments are added to its id and its sequence."""
    new_id = record.id + to_id
    own = {
        tags.document(record.id): tags.document(new_id),
        tags.edition(record.id, source.edition): tags.edition(new_id, source.edition),
    }
    orders = {name: value + to_id for name, value in record.numbers.items() if name not in (Number.YEAR, Number.DATE)}
    return replace(
        record,
        id=new_id,
        sequence=record.sequence + to_sequence,
        keywords={**record.keywords, Keyword.TAGS: [own.get(tag, tag) for tag in record.keywords[Keyword.TAGS]]},
        numbers={**record.numbers, **orders},
        title_order=f"{record.title_order[:-12]}{new_id:012}",
    )
