"""A document's pages, loaded only as far as they are needed."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from django.db.models import QuerySet

from apps.common import prepared
from apps.common.prepared import Placeholder
from apps.documents.models import Document, File, Page
from apps.repositories.policy import Access, open_files
from apps.repositories.site_access import SiteAccess
from apps.search import rows
from apps.search.index import partial_maps, sources
from apps.search.index.indexer import UNMAPPED_PAGES
from apps.search.models import Entry, PartialMap
from engines.analysis.line_breaks import stretches
from engines.analysis.tokens import Analyser
from engines.snippets.page_map import Lead, PageMap

_SCANNED_CHARACTERS = 3_000_000
"""How much text is mapped on the spot, in the moments before the worker has stored a map."""


class PageText(NamedTuple):
    id: int
    file_id: int
    number: int | None
    text: str
    position: int = 0


class Text:
    """Pages are counted from 0 through all the files, as a page map counts them."""

    def __init__(
        self,
        document: Document,
        entry: Entry | PartialMap | None,
        analyser: Analyser,
        files: Sequence[File] | None = None,
    ) -> None:
        """`files` are those that the reader may read. Without them, it holds the files that are open to all."""
        self.document, self._analyser = document, analyser
        self.files = {file.pk: file for file in (open_files(document) if files is None else files)}
        is_current = (
            entry and entry.mapped and entry.mapped == sources.map_fingerprint(self.files.values(), analyser.language)
        )
        self._stored = bytes(entry.page_map) if entry and is_current else b""
        self.page_ids: list[int] = entry.pages if entry and is_current else []
        self.loaded: dict[int, PageText] = {}

    @property
    def has_map(self) -> bool:
        return bool(self._stored)

    @property
    def is_short(self) -> bool:
        return len(self.page_ids) <= UNMAPPED_PAGES

    @cached_property
    def map(self) -> PageMap:
        if self._stored:
            return PageMap.from_bytes(self._stored)
        files: dict[int, list[str]] = {}
        room = _SCANNED_CHARACTERS
        for page in self.loaded.values():
            room -= len(page.text)
            if room > 0:
                files.setdefault(page.file_id, []).append(page.text)
        return PageMap.of(stretches(list(files.values())), self._analyser)

    def every_page(self) -> list[Lead]:
        return [Lead(page, runs_on=True) for page in range(len(self.page_ids))]

    def page(self, position: int) -> PageText | None:
        """None where it is past the end, or was replaced a moment ago."""
        page = self.loaded.get(self.page_ids[position]) if position < len(self.page_ids) else None
        return page if page and page.file_id in self.files else None

    def after(self, lead: Lead) -> str:
        """The text into which a match on that page may run."""
        page, following = self.page(lead.page), self.page(lead.page + 1)
        return following.text if lead.runs_on and page and following and following.file_id == page.file_id else ""


def of(documents: Iterable[Document], analyser: Analyser, access: Access | SiteAccess | None = None) -> list[Text]:
    """Return the text that the reader may read of each document that has any. Text without a map is loaded whole."""
    readable = access.readable_files if access else open_files
    files = {document: own for document in documents if (own := readable(document))}
    in_part = {document: own for document, own in files.items() if len(own) < len(document.current_files)}
    maps = rows.entries([each for each in files if each not in in_part]) | partial_maps.find(in_part, analyser.language)
    texts = [Text(document, maps.get(document.pk), analyser, own) for document, own in files.items()]
    unmapped = {file_id: text for text in texts if not text.has_map for file_id in text.files}
    for page in map(PageText._make, _pages_of_files(list(unmapped))):
        unmapped[page.file_id].loaded[page.id] = page
        unmapped[page.file_id].page_ids.append(page.id)
    return texts


def load(leads: Mapping[Text, Sequence[Lead]]) -> None:
    """In one query, the pages that these leads point to."""
    wanted = {
        page_id: text
        for text, own in leads.items()
        for lead in own
        for page_id in text.page_ids[lead.page : lead.page + (2 if lead.runs_on else 1)]
        if page_id not in text.loaded
    }
    for page in map(PageText._make, _pages_with_ids(list(wanted))):
        wanted[page.id].loaded[page.id] = page


@prepared.rows
def _pages_of_files(file_ids: Placeholder) -> QuerySet:
    pages = Page.objects.filter(file__in=file_ids).order_by("file__position", "file_id", "position")
    return pages.values_list(*PageText._fields)


@prepared.rows
def _pages_with_ids(ids: Placeholder) -> QuerySet:
    return Page.objects.filter(pk__in=ids).values_list(*PageText._fields)
