"""Moves one index along the change log, a batch at a time. The caller holds the index's lock."""

import logging
from collections.abc import Sequence

from django.db import transaction
from django.db.models import Exists, OuterRef
from django.utils import timezone

from apps.documents import log
from apps.documents.models import Document, File
from apps.extraction.results import Status
from apps.jobs import failures
from apps.jobs.fencing import require_locks
from apps.repositories.models import Repository
from apps.search.index import empty_search, integrity, partial_maps, sources, text_limit
from apps.search.models import Entry, Index, PartialMap, Rejected
from apps.search.site import writer as site_writer
from engines.contract import Record, Rejection
from engines.errors import EngineError
from engines.records import analyse

logger = logging.getLogger(__name__)

BATCH_DOCUMENTS = 2_000
BATCH_CHARACTERS = 8_000_000
_FEW_DOCUMENTS = 100
UNMAPPED_PAGES = 2
"""A text of this many pages or fewer gets no page map, because scanning all of it for snippets is quicker."""


def work_name(engine: str) -> str:
    """The name under which the failures of indexing on this engine are recorded."""
    return f"search:{engine}"


def advance(index: Index, repository: Repository) -> bool:
    """Index the next batch. True if that was all there was to do."""
    head = log.head(repository)
    documents = sources.changed_since(repository.pk, index.cursor, BATCH_DOCUMENTS)
    if index.cursor == 0 and index.role == Index.Role.BUILDING:
        index.adapter.create(index.name)
    elif documents:
        integrity.require_current(index, head)
    batch = _Batch(index, repository)
    for changed in sources.with_text(documents) if documents else ():
        batch.add(changed)
        if batch.characters > BATCH_CHARACTERS:
            break
    newest = batch.records[-1].sequence if documents else index.newest
    is_done = len(batch.records) == len(documents) < BATCH_DOCUMENTS
    cursor = max(head, newest) if is_done else newest
    if documents:
        require_locks()
    if index.suits(repository):
        shared = site_writer.Batch(repository, index.language, batch.records, index.cursor, cursor, is_done)
        rejections = site_writer.share_during(batch.write, shared)
    else:
        rejections = batch.write()
    # Not after each batch of an import, which would slow down as the repository grows.
    if is_done and cursor != index.cursor and (len(documents) <= _FEW_DOCUMENTS or index.role == Index.Role.BUILDING):
        empty_search.store(index, repository, cursor)
    with transaction.atomic():
        batch.save(rejections)
        index.change(cursor=cursor, newest=newest, settled=cursor if is_done else index.settled, error="")
    return is_done


def stamp(index: Index) -> None:
    """Set `last_indexed` on the documents that this index, the default engine's, now has in full."""
    if index.stamped >= index.cursor:
        return
    held = Document.objects.filter(
        repository=index.repository_id, sequence__gt=index.stamped, sequence__lte=index.cursor, last_indexed=None
    )
    # Through the document's own files: a filter on the status alone would walk every file that is waiting.
    unread = File.objects.filter(document=OuterRef("pk"), superseded=None).exclude(text_status__in=_READ)
    refused = Rejected.objects.filter(index=index, document=OuterRef("pk"))
    with transaction.atomic():
        held.filter(~Exists(unread), ~Exists(refused)).update(last_indexed=timezone.now())
        index.change(stamped=index.cursor)


_READ = [status.value for status in Status if status != Status.PENDING]


class _Batch:
    def __init__(self, index: Index, repository: Repository) -> None:
        self.index, self.repository = index, repository
        # While the language is being changed, the maps belong to the index that is to come.
        self.keeps_maps = index.suits(repository)
        self.records: list[Record] = []
        self.characters = 0
        self.document_ids: dict[int, str] = {}
        self.maps: list[Entry] = []
        self.partial_maps: list[PartialMap] = []
        self.unanalysed: list[Rejection] = []
        self.cut_pages: list[int] = []  # The last indexed page of each file that was cut short.

    def add(self, changed: sources.Changed) -> None:
        self.document_ids[changed.number] = changed.document.pk
        record, page_map = Record(changed.number, changed.document.sequence), None
        page_ids: list[int] = []
        if changed.source:
            try:
                fitted = text_limit.fit(changed.source, lambda source: analyse(source, self.index.language))
            except Exception as error:  # One document must not hold up all that come after it.
                logger.exception("Could not analyse document %s", changed.document.pk)
                self.unanalysed.append(Rejection(changed.number, f"{type(error).__name__}: {error}"))
            else:
                record, page_map = fitted.analysed.record, fitted.analysed.page_map
                page_ids = self._kept_pages(changed.page_ids, changed.source.files, fitted.files)
                self.partial_maps += partial_maps.of(changed, fitted, self.index.language, longer_than=UNMAPPED_PAGES)
        self.records.append(record)
        self.characters += sum(map(len, record.texts.values()))
        entry = Entry(changed.number)
        if page_map and len(changed.page_ids) > UNMAPPED_PAGES:
            entry.mapped = sources.map_fingerprint(changed.files, self.index.language)
            entry.page_map, entry.pages = page_map.to_bytes(), page_ids
        is_rebuilding = entry.mapped and self.index.role == Index.Role.BUILDING
        if self.keeps_maps and (entry.mapped != changed.mapped or is_rebuilding):
            self.maps.append(entry)

    def _kept_pages(
        self, page_ids: Sequence[int], files: Sequence[Sequence[str]], kept_files: Sequence[Sequence[str]]
    ) -> list[int]:
        """The ids of the pages that are indexed. It also notes the files that were cut short."""
        kept_ids: list[int] = []
        start = 0
        for pages, kept in zip(files, kept_files, strict=True):
            kept_ids += page_ids[start : start + len(kept)]
            start += len(pages)
            if kept != pages:
                self.cut_pages.append(kept_ids[-1])
        return kept_ids

    def write(self) -> list[Rejection]:
        """It uses no database, so another thread may run it."""
        if not self.records:
            return []
        rejections = self.index.adapter.write(self.index.name, self.records)
        if refused := {rejection.id for rejection in rejections}:
            # An earlier version may still be there, and may show more than it should.
            emptied = [Record(record.id, record.sequence) for record in self.records if record.id in refused]
            self.index.adapter.write(self.index.name, emptied)
        return self.unanalysed + rejections

    def save(self, rejections: Sequence[Rejection]) -> None:
        if self.keeps_maps and self.document_ids:
            partial_maps.replace(self.document_ids.values(), self.partial_maps)
        for entry in self.maps:
            Entry.objects.filter(pk=entry.pk).update(mapped=entry.mapped, page_map=entry.page_map, pages=entry.pages)
        if self.records and self.index.rejected.exists():
            self.index.rejected.filter(document__in=self.document_ids.values()).delete()
        Rejected.objects.bulk_create(
            Rejected(index=self.index, document_id=self.document_ids[each.id], reason=each.reason[:2000])
            for each in rejections
        )
        if self.records:
            File.objects.filter(document__in=self.document_ids.values(), text_cut=True).update(text_cut=False)
            File.objects.filter(texts__in=self.cut_pages).update(text_cut=True)
            errors = {self.document_ids[each.id]: EngineError(each.reason) for each in rejections}
            failures.settle(work_name(self.index.engine), self.repository, self.document_ids.values(), errors)
