"""Marks the matches in a page of hits, reading only the few pages of each document that its map leads to."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from django.utils.safestring import mark_safe

from apps.documents.models import Document
from apps.documents.people import names
from apps.repositories.policy import Access
from apps.repositories.site_access import SiteAccess
from apps.search.index import sources
from apps.search.results import Hit, Snippet
from apps.search.snippets import texts
from apps.search.snippets.texts import Text
from engines.query.builder import Query
from engines.snippets.highlighter import Marker
from engines.snippets.page_map import Lead
from engines.snippets.passages import Passage, best_passage, marked

SNIPPETS = 3
_SECOND_TRY = 40
_PAST_CONTENTS = 6
_FOR_A_PHRASE = 150
"""How many of a document's pages are read to find a phrase as it was typed."""
_FOR_A_PAGE = 0.11
"""A bonus that puts a passage from a page ahead of an abstract that only repeats the word."""

Scored = tuple[float, Snippet]


class Markers(dict[str, Marker]):
    """A marker for each field. A field that the query does not name gets the marker for running text."""

    def __init__(self, query: Query, *, any_word: bool) -> None:
        fields = {"", *(choice.typed.field for choice in query.choices)}
        super().__init__({field: Marker(query, any_word=any_word, field=field) for field in fields})

    def __missing__(self, field: str) -> Marker:
        return self[""]


def hits(
    access: Access | SiteAccess, documents: Sequence[Document], query: Query, *, any_word: bool
) -> tuple[Hit, ...]:
    markers = Markers(query, any_word=any_word)
    marker = markers[""]
    in_text = _best_in_each(texts.of(documents, query.analyser, access), marker) if marker else {}
    found = []
    for document in documents:
        title = mark_safe(marked(document.title, markers["title"]))
        scored = in_text.get(document.pk, []) + list(_in_metadata(document, markers))
        best = sorted(scored, key=lambda each: -each[0])[:SNIPPETS]
        snippets = tuple(replace(snippet, q=query.text, any_word=any_word) for _, snippet in best)
        if not snippets and "<mark>" in title:
            snippets = (Snippet(title, field="title"),)
        found.append(Hit(document, title, snippets))
    return tuple(found)


def _best_in_each(readable: Sequence[Text], marker: Marker) -> dict[str, list[Scored]]:
    leads = {text: text.every_page() if text.is_short else marker.best_pages(text.map) for text in readable}
    texts.load({text: own[:SNIPPETS] for text, own in leads.items()})
    found = {text: dict(_passages(text, own[:SNIPPETS], marker)) for text, own in leads.items()}
    further = {text: _further_leads(text, leads[text], found[text], marker) for text in readable}
    texts.load(further)
    for text, own in further.items():
        typed_first = sorted(own, key=lambda lead: not _is_as_typed(text, lead, marker))
        good = 0
        for lead, passage in _passages(text, typed_first, marker):
            found[text][lead] = passage
            good += not passage.in_contents
            if good == SNIPPETS:
                break
    return {text.document.pk: _without_contents(text, passages) for text, passages in found.items()}


def _further_leads(text: Text, leads: list[Lead], found: dict[Lead, Passage], marker: Marker) -> list[Lead]:
    """Pages for a second try. A map can mislead, and it knows neither the forms of words nor contents pages."""
    if not found or text.is_short:
        return leads[SNIPPETS:_SECOND_TRY]
    in_prose = [lead for lead, passage in found.items() if not passage.in_contents]
    if marker.may_be_as_typed(text.map) and not any(_is_as_typed(text, lead, marker) for lead in in_prose):
        most = _FOR_A_PHRASE
    elif len(in_prose) < len(found):
        most = _PAST_CONTENTS
    else:
        return []
    known = {lead.page for lead in leads}
    others = marker.all_pages(text.map) if len(leads) < SNIPPETS + most else []
    return [*leads[SNIPPETS:], *(lead for lead in others if lead.page not in known)][:most]


def _is_as_typed(text: Text, lead: Lead, marker: Marker) -> bool:
    page = text.page(lead.page)
    return page is not None and marker.is_as_typed(page.text)


def _without_contents(text: Text, passages: dict[Lead, Passage]) -> list[Scored]:
    """A table of contents is quoted only where nothing else matches."""
    in_prose = {lead: passage for lead, passage in passages.items() if not passage.in_contents}
    return [_scored(text, lead, passage) for lead, passage in (in_prose or passages).items()]


def on_pages(text: Text, leads: Sequence[Lead], marker: Marker) -> Iterator[Scored]:
    return (_scored(text, lead, passage) for lead, passage in _passages(text, leads, marker))


def _passages(text: Text, leads: Sequence[Lead], marker: Marker) -> Iterator[tuple[Lead, Passage]]:
    for lead in leads:
        if page := text.page(lead.page):
            # The map's spot may be at another form of a phrase that the page also has as typed.
            spot = None if marker.is_as_typed(page.text) else lead.spot
            if passage := best_passage(page.text, marker, text.after(lead), spot):
                yield lead, passage


def _scored(text: Text, lead: Lead, passage: Passage) -> Scored:
    page = text.loaded[text.page_ids[lead.page]]
    snippet = Snippet(mark_safe(passage.html), page.number, text.files[page.file_id], position=page.position)
    return passage.score + _FOR_A_PAGE, snippet


def _in_metadata(document: Document, markers: Markers) -> Iterator[Scored]:
    fields = sources.described(document, ())
    # These are shown beside every hit, or say nothing when cut out.
    for name in ("year", "language", "collection"):
        fields.pop(name, None)
    fields |= {"author": list(map(names.shown, document.authors)), "title": document.other_titles}
    written = {name: "; ".join(values) for name, values in fields.items() if values}
    # The short fields seldom match, and one look at them all is quicker than a look at each.
    short = [name for name in written if name != "description" and name not in markers]
    if len(short) > 1 and not markers[""].matches("\n;\n".join(written[name] for name in short)):
        written = {name: text for name, text in written.items() if name not in short}
    for name, text in written.items():
        if passage := best_passage(text, markers[name]):
            yield passage.score, Snippet(mark_safe(passage.html), field="other_titles" if name == "title" else name)
