"""The documents that have ever been public, by when they last changed for the public. Each list has an index."""

from collections.abc import Sequence

from django.db import connection
from django.db.models import Exists, OuterRef, QuerySet

from apps.documents.actions.collections import lineage
from apps.documents.models import Change, Document
from apps.repositories.models import Repository


def _in_order(documents: QuerySet[Document]) -> QuerySet[Document]:
    return documents.filter(announced__isnull=False).order_by("announced", "id")


def every(repository: Repository) -> QuerySet[Document]:
    return _in_order(repository.documents.all())


def in_categories(repository: Repository, names: Sequence[str]) -> QuerySet[Document]:
    return every(repository).filter(category__in=names)


def in_collection(repository: Repository, path: str) -> QuerySet[Document]:
    """With the collections inside it. An empty path stands for all of them."""
    # SQLite's `startswith` ignores letter case, so it only narrows the choice.
    near = repository.collections.filter(path__startswith=path).values_list("pk", "path")
    family = [pk for pk, other in near if not path or path in lineage(other)]
    # SQLite merges the collections' runs of the index, unless naming the repository lures it to the whole list.
    among = Document.objects.all() if connection.vendor == "sqlite" else repository.documents.all()
    return _in_order(among.filter(collection__in=family))


def strayed(repository: Repository) -> QuerySet[Document]:
    """Those that are private now, and have changed category or collection since they were last public."""
    moves = Change.objects.filter(
        document=OuterRef("pk"), time__gte=OuterRef("announced"), details__has_any_keys=["category", "collection"]
    )
    # The first form matches the partial index's condition, and the second lets SQLite seek in it.
    return every(repository).filter(Exists(moves), public=False, public__in=[False])
