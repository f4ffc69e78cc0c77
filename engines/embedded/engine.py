"""Keeps each index in a folder that any number of processes read and one at a time writes."""

import shutil
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from tantivy import Index, Order, Searcher

from engines.contract import Answer, Record, Rejection, Request
from engines.embedded import facets, segments, translation
from engines.embedded.errors import may_pass
from engines.embedded.snapshots import OpenIndexes, Snapshot
from engines.embedded.translation import SCHEMA
from engines.errors import EngineUnavailable, IndexMissing
from engines.query.tree import Range
from engines.schema import Number

_WRITER_MEMORY = 64_000_000
_MANY_MATCHES = 10_000
_REMEMBERED = 32


class EmbeddedEngine:
    def __init__(self, folder: str | Path) -> None:
        self._folder = Path(folder)
        self._snapshots = OpenIndexes()
        self._last_opened: dict[str, segments.Stamps] = {}
        self._verified: dict[str, segments.Stamps] = {}
        self._opening = threading.Lock()

    def create(self, index: str) -> None:
        with self._translating_errors(index):
            (self._folder / index).mkdir(parents=True, exist_ok=True)
            Index(SCHEMA, str(self._folder / index))

    def drop(self, index: str) -> None:
        self._snapshots.close(index)
        self._last_opened.pop(index, None)
        self._verified.pop(index, None)
        with self._translating_errors(index):
            if (self._folder / index).exists():
                shutil.rmtree(self._folder / index)

    def write(self, index: str, records: Sequence[Record]) -> list[Rejection]:
        rejections = []
        with self._translating_errors(index):
            self._verify(index)  # A merge would give damaged bytes a good checksum.
            writer = self._open(index).writer(_WRITER_MEMORY, 1)
            try:
                for record in records:
                    try:
                        document = translation.document(record)
                    except (OverflowError, ValueError) as error:
                        rejections.append(Rejection(record.id, str(error)))
                        continue
                    writer.delete_documents_by_term(Number.ID, record.id)
                    writer.add_document(document)
                writer.commit()
            finally:
                writer.wait_merging_threads()  # This also gives up the lock, so that another process can write next.
        return rejections

    def search(self, index: str, request: Request) -> Answer:
        with self._translating_errors(index):
            snapshot = self._snapshot(index)
            if (answer := snapshot.answers.get(request)) is None:
                answer = _answer(snapshot.searcher, request)
                if answer.total >= _MANY_MATCHES:
                    if len(snapshot.answers) >= _REMEMBERED:
                        snapshot.answers.clear()
                    snapshot.answers[request] = answer
            return answer

    def check(self, index: str) -> None:
        with self._translating_errors(index):
            self._verify(index)

    def versions(self, index: str) -> Iterator[tuple[int, int]]:
        with self._translating_errors(index):
            self._verified.pop(index, None)
            self._verify(index)
            searcher, after = self._snapshot(index).searcher, -1
            while True:
                query = translation.query(Range(Number.ID, after + 1))
                hits = searcher.search(query, 50_000, count=False, order_by_field=Number.ID, order=Order.Asc).hits
                if not hits:
                    return
                yield from zip((hit[0] for hit in hits), _numbers(searcher, Number.SEQUENCE, hits), strict=True)
                after = hits[-1][0]

    def _open(self, index: str) -> Index:
        opened = Index.open(str(self._folder / index))
        opened.config_reader("manual")
        return opened

    def _files(self, index: str) -> tuple[bytes, segments.Stamps]:
        """The list of segments and their files, read each time, so that a commit by any process counts at once."""
        folder, known, tried = self._folder / index, self._snapshots.get(index), None
        while True:
            meta = (folder / "meta.json").read_bytes()
            try:
                return meta, segments.stamps(
                    known.stamps if known and known.meta == meta else segments.listed(folder, meta)
                )
            except FileNotFoundError:
                if meta == tried:  # Otherwise a merge has just replaced the segment.
                    raise
                tried = meta

    def _verify(self, index: str) -> None:
        """Checksums the files that this process has not yet found sound. No other process may be writing."""
        stamps, known = self._files(index)[1], self._verified.get(index, {})
        for path, stamp in stamps.items():
            if known.get(path) != stamp:
                segments.verify(path)
        self._verified[index] = stamps

    def _snapshot(self, index: str) -> Snapshot:
        meta, stamps = self._files(index)
        snapshot = self._snapshots.get(index)
        if snapshot is None or (snapshot.meta, snapshot.stamps) != (meta, stamps):
            before = self._last_opened.get(index, {})
            for path, stamp in stamps.items():
                if before.get(path, stamp) != stamp:
                    segments.verify(path)
            with self._opening:
                # A searcher holds its files open, and so their disk space, even after a rebuild has dropped them.
                for name in self._snapshots.names():
                    if not (self._folder / name).exists():
                        self._snapshots.close(name)
                snapshot = self._snapshots.get(index)
                if snapshot is None or (snapshot.meta, snapshot.stamps) != (meta, stamps):
                    snapshot = Snapshot(meta, stamps, self._open(index).searcher())
                    self._snapshots.put(index, snapshot)
                    self._last_opened[index] = stamps
        return snapshot

    @contextmanager
    def _translating_errors(self, index: str) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            # A damaged file can make tantivy panic, which arrives as an exception outside the usual family.
            if not isinstance(error, OSError | ValueError) and type(error).__name__ != "PanicException":
                raise
            place = self._folder / index
            if may_pass(error, place):
                raise EngineUnavailable(f"The index in {place} cannot be used just now: {error}") from error
            raise IndexMissing(f"The index in {place} is missing or damaged: {error}") from error


def _answer(searcher: Searcher, request: Request) -> Answer:
    # tantivy sets memory aside for offset + limit hits, however few there are.
    wanted = request.limit if request.offset < searcher.num_docs else 0
    sort = request.sort
    result = searcher.search(
        translation.query(request.query),
        limit=max(wanted, 1),
        offset=request.offset if wanted else 0,
        order_by_field=sort.field if sort else None,
        order=Order.Asc if sort and not sort.descending else Order.Desc,
    )
    total: int = result.count  # type: ignore[attr-defined]
    ids = tuple(_numbers(searcher, Number.ID, result.hits[:wanted]))
    if not request.facets:
        return Answer(total, ids)
    return Answer(total, ids, facets.count(searcher, translation.unscored(request.query), total, dict(request.facets)))


def _numbers(searcher: Searcher, field: Number, hits: list) -> list[int]:
    return [int(value or 0) for value in searcher.fast_field_values(field, [address for _, address in hits])]
