"""Fetches the rows that every search needs."""

from collections.abc import Collection, Sequence

from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce

from apps.common import prepared
from apps.common.prepared import Placeholder
from apps.documents import related
from apps.documents.models import Document, Page
from apps.repositories.models import Repository
from apps.search.models import Entry, Index

_QUOTED = ("other_titles", "keywords", "subject", "comments", "links", "doi", "rights", "language", "extra")


def live_indexes(repository: Repository) -> list[Index]:
    """Each with the log's `head`."""
    return _live_indexes(repository.pk)


def numbered(numbers: Sequence[int], *, brief: bool = False) -> list[Document]:
    """The documents that have these numbers in the indexes, in that order.

    With `brief`, they have only the fields that a list shows or a snippet may quote.
    """
    found = {each.number: each for each in _numbered(list(numbers), brief=brief)}  # type: ignore[attr-defined]
    return [found[number] for number in numbers if number in found]


def complete(found: Sequence[Document], repository: Repository | None) -> None:
    """Give the repository's documents what `for_display` would. With None, each has been given its repository."""
    related.attach(found, repository)
    related.attach_files(found)


def entries(found: Sequence[Document]) -> dict[str, Entry]:
    return {entry.document_id: entry for entry in _entries([each.pk for each in found])}


def pages(ids: Collection[int]) -> list[Page]:
    return list(Page.objects.filter(pk__in=ids))


@prepared.objects
def _live_indexes(repository: Placeholder) -> QuerySet[Index]:
    live = Index.objects.filter(repository=repository, role=Index.Role.LIVE.value)
    return live.annotate(head=Coalesce("repository__log__head", 0))


@prepared.objects
def _numbered(numbers: Placeholder, *, brief: bool) -> QuerySet[Document]:
    documents = Document.objects.for_lists(*_QUOTED) if brief else Document.objects.all()
    return documents.filter(entry__pk__in=numbers).annotate(number=F("entry"))


@prepared.objects
def _entries(document_ids: Placeholder) -> QuerySet[Entry]:
    return Entry.objects.filter(document__in=document_ids)
