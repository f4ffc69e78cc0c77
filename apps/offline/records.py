"""The documents that every reader may read, as the records that a copy and the feed both carry."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from apps.browse import collections, fields
from apps.browse.index import keys
from apps.documents.actions.collections import lineage
from apps.documents.models import Collection, Document, File, Page
from apps.documents.people import bylines, identities, names
from apps.offline.copy.shards import dumps, fingerprint
from apps.publishing.citations import harvard
from apps.publishing.records import describe
from apps.repositories.audiences import FileAccess
from apps.repositories.models import Repository
from apps.repositories.policy import Access, open_files
from engines.analysis import filing

FIELDS = (
    *("title", "other_titles", "authors", "category", "year", "date", "subject", "description", "comments"),
    *("keywords", "links", "language", "rights"),
)
Record = dict[str, Any]

_DOCUMENTS_AT_ONCE = 500
_TEXT_AT_ONCE = 8_000_000
_PAGE_LENGTH = 3_000
_PEOPLE_WITH_FORMS = 20


@dataclass(frozen=True)
class Item:
    document: Document
    record: Record
    texts: Sequence[Sequence[str]]
    """The pages of each of its current files."""

    @property
    def length(self) -> int:
        return sum(len(page) for pages in self.texts for page in pages)


def readable(repository: Repository) -> QuerySet[Document]:
    """Public documents that are not under embargo, or that have an open file which the embargo lets out."""
    access = Access.any_member(repository)
    let_out = File.objects.filter(
        document=OuterRef("pk"), superseded=None, access=FileAccess.OPEN, ignores_embargo=True
    )
    return Document.objects.filter(access.readable() | (access.viewable() & Q(Exists(let_out))))


def every(repository: Repository) -> Iterator[Item]:
    """Yield every readable document in the order of ids, with a few megabytes of text in memory at a time."""
    ids = list(readable(repository).order_by("pk").values_list("pk", flat=True))
    for start in range(0, len(ids), _DOCUMENTS_AT_ONCE):
        documents = with_files(repository, ids[start : start + _DOCUMENTS_AT_ONCE])
        while documents:
            some = within(documents, _TEXT_AT_ONCE)
            documents = documents[len(some) :]
            yield from items(repository, some)


def with_files(repository: Repository, ids: Sequence[str]) -> list[Document]:
    """Those that are still readable, in the order given."""
    files = defaultdict(list)
    # Files are fetched before documents. If an edit meanwhile adds a file and closes the document, it cannot leak.
    for file in File.objects.filter(document__in=ids, superseded=None):
        files[file.document_id].append(file)
    access = Access.any_member(repository)
    # The query filters by id alone, so that the database does not scan the repository's documents.
    found = {}
    documents = list(Document.objects.filter(pk__in=ids).select_related("registerer", "collection"))
    repository.refresh_from_db(fields=["private_fields"])  # A field may have been closed since a long copy began.
    for document in filter(access.may_view, documents):
        document.repository = repository
        document.current_files = files[document.pk]
        # A copy can be passed on, so it knows only the files that are open to every reader.
        document.current_files = open_files(document)
        if access.may_read(document) or document.current_files:
            found[document.pk] = document
    return [found[each] for each in ids if each in found]


def within(documents: Sequence[Document], length: int) -> list[Document]:
    """Return as many of the first documents as are likely to hold `length` characters of text, and at least one."""
    for count, document in enumerate(documents, 1):
        length -= len(document.description)
        length -= sum(file.pages * _PAGE_LENGTH if file.pages else file.size for file in document.current_files)
        if length <= 0:
            return list(documents[:count])
    return list(documents)


def items(repository: Repository, documents: Sequence[Document]) -> list[Item]:
    pages = defaultdict(list)
    rows = Page.objects.filter(file__in=[file.pk for document in documents for file in document.current_files])
    for file_id, text in rows.order_by("file_id", "position").values_list("file", "text"):
        pages[file_id].append(text)
    browsable = fields.with_values(repository)
    bylines.attach(documents)
    texts = [[pages[file.pk] for file in document.current_files] for document in documents]
    return [Item(one, _record(one, own, browsable), own) for one, own in zip(documents, texts, strict=True)]


def _record(document: Document, texts: Sequence[Sequence[str]], browsable: Iterable[str]) -> Record:
    order = keys.title(document)
    record = {
        "id": document.pk,
        **{name: value for name in FIELDS if (value := getattr(document, name))},
        "files": [_file(file, pages) for file, pages in zip(document.current_files, texts, strict=True)],
        "order": [order, filing.heading(order)],
        "values": [each for field in browsable for each in _values(document, field)],
    }
    if document.authors:
        people = [each.identity for each in bylines.of(document)]
        record["authors"] = list(map(names.shown, document.authors))
        record["people"] = [person.label[: keys.LONGEST_VALUE] for person in people]
        forms = (form for person in people[:_PEOPLE_WITH_FORMS] for form in identities.forms(person))
        record["name_forms"] = [form for form in forms if form not in document.authors]
    record["citation"] = harvard.citation(describe(document, ""), with_address=False)
    if extra := document.open_extra | ({"doi": [document.doi]} if document.doi else {}):
        record["extra"] = sorted(extra.items())
    if document.collection:
        record |= {"collection": document.collection.path, "position": keys.position(document.position)}
    return record | {"stamp": fingerprint(dumps(record))}


def _file(file: File, pages: Sequence[str]) -> Record:
    described = {"name": file.name, "size": file.size, "sha256": file.sha256, "pages": file.pages}
    return described | {"passages": len(pages), "digest": fingerprint("\f".join(pages))}


def _values(document: Document, field: str) -> list[list[str]]:
    """Each as its field, its key among the field's values, its label and its heading."""
    places = keys.terms(document, field, document.stored_credits)
    start = len(keys.values(field)) if places else 0
    return [[field, place[start:], label, filing.heading(place[start:])] for place, label in places.items()]


def collections_around(repository: Repository, paths: Iterable[str]) -> list[Record]:
    """The collections at these paths, and those above them."""
    wanted = {step for path in paths for step in lineage(path)}
    found = repository.collections.filter(path__in=wanted) if len(wanted) < 1_000 else repository.collections.all()
    return [_collection(each) for each in found if each.path in wanted]


def _collection(collection: Collection) -> Record:
    key = collections.name_key(collection)
    return {
        "path": collection.path,
        "title": str(collection),
        "description": collection.description,
        "extra": sorted(collection.extra.items()),
        "position": keys.position(collection.position),
        "order": [key, filing.heading(key)],
    }
