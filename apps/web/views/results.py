"""The search pages of a repository and of the whole site, the advanced form, and suggestions."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from apps.accounts import tokens
from apps.browse import renamed
from apps.common.errors import Invalid, Unavailable
from apps.common.middleware import mark_provisional
from apps.repositories import preferences
from apps.repositories.decorators import in_repository
from apps.repositories.policy import Access
from apps.repositories.site_access import SiteAccess
from apps.search import service as search_service
from apps.search.aids import suggestions
from apps.search.params import SORTS, SearchParams
from apps.search.results import Results
from apps.search.site import service as site_search
from apps.web import entries, facets, tables
from apps.web.advanced import AdvancedForm


@require_safe
@in_repository
def show(request: HttpRequest, access: Access) -> HttpResponse:
    chosen = preferences.load(access, request.session)
    context: dict[str, Any] = {"typed": _typed(request), "layout": chosen.layout}
    try:
        params = SearchParams.parse(request.GET, per_page=chosen.per_page, engine=chosen.engine)
        params = renamed.followed(access, params)
        results = search_service.search(access, params, brief=chosen.layout == "list")
    except (Invalid, Unavailable) as error:
        return render(request, "web/results.html", context | {"refusal": str(error)}, status=error.status)
    context |= _refinements(params, results) | {"facets": facets.facets(params, results, access.repository)}
    if params.q and (results.relaxed or not results.total):
        match = "all" if results.relaxed else params.match
        context["elsewhere"] = site_search.count_elsewhere(access, params.q, match)
        context["site_query"] = SearchParams(q=params.q, match=params.match).url()
    if results.fell_back_from or "elsewhere" in context:
        mark_provisional(request)
    if chosen.layout == "table":
        context["table"] = tables.table(access, chosen.columns, results.hits)
    else:
        context["entries"] = entries.of_hits(results.hits, access, params.q)
    return render(request, "web/results.html", context)


@require_safe
def whole_site(request: HttpRequest) -> HttpResponse:
    site_access = SiteAccess(tokens.actor(request))
    context: dict[str, Any] = {"typed": _typed(request), "site_access": site_access}
    try:
        params = SearchParams.parse(request.GET)
        results = site_search.search(site_access, params)
    except (Invalid, Unavailable) as error:
        return render(request, "web/site_results.html", context | {"refusal": str(error)}, status=error.status)
    context |= _refinements(params, results) | {"facets": facets.of_site(params, results)}
    context["entries"] = entries.of_hits(results.hits, site_access, params.q)
    context["chips"] = [*facets.repository_chips(params, results), *context["chips"]]
    return render(request, "web/site_results.html", context)


def _typed(request: HttpRequest) -> str:
    return request.GET.get("q", "").replace("\0", " ")[:5_000]


def _refinements(params: SearchParams, results: Results) -> dict[str, Any]:
    """What both search pages show around their hits."""
    return {
        "params": params,
        "results": results,
        "pages": facets.pages(params, results.total),
        "chips": facets.chips(params),
        "sorts": {name: label for name, label in SORTS.items() if params.q or name != "relevance"},
        "kept": {
            "search": facets.carried(params, q=""),
            "sort": facets.carried(params, sort=""),
            "years": facets.carried(params, year_from=None, year_to=None),
        },
        "unfiltered": facets.unfiltered(params),
        "is_front": not params.q and not params.is_filtered,
    }


@require_safe
@in_repository
def advanced(request: HttpRequest, access: Access) -> HttpResponse:
    form = AdvancedForm(access, request.GET or None)
    if form.is_valid():
        return redirect(access.repository.get_absolute_url() + form.params().url())
    return render(request, "web/advanced.html", {"form": form})


@require_safe
@in_repository
def suggest(request: HttpRequest, access: Access) -> JsonResponse:
    return JsonResponse({"suggestions": suggestions.suggest(access, request.GET.get("q", ""))})
