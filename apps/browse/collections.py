"""The collections that a reader may know of: those that hold something for them, and those that they manage."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from apps.browse.index import indexer as browse_indexer
from apps.browse.index import keys, lists
from apps.common import prepared, text
from apps.common.addresses import route
from apps.common.errors import Invalid, NotFound
from apps.common.prepared import Placeholder
from apps.documents import former_names, metadata
from apps.documents.actions.collections import lineage
from apps.documents.models import Collection
from apps.repositories.policy import Access
from engines.analysis import filing


@dataclass(frozen=True)
class Holding:
    """A collection, with how much it holds for one reader."""

    collection: Collection
    count: int
    """How many documents the reader may see in it and in the collections inside it."""


def visible(access: Access) -> QuerySet[Collection]:
    """Return the collections that the reader may know of, ordered by path."""
    if not access.may_manage:
        browse_indexer.freshen(access.repository)
    return _known(access, keys.COLLECTIONS).order_by("path")


def may_describe(access: Access, collection: Collection) -> bool:
    return access.may_manage or (access.may_add and collection.registerer_id == getattr(access.actor, "pk", 0))


def url(access: Access, path: str) -> str:
    return route("browse:collection", access.repository.slug, path)


def find(access: Access, path: str) -> Holding:
    """Return the collection at this path. Raise NotFound if there is none, or if the reader may not know of it."""
    browse_indexer.freshen(access.repository)
    path = _tidied(path)
    if collection := access.repository.collections.filter(path=path).first():
        counted = lists.items(access, lists.visible_lines(access).filter(place=keys.collection(path)))
        if counted or may_describe(access, collection):
            return Holding(collection, counted[0].count if counted else 0)
    raise NotFound(_("There is no such collection, or it holds nothing that is open to you."))


def follow(access: Access, path: str) -> Holding:
    """Like `find`, but a path that a collection had before it was renamed or moved leads to it too."""
    try:
        return find(access, path)
    except NotFound:
        return find(access, former_names.collection_path(access.repository, _tidied(path)) or "")


def has_moved(holding: Holding, path: str) -> bool:
    """Whether `follow` reached the collection by a former path."""
    return holding.collection.path != _tidied(path)


def _tidied(path: str) -> str:
    try:
        return metadata.collection_path(path)
    except Invalid:
        return ""


def above(access: Access, holding: Holding) -> list[Collection]:
    """Return the collections above this one. If it is empty, only those that the reader may know of anyway."""
    paths = lineage(holding.collection.path)[:-1]
    return trail(access, paths) if holding.count else list(visible(access).filter(path__in=paths))


def trail(access: Access, paths: list[str]) -> list[Collection]:
    """The collections around a document that the reader may see, from the top down."""
    found = _with_paths(access.repository.pk, paths)
    for collection in found:
        collection.repository = access.repository
    return sorted(found, key=lambda each: len(each.path))


@prepared.objects
def _with_paths(repository: Placeholder, paths: Placeholder) -> QuerySet[Collection]:
    return Collection.objects.filter(repository=repository, path__in=paths)


def children(access: Access, parent: Collection | None) -> list[Holding]:
    """Return the collections directly inside `parent`, by position and name. Call `indexer.freshen` first."""
    prefix = keys.children(parent.path if parent else "")
    return sorted(_counted(access, prefix, _known(access, prefix).filter(parent=parent)), key=_order)


def tree(access: Access) -> list[Holding]:
    """Return every collection that the reader may know of, each followed by those inside it."""
    browse_indexer.freshen(access.repository)
    holdings = _counted(access, keys.COLLECTIONS, _known(access, keys.COLLECTIONS))
    orders = {each.collection.path: _order(each) for each in holdings}
    return sorted(holdings, key=lambda each: [orders.get(path, path) for path in lineage(each.collection.path)])


def name_key(collection: Collection) -> str:
    return filing.title_key(text.line(str(collection)))


def _order(holding: Holding) -> str:
    return f"{keys.position(holding.collection.position)}{name_key(holding.collection)}\x01{holding.collection.path}"


def _known(access: Access, prefix: str) -> QuerySet[Collection]:
    collections = access.repository.collections.all()
    if access.may_manage:
        return collections
    filled = Q(path__in=lists.lines_from(access, prefix, keys.end_of(prefix)).values("label"))
    return collections.filter(filled | Q(registerer=access.actor) if access.may_add and access.actor else filled)


def _counted(access: Access, prefix: str, collections: Iterable[Collection]) -> list[Holding]:
    counts = {
        item.label: item.count for item in lists.items(access, lists.lines_from(access, prefix, keys.end_of(prefix)))
    }
    return [Holding(collection, counts.get(collection.path, 0)) for collection in collections]
