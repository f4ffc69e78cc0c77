"""Finds documents that are similar to a given one, by its most distinctive words."""

from collections.abc import Mapping, Sequence
from functools import partial

from django.db.models import QuerySet

from apps.common import prepared
from apps.common.errors import Unavailable
from apps.common.prepared import Placeholder
from apps.documents.models import Document, File, Page
from apps.repositories.policy import Access, open_files
from apps.search import failover
from apps.search.failover import Asker
from engines.analysis.tokens import Analyser
from engines.query import similarity

SIMILAR = 5
ALIKE = 0.2
"""The least likeness for which a document is shown. None is better than a poor one."""
_CANDIDATES = SIMILAR + 3
_FILES = 3
_PAGES = 6
_CHARACTERS = 6_000


def similar(access: Access, document: Document, *, brief: bool = False) -> list[Document]:
    """Return similar documents, or none if no engine answers. With `brief`, they have only what a list shows.

    Only the open text of other documents is compared. This document's own text is used if the reader may read it.
    """
    if not access.may_view(document):
        return []
    try:
        return failover.answered(access, partial(_similar, document, brief))
    except Unavailable:
        return []


def _similar(document: Document, brief: bool, asker: Asker) -> list[Document]:
    analyser = asker.query("").analyser
    [own] = _profiles({document: asker.access.readable_files(document)}, analyser)
    tree = similarity.query_for(own)
    if tree is None:
        return []
    # A long thesis has almost any word somewhere, so each hit is then compared by what it says it is about.
    numbers = asker.ask(tree, limit=_CANDIDATES).ids
    hits = asker.brief_documents(numbers) if brief else asker.documents(numbers)
    found = [other for other in hits if other.pk != document.pk]
    profiles = _profiles({other: open_files(other) for other in found}, analyser)
    alike = [other for other, each in zip(found, profiles, strict=True) if similarity.likeness(own, each) >= ALIKE]
    return alike[:SIMILAR]


@prepared.rows
def _opening_pages(file_ids: Placeholder) -> QuerySet:
    opening = Page.objects.filter(file__in=file_ids, position__lt=_PAGES).order_by("position", "file_id")
    return opening.values_list("file", "text")


def _profiles(files: Mapping[Document, Sequence[File]], analyser: Analyser) -> list[similarity.Profile]:
    """Of each document's headings and abstract. Where the abstract is short, the opening pages stand in for it."""
    bodies = {document.pk: [document.description] for document in files}
    owners = {file.pk: each.pk for each, own in files.items() if len(each.description) < 500 for file in own[:_FILES]}
    for file_id, text in _opening_pages(list(owners)):
        bodies[owners[file_id]].append(text)
    return [
        similarity.profile(
            "\n|".join([each.title, *each.other_titles, *each.keywords, each.subject])[:_CHARACTERS],
            "\n|".join(bodies[each.pk])[:_CHARACTERS],
            analyser,
        )
        for each in files
    ]
