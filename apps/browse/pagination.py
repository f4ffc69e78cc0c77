"""Cuts a list into pages, and fetches the documents that its lines stand for."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from django.core.paginator import Page, Paginator

from apps.browse.index import keys
from apps.browse.index.lists import Item
from apps.common import validators
from apps.documents import related
from apps.documents.models import Document
from apps.repositories.policy import Access

MOST_PER_PAGE = 100
LAST = 10**9
"""The page number that stands for `page=last`."""


@dataclass(frozen=True)
class Wanted:
    """The part of a list that a reader asks for."""

    letter: str = ""
    value: str = ""
    page: int = 1
    per_page: int = 20
    brief: bool = False
    """Its documents need only the fields that a list shows."""

    @classmethod
    def parse(cls, parameters: Mapping[str, Any], per_page: int = 20) -> "Wanted":
        cleaners = {
            "letter": lambda value: validators.line(value, 20),
            "value": lambda value: validators.line(value, 2_000),
            "page": lambda value: LAST if value == "last" else validators.whole_number(value, 1, LAST - 1),
            "per_page": lambda value: validators.whole_number(value, 1, MOST_PER_PAGE),
        }
        given = {name: parameters[name] for name in cleaners if parameters.get(name) not in (None, "")}
        return replace(cls(per_page=per_page), **validators.fields(given, cleaners))


def page_of(listed: Any, wanted: Wanted) -> "Page[Any]":
    """A page past the end is empty, since a list may have shrunk since its link was made."""
    paginator = Paginator(listed, wanted.per_page)
    number = paginator.num_pages if wanted.page == LAST else wanted.page
    return Page(listed[(number - 1) * wanted.per_page : number * wanted.per_page], number, paginator)


def documents(access: Access, items: Iterable[Item], *, brief: bool = False, with_files: bool = True) -> list[Document]:
    """Fetch the documents of these lines. Each is checked against the access policy, in case the index lags."""
    ids = [keys.document_id(item.place) for item in items]
    if brief:
        rows = related.with_ids(ids, brief=True)
    else:
        rows = Document.objects.select_related("registerer", "collection").in_bulk(ids)
    found = [rows[pk] for pk in ids if pk in rows and access.may_view(rows[pk])]
    for document in found:
        document.repository = access.repository
    if with_files:
        related.attach_files(found)
    return found
