"""Answers a reader who browses a field or opens a collection. Pages and the API show the same answer."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.core.paginator import Page

from apps.browse import collections, fields, pagination
from apps.browse.collections import Holding
from apps.browse.index import indexer as browse_indexer
from apps.browse.index import keys
from apps.browse.index.lists import IndexList, Item, items, visible_lines
from apps.browse.pagination import Wanted
from apps.documents.models import Document, Person
from apps.documents.people import bylines, lookup
from apps.repositories.policy import Access
from engines.analysis import filing

MOST_STOPS = 80
"""With more values than this, a bar by value shows guide words, as the head of a dictionary's page does."""
GUIDE_WORDS = 12


@dataclass(frozen=True)
class Stop:
    """A link of the quick-navigation bar."""

    label: str
    count: int | None
    parameters: Mapping[str, str | int]
    current: bool = False


@dataclass(frozen=True)
class Value:
    value: str
    label: str
    count: int


@dataclass(frozen=True)
class Listing:
    """One page of either documents, values or collections."""

    page: "Page[Any]"
    bar: Sequence[Stop] = ()
    documents: Sequence[Document] = ()
    values: Sequence[Value] = ()
    collections: Sequence[Holding] = ()
    chosen: Value | None = None
    """The value whose documents these are."""
    complete: bool = True
    """False while recent changes, or a newly browsable field, are still being filed."""
    person: Person | None = None
    """The person whom the chosen value names."""


def browse(access: Access, field: str, wanted: Wanted, *, open_first: bool = True) -> Listing:
    """Return one page of a field's list.

    If the bar names every value and `open_first` is set, the page has the first value's documents, because a list
    of the values would only repeat the bar.
    """
    complete = browse_indexer.freshen(access.repository)
    by_letter = fields.style(access.repository, field) == "letter"
    if field == fields.TITLE:
        listing = _titles(access, wanted, by_letter)
    elif field == fields.COLLECTION:
        listing = _collections(access, wanted, by_letter)
    else:
        listing = _values(access, field, wanted, by_letter, open_first)
    return replace(listing, complete=complete)


def total(access: Access) -> int | None:
    """How many documents the reader may view, from the counts of the list of titles. None while that is incomplete."""
    return len(IndexList(access, keys.TITLES)) if browse_indexer.freshen(access.repository) else None


def in_collection(access: Access, holding: Holding, wanted: Wanted) -> Listing:
    """Return one page of the documents that are directly in the collection."""
    return _documents(access, IndexList(access, keys.documents_of(keys.collection(holding.collection.path))), wanted)


def _documents(access: Access, listed: IndexList, wanted: Wanted) -> Listing:
    page = pagination.page_of(listed, wanted)
    return Listing(page, documents=pagination.documents(access, page, brief=wanted.brief))


def _titles(access: Access, wanted: Wanted, by_letter: bool) -> Listing:
    every = IndexList(access, keys.TITLES)
    listing = _documents(access, _under_letter(every, wanted.letter), wanted)
    if by_letter:
        return replace(listing, bar=_letters(every.headings(), wanted.letter))
    guides = _guides(every, wanted)
    guide_documents = pagination.documents(access, guides.values(), brief=True, with_files=False)
    titles = {document.pk: document.title for document in guide_documents}
    words = {number: titles.get(keys.document_id(item.place), "…") for number, item in guides.items()}
    return replace(listing, bar=_guide_stops(words, 0 if wanted.letter else listing.page.number))


def _values(access: Access, field: str, wanted: Wanted, by_letter: bool, open_first: bool) -> Listing:
    every = IndexList(access, keys.values(field))
    few = every[:] if not by_letter and len(every) <= MOST_STOPS else []
    value = wanted.value or (few[0].label if few and open_first and not wanted.letter else "")
    person = next(iter(lookup.named(access, value)), None) if value and field in bylines.ROLES else None
    place = keys.value(field, person.label, person.identity.filed_as) if person else keys.value(field, value)
    if value:
        found = items(access, visible_lines(access).filter(place=place)) or [Item(place, value, 0)]
        listing = _documents(access, IndexList(access, keys.documents_of(place)), wanted)
        listing = replace(listing, chosen=_value(field, found[0]), person=person)
    else:
        page = pagination.page_of(_under_letter(every, wanted.letter), wanted)
        listing = Listing(page, values=[_value(field, item) for item in page])
    if by_letter:
        bar = _letters(every.headings(), wanted.letter)
    elif few:
        bar = [
            Stop(fields.shown(field, item.label), item.count, {"value": item.label}, item.place == place)
            for item in few
        ]
    else:
        words = {number: fields.shown(field, item.label) for number, item in _guides(every, wanted).items()}
        bar = _guide_stops(words, 0 if value or wanted.letter else listing.page.number)
    return replace(listing, bar=bar)


def _value(field: str, item: Item) -> Value:
    return Value(item.label, fields.shown(field, item.label), item.count)


def _collections(access: Access, wanted: Wanted, by_letter: bool) -> Listing:
    every = collections.children(access, None)
    codes = [collections.name_key(each.collection)[: filing.HEADING_LENGTH] for each in every]
    counts = dict(sorted(Counter(codes).items()))
    code = _code(counts, wanted.letter)
    page = pagination.page_of([each for each, own in zip(every, codes, strict=True) if own.startswith(code)], wanted)
    if by_letter:
        bar = _letters(counts, wanted.letter)
    elif len(every) <= MOST_STOPS:
        bar = [Stop(str(each.collection), each.count, {"value": each.collection.path}) for each in every]
    else:
        words = {number: str(every[rank].collection) for number, rank in _guide_ranks(len(every), wanted).items()}
        bar = _guide_stops(words, 0 if wanted.letter else page.number)
    return Listing(page, bar, collections=list(page))


def _code(counts: Mapping[str, int], letter: str) -> str:
    """The start of the keys under a heading. Any letter under it will do: é for E, or ギ for か."""
    if not letter:
        return ""
    exact = (code for code in counts if filing.heading(code) == letter)
    return next(exact, None) or filing.sort_key(letter)[: filing.HEADING_LENGTH]


def _under_letter(every: IndexList, letter: str) -> IndexList:
    return IndexList(every.access, every.prefix + _code(every.headings(), letter)) if letter else every


def _letters(counts: Mapping[str, int], letter: str) -> list[Stop]:
    chosen = _code(counts, letter)
    return [
        Stop(filing.heading(code), count, {"letter": filing.heading(code)}, code == chosen)
        for code, count in counts.items()
    ]


def _guide_ranks(total: int, wanted: Wanted) -> dict[int, int]:
    """Evenly spaced pages, each with the rank of its first line."""
    pages = math.ceil(total / wanted.per_page)
    spaced = {step * pages // GUIDE_WORDS for step in range(GUIDE_WORDS)} if pages else set()
    return {page + 1: page * wanted.per_page for page in sorted(spaced)}


def _guides(every: IndexList, wanted: Wanted) -> dict[int, Item]:
    ranks = _guide_ranks(len(every), wanted)
    return dict(zip(ranks, every.sample(list(ranks.values())), strict=False))


def _guide_stops(words: Mapping[int, str], page: int) -> list[Stop]:
    current = max((number for number in words if number <= page), default=0)
    return [Stop(word, None, {"page": number}, number == current) for number, word in words.items()]
