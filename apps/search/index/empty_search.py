"""Keeps the answer to a search with no words and no filters, which is a repository's front page.

Counting the facets of all documents takes a time that grows with the repository. So in a large one the indexer does it
after each change, and no reader waits for it.
"""

from contextlib import suppress

from django.db.models import QuerySet

from apps.common import prepared
from apps.common.prepared import Placeholder
from apps.documents import log
from apps.repositories.models import Repository
from apps.search import labels
from apps.search.models import EmptySearch, Index
from engines.contract import Answer, FacetSizes
from engines.errors import EngineError
from engines.query import request as query_request
from engines.query.builder import Query
from engines.query.request import Filters, Question
from engines.visibility import Visibility

LARGE = 2_000
"""From this many changes on, a repository's answers are kept."""
_HITS = 100


def store(index: Index, repository: Repository, cursor: int) -> None:
    """The index must hold all changes up to `cursor`. Where the engine fails, readers will ask it themselves."""
    if cursor < LARGE:
        return
    sizes = labels.all_facet_sizes(repository)
    with suppress(EngineError):
        for everything in (False, True):
            visibility = Visibility(everything=everything, public=True)
            question = Question(Query("", index.language, []), visibility, limit=_HITS, facets=sizes)
            answer = query_request.find(index.adapter, index.name, question).answer
            values = {"cursor": cursor, "sizes": sizes, "total": answer.total, "ids": answer.ids}
            EmptySearch.objects.update_or_create(
                index=index, everything=everything, defaults=values | {"facets": answer.facets}
            )


def store_if_outdated(index: Index) -> None:
    """For what the indexer leaves: an import or a change of many documents, and a change of the facets."""
    if index.cursor < LARGE or index.lost or index.error:
        return
    repository = index.repository
    if index.cursor >= log.head(repository) and not _kept(index, labels.all_facet_sizes(repository), everything=True):
        store(index, repository, index.cursor)


def stored(index: Index, question: Question) -> Answer | None:
    """The answer, if one is kept that is as new as the index.

    A reader who has lost access to a document that the index still shows has a filter, and so gets None. So does a
    depositor, who also finds their own private documents.
    """
    rule, end = question.visibility, question.offset + question.limit
    is_plain = question.query.is_blank and question.filters == Filters() and question.sort in ("", "newest")
    if index.cursor < LARGE or not is_plain or not rule.public or rule.owner is not None or end > _HITS:
        return None
    if not (kept := _kept(index, question.facets, everything=rule.everything)):
        return None
    facets = {name: [tuple(counted) for counted in values] for name, values in kept.facets.items()}
    return Answer(kept.total, tuple(kept.ids[question.offset : end]), facets)


def _kept(index: Index, sizes: FacetSizes, *, everything: bool) -> EmptySearch | None:
    current = _since(index.pk, index.cursor, everything=everything)
    return next((kept for kept in current if tuple(map(tuple, kept.sizes)) == sizes), None)


@prepared.objects
def _since(index: Placeholder, cursor: Placeholder, *, everything: bool) -> QuerySet[EmptySearch]:
    return EmptySearch.objects.filter(index=index, cursor__gte=cursor, everything=everything)
