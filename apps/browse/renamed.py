"""Lets a search that is limited to a collection go on working after the collection is renamed or moved."""

from dataclasses import replace

from apps.browse import collections
from apps.common.errors import NotFound
from apps.repositories.policy import Access
from apps.search.params import SearchParams


def followed(access: Access, params: SearchParams) -> SearchParams:
    """The same search, in the collection's present path. A reader who may not know of that path is not told it."""
    if not params.collection or access.repository.collections.filter(path=params.collection).exists():
        return params
    try:
        return replace(params, collection=collections.follow(access, params.collection).collection.path)
    except NotFound:
        return params
