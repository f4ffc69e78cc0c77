"""What a list shows of each document. It is worked out here, because a template would take several times as long."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from urllib.parse import quote

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from apps.documents.main_file import main_first
from apps.documents.models import Document, File
from apps.documents.people import names
from apps.repositories import vocabulary
from apps.repositories.policy import Access
from apps.repositories.site_access import SiteAccess
from apps.search.results import Hit, Snippet
from engines.snippets import typeset

MOST_AUTHORS = 6
SUMMARY_LENGTH = 220


@dataclass(frozen=True)
class Quote:
    """A snippet. Only one from a file has an address and a place."""

    html: SafeString
    url: str = ""
    place: str = ""
    file_name: str = ""
    """Given where the document has several files."""


@dataclass(frozen=True)
class Entry:
    document: Document
    url: str
    title: SafeString
    byline: str
    facts: Sequence[str]
    has_badges: bool
    quotes: Sequence[Quote]
    summary: SafeString
    """The start of the abstract, where there are no quotes."""
    cover_url: str


def of_documents(documents: Iterable[Document], access: Access) -> list[Entry]:
    """The documents need what `Document.objects.for_display()` gives."""
    return [_entry(document, access.readable_files(document), typeset.whole(document.title)) for document in documents]


def of_hits(hits: Iterable[Hit], access: Access | SiteAccess, q: str) -> list[Entry]:
    """Each link carries the query, so that the document's page can show the matches."""
    asked, entries = f"?q={quote(q, safe='')}" if q else "", []
    for hit in hits:
        files = access.readable_files(hit.document)
        shown = quotes(typeset_snippets(hit), files)
        entries.append(_entry(hit.document, files, typeset.marked(hit.title_html), shown, asked))
    return entries


def _entry(
    document: Document, files: Sequence[File], title: str, shown: Sequence[Quote] = (), query_string: str = ""
) -> Entry:
    facts = (vocabulary.localised(document.category), str(document.year or ""), document.collection_path)
    cover = cover_among(document, files)
    return Entry(
        document=document,
        url=document.get_absolute_url() + query_string,
        title=mark_safe(title),
        byline=few([names.shown(name) for name in document.authors], MOST_AUTHORS),
        facts=[fact for fact in facts if fact],
        has_badges=not document.public or document.under_embargo,
        quotes=shown,
        summary=mark_safe("" if shown else typeset.whole(document.description, SUMMARY_LENGTH)),
        cover_url=cover.thumbnail_url if cover else "",
    )


def few(values: Sequence[str], most: int) -> str:
    """Semicolons part the values, because a name may hold a comma."""
    shown = "; ".join(values[:most])
    return shown if len(values) <= most else _("%(names)s and others") % {"names": shown}


def cover_among(document: Document, files: Sequence[File]) -> File | None:
    """The main file if it has a thumbnail, and otherwise the first that has one."""
    pictured = [file for file in files if file.has_thumbnail]
    if len(pictured) > 1:
        pictured = [file for file in main_first(document, files) if file.has_thumbnail]
    return next(iter(pictured), None)


def typeset_snippets(hit: Hit) -> list[Snippet]:
    """A passage from a file, or from any field but a title or the abstract, stays as it is."""
    document = hit.document
    sources = {"title": [document.title], "other_titles": document.other_titles, "description": [document.description]}
    return [
        replace(each, html=mark_safe(typeset.marked(each.html, sources[each.field]))) if each.field in sources else each
        for each in hit.snippets
    ]


def quotes(snippets: Iterable[Snippet], files: Sequence[File]) -> list[Quote]:
    """`files` are those of the document that the reader may read."""
    return [
        Quote(each.html, each.reader_url, _place(each), each.file.name if len(files) > 1 else "")
        if each.file
        else Quote(each.html)
        for each in snippets
    ]


def _place(snippet: Snippet) -> str:
    return _("Page %(number)s") % {"number": snippet.page} if snippet.page else _("In the text")
