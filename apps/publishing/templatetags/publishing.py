"""What the publishing fragments add to other apps' pages."""

import json
import math
from dataclasses import dataclass, replace
from typing import Any

from django import template
from django.conf import settings
from django.http import HttpRequest
from django.utils.safestring import SafeString, mark_safe

from apps.common.addresses import document_route, origin, route
from apps.documents import dois
from apps.documents.models import Document
from apps.publishing import meta_tags, records, shortfalls, signposting, usage
from apps.publishing.citations import exports, formatted
from apps.publishing.datacite.follower import DataCiteFollower
from apps.repositories.models import DoiAgency, Repository
from apps.repositories.policy import Access
from apps.search.params import SearchParams
from apps.search.results import Results

register = template.Library()

REFUSALS_ON_THE_OVERVIEW = 10
_SAFE_IN_SCRIPT = str.maketrans({"<": "\\u003c", ">": "\\u003e", "&": "\\u0026"})


@dataclass(frozen=True)
class Head:
    url: str
    tags: list[tuple[str, str]]
    links: list[signposting.Link]
    json_ld: SafeString


@register.simple_tag
def document_head(request: HttpRequest, access: Access, document: Document) -> Head:
    record = records.describe(document, origin(request))
    links = signposting.of_page(access, origin(request), record)
    if not Access.of(None, access.repository).may_view(document):
        record = replace(record, files=[])
    script = json.dumps(meta_tags.json_ld(record), ensure_ascii=False).translate(_SAFE_IN_SCRIPT)
    return Head(record.url, meta_tags.scholar_tags(record), links, mark_safe(script))


@register.simple_tag
def citation(request: HttpRequest, document: Document) -> str:
    return formatted.citation(records.describe(document, origin(request)), _chosen_style(request))


def _chosen_style(request: HttpRequest) -> str:
    return style if (style := request.GET.get("style", "")) in formatted.STYLES else formatted.HARVARD


@register.simple_tag
def citation_styles(request: HttpRequest) -> list[tuple[str, str, bool]]:
    """Each style's name and label, and whether it is the one shown."""
    return [(name, style.label, name == _chosen_style(request)) for name, style in formatted.STYLES.items()]


@register.simple_tag
def citation_links(document: Document) -> list[tuple[str, str]]:
    """The address and label of each file that cites the document."""
    slug = document.repository.slug
    return [(document_route("publishing:cite", slug, document.pk, name), label) for name, label in citation_formats()]


@register.simple_tag
def citation_formats() -> list[tuple[str, str]]:
    return [(extension, each.label) for extension, each in exports.FORMATS.items()]


@register.simple_tag
def whole_search(params: SearchParams, results: Results | None) -> dict[str, Any]:
    """The query strings that lead from any page of a search to its feed and to its citations."""
    per_page, match = params.preferred[0], "any" if results and results.relaxed else params.match
    return {
        "feed": params.url(per_page=per_page, sort="", match=match).rstrip("?"),
        "cite": params.url(per_page=per_page).rstrip("?"),
        "most": exports.MOST,
    }


@register.simple_tag
def search_links(repository: Repository, params: SearchParams, results: Results | None) -> dict[str, Any]:
    """The addresses of the feeds and citations of a whole search."""
    whole, slug = whole_search(params, results), repository.slug
    cited = [
        (route("publishing:cite-results", slug, name) + whole["cite"], label) for name, label in citation_formats()
    ]
    feeds = {name: route(f"publishing:{name}", slug) + whole["feed"] for name in ("atom", "rss")}
    return whole | feeds | {"cited": cited}


@register.simple_tag
def site_origin(request: HttpRequest) -> str:
    return origin(request)


@register.simple_tag
def document_usage(access: Access, document: Document) -> dict[str, Any] | None:
    if not access.may_follow(document):
        return None
    months = usage.of_document(access, document.pk)
    return {"months": months[::-1], "totals": usage.summed(months)}


@register.simple_tag
def usage_chart(access: Access) -> dict[str, Any]:
    """Each of the last twelve months, with its bars' heights in hundredths of the tallest."""
    months = usage.last_year(usage.of_repository(access))
    top = max(1, *(max(each.views, each.downloads) for each in months))
    bars = [(each, math.ceil(100 * each.views / top), math.ceil(100 * each.downloads / top)) for each in months]
    return {"bars": bars, "top": top, "totals": usage.summed(months)}


@register.inclusion_tag("publishing/doi.html")
def doi_panel(document: Document) -> dict[str, Any]:
    reserved = dois.reserved(document)
    return {"url": dois.url(reserved or dois.of(document)), "is_reserved": bool(reserved)}


@register.simple_tag
def refused_theses(access: Access) -> shortfalls.Listing:
    return shortfalls.listing(access, 0, REFUSALS_ON_THE_OVERVIEW)


@register.simple_tag
def doi_summary(access: Access) -> dict[str, Any]:
    access.require_manage()
    repository, follower = access.repository, DataCiteFollower()
    return {
        "prefix": dois.prefix(repository),
        "lacks_account": repository.doi == DoiAgency.DATACITE and not settings.DATACITE,
        "given": repository.documents.exclude(doi="").count(),
        "waiting": follower.waiting(repository, follower.position(repository)).count(),
        "job": repository.jobs.filter(kind="dois").order_by("-pk").first(),
    }
