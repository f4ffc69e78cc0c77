"""Reads the files that wait for it, and records their text.

Threads only fetch files and wait on extraction processes. All database work stays in the caller's thread.
"""

import os
import queue
import threading
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from apps.common.commands import Progress
from apps.common.errors import Unavailable
from apps.documents import extraction_failures
from apps.documents.actions.texts import record_texts
from apps.documents.models import Document, File
from apps.documents.storage import local_path
from apps.extraction import detect
from apps.extraction import service as extraction
from apps.extraction.results import Extraction, Reason, Status
from apps.jobs import leases
from apps.repositories.models import Repository

CORES = min(4, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
SMALL = 32 * 1024  # Plain text cannot hang its reader, so files of it up to this size share a trip to a child.
BATCH = 250
CLAIM = 12  # batches at a time
TICK_SECONDS = 0.2
PASS_SECONDS = 5
_OUTAGE = 10  # When so many files in a row cannot be fetched, the rest of their batch is not tried.
RETRIED = (Reason.NO_TESSERACT, Reason.OCR_LANGUAGE, Reason.OCR_VERTICAL, Reason.OCR_UNCLEAR, Reason.OCR_FAILED)

_claiming = threading.Lock()  # A process's threads share one lease, so the database cannot tell their claims apart.
_unreleased: dict[str, set[int]] = defaultdict(set)


@dataclass(frozen=True)
class _Item:
    pk: int
    path: str
    name: str
    size: int
    repository: int
    language: str
    document: str


_Outcomes = dict[_Item, Extraction | Exception]


@dataclass(frozen=True)
class _Lane:
    """`width` batches run at once. One that takes over `patience` seconds gives up its place, until `most` run."""

    read: Callable[[Sequence[tuple[Path, _Item]]], list[Extraction]]
    width: int
    most: int
    patience: float
    claim: int


def read_pending(repository: Repository | None = None) -> bool:
    """Read waiting files for a few seconds, newest first, so that an upload never queues behind an import.

    Files that cannot be fetched stay pending. With a repository, that raises Unavailable once the rest are read.
    Without, it is recorded as a failure, and they are left alone until their next attempt is due.
    """
    if repository:
        return _Pass(_PLAIN, _waiting(repository), raises=True).run()
    if not (worked := _Pass(_PLAIN, extraction_failures.due(_waiting(None))).run()):
        extraction.free_memory()
    return worked


def read_all(repository: Repository, progress: Progress | None = None) -> None:
    """Return when none of the repository's files waits for plain extraction, whichever process reads them."""
    waiting = _waiting(repository)
    total = 0
    while left := waiting.count():
        total = max(total, left)
        if progress:
            progress(total - left, total)
        if not read_pending(repository):
            time.sleep(0.05)
            leases.reap()
    if progress and total:
        progress(total, total)


def recognise_pending() -> bool:
    """Run OCR on waiting files, unless plain extraction is behind."""
    scans = File.objects.filter(needs_ocr__in=[True], superseded=None)
    plain = extraction_failures.due(_waiting(None)).filter(lease=None)
    return scans.exists() and not plain.exists() and _Pass(_OCR, extraction_failures.due(scans)).run()


def requeue(repository: Repository, *, everything: bool = False) -> int:
    """Have the files that failed or lacked Tesseract read again, or all of them. Old text stays until then."""
    files = File.objects.filter(document__repository=repository, superseded=None)
    if not everything:
        files = files.filter(Q(text_status=Status.FAILED) | Q(text_reason__in=RETRIED))
    return files.update(text_status=Status.PENDING, text_reason="", needs_ocr=False)


def _waiting(repository: Repository | None) -> QuerySet[File]:
    # `needs_ocr=False` compiles to NOT, which SQLite cannot look up in an index.
    files = File.objects.filter(text_status=Status.PENDING, needs_ocr__in=[False], superseded=None)
    # As a subquery, so that the database starts from the few waiting files and not from every document.
    within = Document.objects.filter(pk=OuterRef("document"), repository=repository)
    return files.filter(Exists(within)) if repository else files


def _extract(files: Sequence[tuple[Path, _Item]]) -> list[Extraction]:
    return extraction.extract_many([(path, item.name) for path, item in files])


def _recognise(files: Sequence[tuple[Path, _Item]]) -> list[Extraction]:
    results = []
    for path, item in files:
        result = extraction.recognise(path, item.name, item.language)
        # The pages that needed no OCR stay searchable.
        if result.status == Status.FAILED and (plain := extraction.extract(path, item.name)).status == Status.OK:
            result = replace(plain, reason=Reason.OCR_FAILED, needs_ocr=False)
        results.append(result)
    return results


_PLAIN = _Lane(_extract, width=CORES, most=CORES + 6, patience=1.5, claim=CLAIM)
_OCR = _Lane(_recognise, width=1, most=2, patience=60, claim=1)


class _Pass:
    """Claims, extracts and records files for a few seconds, and for longer while it waits on a slow file."""

    def __init__(self, lane: _Lane, waiting: QuerySet[File], *, raises: bool = False) -> None:
        self.lane, self.raises = lane, raises
        self.waiting = waiting
        self.held: set[int] = set()
        self.ready: deque[tuple[_Item, ...]] = deque()
        self.running: dict[tuple[_Item, ...], float] = {}
        self.finished: queue.SimpleQueue[tuple[tuple[_Item, ...], _Outcomes]] = queue.SimpleQueue()
        self.results: list[tuple[_Item, Extraction | Exception]] = []
        self.error: Exception | None = None
        self.worked = False

    def run(self) -> bool:
        _release()
        if not self.waiting.filter(lease=None).exists():
            return False
        with leases.lease() as lease:
            try:
                self._work(lease.pk)
            finally:
                _release(lease.pk, self.held)
        if self.error and self.raises:
            raise Unavailable(
                _("Some files could not be fetched for reading. They will be tried again.")
            ) from self.error
        return self.worked

    def _work(self, lease: str) -> None:
        started = recorded = time.monotonic()
        while True:
            now = time.monotonic()
            slow = sum(now - since > self.lane.patience for since in self.running.values())
            room = min(self.lane.width + slow, self.lane.most) - len(self.running)
            if room > 0 and not self.ready and (slow or now - started < PASS_SECONDS):
                self._claim(lease)
            for _place in range(min(room, len(self.ready))):
                batch = self.ready.popleft()
                self.running[batch] = now
                threading.Thread(target=self._read, args=(batch,), name="reading", daemon=True).start()
            if not self.running or now - recorded > TICK_SECONDS:
                self._record(lease)
                recorded = time.monotonic()
            if not self.running:
                return
            self._collect()

    def _claim(self, lease: str) -> None:
        columns = ("pk", "path", "name", "size", "document__repository", "document__language", "document")
        free = self.waiting.filter(lease=None)
        with _claiming:
            kinds = free.order_by("-pk").values_list("pk", "size", "content_type")[: BATCH * self.lane.width]
            small: list[int] = []
            others: list[int] = []
            for pk, size, kind in kinds:
                (small if kind == detect.PLAIN and size <= SMALL else others).append(pk)
                if len(others) == self.lane.claim:
                    break
            if not (wanted := small + others):
                return
            self.worked |= bool(free.filter(pk__in=wanted).update(lease=lease))
            rows = File.objects.filter(pk__in=wanted, lease=lease).values_list(*columns)
            items = {row[0]: _Item(*row) for row in rows}
        self.held.update(items)
        # The largest start first, so that no core is left alone with one at the end.
        self.ready += (
            (item,) for item in sorted((items[pk] for pk in others if pk in items), key=lambda item: -item.size)
        )
        batched = tuple(items[pk] for pk in small if pk in items)
        self.ready += (batched[start : start + BATCH] for start in range(0, len(batched), BATCH))

    def _read(self, batch: tuple[_Item, ...]) -> None:
        """An error here is the storage's fault and not the file's, which therefore stays pending."""
        outcomes: _Outcomes = {}
        try:
            with ExitStack() as stack:
                fetched = []
                for item in batch:
                    try:
                        fetched.append((_fetched(item, stack), item))
                    except OSError as error:
                        outcomes[item] = error
                        if not fetched and len(outcomes) == _OUTAGE:
                            raise
                if fetched:
                    outcomes |= zip((item for _path, item in fetched), self.lane.read(fetched), strict=True)
        except Exception as error:
            outcomes = dict.fromkeys(batch, error)
        self.finished.put((batch, outcomes))

    def _collect(self) -> None:
        """Wait briefly for a batch, then take all that have finished."""
        try:
            while True:
                batch, outcomes = self.finished.get(timeout=TICK_SECONDS)
                del self.running[batch]
                self.results += outcomes.items()
                if self.finished.empty():
                    return
        except queue.Empty:
            return

    def _record(self, lease: str) -> None:
        """A file that failed stays claimed until the pass ends, so that the pass does not take it again."""
        results, self.results = self.results, []
        for repository in Repository.objects.filter(pk__in={item.repository for item, _outcome in results}):
            own = [(item, outcome) for item, outcome in results if item.repository == repository.pk]
            errors = {item.document: outcome for item, outcome in own if isinstance(outcome, Exception)}
            if read := [(File(pk=item.pk), outcome) for item, outcome in own if isinstance(outcome, Extraction)]:
                record_texts(repository, read, lease=lease)
                self.held.difference_update(file.pk for file, _result in read)
            self.error = next(iter(errors.values()), self.error)
            extraction_failures.settle(repository, {item.document for item, _ in own}, {} if self.raises else errors)


def _fetched(item: _Item, stack: ExitStack) -> Path:
    """A file that the storage has lost gets a path that does not exist, which the reader reports."""
    try:
        return stack.enter_context(local_path(item.path))
    except FileNotFoundError:
        return Path(os.devnull) / "missing"


def _release(lease: str = "", pks: Iterable[int] = ()) -> None:
    """Free claims. Those that a database outage keeps are freed by the next pass, since a worker's lease lives on."""
    with _claiming:
        _unreleased[lease].update(pks)
        for holder, claimed in list(_unreleased.items()):
            if claimed:
                File.objects.filter(pk__in=claimed, lease=holder).update(lease=None)
            del _unreleased[holder]
