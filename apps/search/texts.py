"""A document's pages, loaded only as far as they are needed."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from django.db.models import Q

from apps.documents.models import Document, Page
from apps.search import sources
from apps.search.following import UNMAPPED_PAGES
from engines.analysis import Analyser
from engines.pagemap import Lead, PageMap
from engines.readings import stretches

_SCANNED_CHARACTERS = 3_000_000
"""How much text is mapped on the spot, in the moments before the worker has stored a map."""


class PageText(NamedTuple):
    id: int
    file_id: int
    number: int | None
    text: str


class Text:
    """Pages are counted from 0 through all the files, as a page map counts them."""

    def __init__(self, document: Document, analyser: Analyser) -> None:
        self.document, self._analyser = document, analyser
        self.files = {file.pk: file for file in document.current_files}
        entry = getattr(document, "entry", None)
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
            if (room := room - len(page.text)) > 0:
                files.setdefault(page.file_id, []).append(page.text)
        return PageMap.of(stretches(list(files.values())), self._analyser)

    def every_page(self) -> list[Lead]:
        return [Lead(page, runs_on=True) for page in range(len(self.page_ids))]

    def page(self, position: int) -> PageText | None:
        """None where it is past the end, or was replaced a moment ago."""
        return self.loaded.get(self.page_ids[position]) if position < len(self.page_ids) else None

    def after(self, lead: Lead) -> str:
        """The text into which a match on that page may run."""
        page, following = self.page(lead.page), self.page(lead.page + 1)
        return following.text if lead.runs_on and page and following and following.file_id == page.file_id else ""


def load(whole: Sequence[Text], partly: Mapping[Text, Sequence[Lead]] | None = None) -> None:
    """In one query, every page of some texts that have no map, and the pages that the leads of others point to."""
    partly = partly or {}
    page_ids = [
        page_id
        for text, leads in partly.items()
        for lead in leads
        for page_id in text.page_ids[lead.page : lead.page + 1 + lead.runs_on]
        if page_id not in text.loaded
    ]
    file_ids = [file_id for text in whole for file_id in text.files]
    if not page_ids and not file_ids:
        return
    by_file: dict[int, list[PageText]] = {}
    rows = Page.objects.filter(Q(pk__in=page_ids) | Q(file__in=file_ids)).order_by("file_id", "position")
    for page in map(PageText._make, rows.values_list("pk", "file", "number", "text")):
        by_file.setdefault(page.file_id, []).append(page)
    for text in (*whole, *partly):
        text.loaded |= {page.id: page for file_id in text.files for page in by_file.get(file_id, ())}
    for text in whole:
        text.page_ids = list(text.loaded)
