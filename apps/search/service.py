"""A reader's search, from parameters to results."""

from collections.abc import Callable, Sequence
from functools import partial

from django.utils.html import escape

from apps.documents.people import lookup
from apps.documents.people.identities import SUPERVISOR
from apps.repositories.policy import Access
from apps.search import failover, labels
from apps.search.aids import spelling
from apps.search.failover import Asker
from apps.search.index import lifecycle
from apps.search.params import SearchParams, clean_query
from apps.search.results import FacetValue, Hit, Results
from apps.search.snippets import highlights
from engines.contract import Answer, FacetSizes
from engines.query.request import Filters, Question
from engines.visibility import Visibility

FACET_SIZES = labels.BUILT_IN_FACET_SIZES
BY_FULL_DATE = {"year": "date", "-year": "-date"}


def search(
    access: Access, params: SearchParams, *, snippets: bool = True, facets: bool = True, brief: bool = False
) -> Results:
    """Raises Unavailable when no engine answers. With `brief`, documents have only the fields that a list shows."""
    return failover.answered(access, partial(_search, params, snippets, facets, brief), params.engine)


def question_for(params: SearchParams, asker: Asker, facets: FacetSizes) -> Question:
    access = asker.access
    owner = access.actor.pk if params.mine and access.actor else None
    return Question(
        query=asker.query(clean_query(params.q)),
        visibility=Visibility() if params.mine and owner is None else access.visibility,
        match=params.match,
        filters=filters_of(params, owner, partial(lookup.labels, access)),
        sort=BY_FULL_DATE.get(params.sort, params.sort),
        offset=(params.page - 1) * params.per_page,
        limit=params.per_page,
        facets=facets,
    )


def _search(params: SearchParams, snippets: bool, facets: bool, brief: bool, asker: Asker) -> Results:
    sizes = labels.all_facet_sizes(asker.access.repository)
    question = question_for(params, asker, sizes if facets else ())
    access, query = asker.access, question.query
    found = asker.find(question)
    answer, marking = found.answer, snippets and bool(query.choices)
    documents = asker.brief_documents(answer.ids) if brief else asker.documents(answer.ids)
    withdrawn = len(answer.ids) - len(documents)
    if withdrawn or not answer.total:
        asker.require_current()  # Both are also signs of an engine that has come back older or empty.
    if marking:
        hits = highlights.hits(access, documents, query, any_word=found.relaxed or params.match == "any")
    else:
        hits = tuple(Hit(document, escape(document.title)) for document in documents)
    wanted = params.engine or lifecycle.enabled_engines(access.repository)[0]
    return Results(
        total=answer.total - withdrawn,
        relaxed=found.relaxed,
        engine=asker.engine,
        fell_back_from="" if wanted == asker.engine else wanted,
        hits=hits,
        facets=facets_of(answer, sizes),
        did_you_mean=spelling.corrected(asker, question) if marking and (found.relaxed or not answer.total) else "",
    )


def filters_of(params: SearchParams, owner: int | None, people: Callable[[Sequence[str]], list[str]]) -> Filters:
    """`people` gives the labels of the people who bear some names."""
    wanted = {labels.KEYWORD: list(params.keyword), labels.LANGUAGE: labels.language_tags(params.language)}
    if params.has_text is not None:
        wanted[labels.HAS_TEXT] = [labels.flag(params.has_text)]
    for name, value in params.extra:
        wanted.setdefault(name, []).extend(people([value]) if name == labels.EXTRA + SUPERVISOR else [value])
    return Filters(
        categories=params.category,
        authors=tuple(people(params.author)),
        collection=params.collection,
        year_from=params.year_from,
        year_to=params.year_to,
        owner=owner,
        labels=tuple((name, tuple(values)) for name, values in wanted.items() if values),
    )


def facets_of(answer: Answer, sizes: FacetSizes) -> dict[str, tuple[FacetValue, ...]]:
    return {name: tuple(FacetValue(*counted) for counted in answer.facets.get(name, ())) for name, _size in sizes}
