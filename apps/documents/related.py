"""Fetches documents as bare rows, and completes many of them at once."""

from collections.abc import Collection, Iterable

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.common import prepared
from apps.common.prepared import Placeholder
from apps.documents import models
from apps.repositories.models import Repository


def with_ids(ids: Iterable[str], *, brief: bool = False) -> dict[str, models.Document]:
    """By id, whatever their repository and state. The caller checks each against the access policy.

    With `brief`, they have only what `Document.objects.for_lists()` gives.
    """
    return {document.pk: document for document in _documents(list(ids), brief=brief)}


def attach(documents: Collection[models.Document], repository: Repository | None) -> None:
    """Give documents their owners and collections, in two queries at most, and the repository if they share one."""
    owners = {user.pk: user for user in _users(list({each.registerer_id for each in documents}))}
    home_ids = {each.collection_id for each in documents if each.collection_id}
    homes = {collection.pk: collection for collection in _collections(list(home_ids))}
    for each in documents:
        each.repository, each.registerer = repository or each.repository, owners[each.registerer_id]
        each.collection = homes.get(each.collection_id or 0)


def attach_files(documents: Collection[models.Document]) -> None:
    """Set each document's `current_files`, in one query. `prefetch_related` would build a queryset for each."""
    by_id = {each.pk: each for each in documents}
    for each in documents:
        each.current_files = []
    for file in _current_files(list(by_id)):
        file.document = by_id[file.document_id]
        file.document.current_files.append(file)


@prepared.objects
def _documents(ids: Placeholder, *, brief: bool) -> QuerySet[models.Document]:
    found = models.Document.objects.filter(pk__in=ids)
    return found.for_lists() if brief else found


@prepared.objects
def _users(ids: Placeholder) -> QuerySet[User]:
    return User.objects.filter(pk__in=ids).order_by()


@prepared.objects
def _collections(ids: Placeholder) -> QuerySet[models.Collection]:
    return models.Collection.objects.filter(pk__in=ids)


@prepared.objects
def _current_files(document_ids: Placeholder) -> QuerySet[models.File]:
    return models.File.objects.filter(document__in=document_ids, superseded=None)
