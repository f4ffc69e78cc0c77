"""A document's pictures, and the documents before and after it."""

from dataclasses import dataclass

from django.urls import reverse

from apps.browse import pagination
from apps.browse.index import entries, keys
from apps.browse.index import indexer as browse_indexer
from apps.browse.index.lists import IndexList
from apps.documents.models import Document, File
from apps.repositories.policy import Access

_DRAWN_BY_BROWSERS = ("image/jpeg", "image/png", "image/gif", "image/webp", "image/avif", "image/bmp")


@dataclass(frozen=True)
class Picture:
    file: File
    number: int
    """Its position among its document's pictures, from 1."""

    @property
    def page_url(self) -> str:
        document = self.file.document
        return reverse("browse:picture", args=[document.repository.slug, document.pk, self.number])

    @property
    def small_url(self) -> str:
        return self.file.thumbnail_url if self.file.has_thumbnail else self.file.get_absolute_url()

    @property
    def large_url(self) -> str:
        """The file itself, or its thumbnail if browsers cannot draw the format (TIFF, for example)."""
        return self.file.get_absolute_url() if self.file.content_type in _DRAWN_BY_BROWSERS else self.small_url


@dataclass(frozen=True)
class Neighbours:
    previous: Document | None = None
    next: Document | None = None
    number: int | None = None
    """The document's position, from 1. None while the index lags, as the count might include withdrawn documents."""
    total: int | None = None


def pictures(access: Access, document: Document) -> list[Picture]:
    files = access.readable_files(document)
    images = (
        file
        for file in files
        if file.content_type in _DRAWN_BY_BROWSERS or (file.content_type.startswith("image/") and file.has_thumbnail)
    )
    return [Picture(file, number) for number, file in enumerate(images, 1)]


def is_pictorial(access: Access, document: Document) -> bool:
    """Whether most of the document's files are pictures. A thesis with one figure attached does not count."""
    return 2 * len(pictures(access, document)) > len(access.readable_files(document))


def neighbours(access: Access, document: Document) -> Neighbours:
    """Find the documents before and after this one in its collection, or by title if it is in none.

    This does not update the index, so that a document's page never waits for a writer.
    """
    filed = entries.wanted(document, (), document.collection_path)
    if filed is None:
        return Neighbours()
    if filed.collection:
        listed, place = IndexList(access, keys.documents_of(keys.collection(filed.collection))), filed.in_collection
    else:
        listed, place = IndexList(access, keys.TITLES), keys.TITLES + filed.title
    rank = listed.rank(place)
    near = [item for item in listed[max(rank - 1, 0) : rank + 2] if keys.document_id(item.place) != document.pk]
    found = {each.pk: each for each in pagination.documents(access, near, brief=True, with_files=False)}
    before = [found.get(keys.document_id(item.place)) for item in near if item.place < place]
    after = [found.get(keys.document_id(item.place)) for item in near if item.place > place]
    counts = (rank + 1, len(listed)) if browse_indexer.is_current(access.repository) else (None, None)
    return Neighbours(next(iter(before), None), next(iter(after), None), *counts)


def turns(access: Access, document: Document, number: int) -> tuple[str | None, str | None]:
    """Where Previous and Next lead from a picture: through its document's pictures, and on to its neighbours'."""
    around = neighbours(access, document)

    def stops(each: Document | None) -> list[str | None]:
        if each is None:
            return [None]
        return [picture.page_url for picture in pictures(access, each)] or [each.get_absolute_url()]

    route = [stops(around.previous)[-1], *stops(document), stops(around.next)[0]]
    return route[number - 1], route[number + 1]
