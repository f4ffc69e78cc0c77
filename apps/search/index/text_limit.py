"""Keeps a document's record small enough for Solr or Elasticsearch with a heap of 512 MB.

The limit holds on the embedded engine too, so that every engine finds the same documents.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from apps.extraction import limits
from engines.contract import Record
from engines.records import Analysed, Source

RECORD_SIZE = 32 * limits.MEGABYTE
"""Of the tokens that are sent. Elasticsearch refuses a request that is larger than a tenth of its heap."""
_LEAST_TEXT_SIZE = 100_000


@dataclass(frozen=True)
class Fitted:
    analysed: Analysed
    files: Sequence[Sequence[str]]
    """What was kept of the pages of each file of the source."""


def fit(source: Source, analyse: Callable[[Source], Analysed]) -> Fitted:
    """Analyse as much of the document's text as the limits allow."""
    size = limits.INDEXED_SIZE
    while True:
        files = shorten(source.files, size)
        analysed = analyse(replace(source, files=files) if files else source)
        if _size(list(analysed.record.texts.values())) <= RECORD_SIZE:
            return Fitted(analysed, files)
        # Some characters turn into many tokens. If less text does not help, it is the metadata that is too long.
        size = min(size, sum(map(_size, files))) // 2
        if size < _LEAST_TEXT_SIZE:
            return Fitted(replace(analysed, record=_without_last_tokens(analysed.record)), files)


def shorten(files: Sequence[Sequence[str]], size: int) -> list[Sequence[str]]:
    """The beginning of each file, in so many bytes altogether. A table of data cannot crowd out the thesis."""
    sizes = [_size(pages) for pages in files]
    share = _largest_share(sizes, size)
    return [pages if own <= share else _first_pages(pages, share) for pages, own in zip(files, sizes, strict=True)]


def _largest_share(sizes: Sequence[int], room: int) -> int:
    """The size to which the largest must be cut for all to fit. The smaller ones stay whole."""
    for done, size in enumerate(sorted(sizes)):
        if size > (share := room // (len(sizes) - done)):
            return share
        room -= size
    return max(sizes, default=0)


def _first_pages(pages: Sequence[str], room: int) -> list[str]:
    kept: list[str] = []
    for page in pages:
        if (size := _size([page])) > room:
            return [*kept, _beginning(page, room)]
        kept.append(page)
        room -= size
    return kept


def _without_last_tokens(record: Record) -> Record:
    share = _largest_share([_size([text]) for text in record.texts.values()], RECORD_SIZE)
    return replace(record, texts={field: _beginning(text, share) for field, text in record.texts.items()})


def _beginning(text: str, size: int) -> str:
    return text.encode(errors="replace")[:size].decode(errors="ignore")


def _size(texts: Sequence[str]) -> int:
    """In UTF-8."""
    return sum(len(text) if text.isascii() else len(text.encode(errors="replace")) for text in texts)
