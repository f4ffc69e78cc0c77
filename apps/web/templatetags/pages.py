"""Tags and filters that pages share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django import template
from django.contrib.humanize.templatetags.humanize import intcomma
from django.utils.html import format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from apps.common.addresses import route
from apps.documents.models import Document, File
from apps.documents.people import names
from apps.extraction import reasons
from apps.repositories import vocabulary
from apps.repositories.policy import Access
from apps.search.params import SearchParams
from apps.search.results import Hit, Snippet
from apps.web import entries, facets

register = template.Library()
register.filter("localised", vocabulary.localised)
register.filter("explained", reasons.explain)

_CHOSEN, _NOT_CHOSEN = SafeString(' aria-current="true"'), SafeString()


@dataclass(frozen=True)
class Tab:
    label: str
    url: str
    current: bool


def _tabs(context: template.Context, routes: Sequence[tuple[str, str]]) -> list[Tab]:
    """The current tab is the one with the longest address that the page is under."""
    path, slug = context["request"].path, context["access"].repository.slug
    urls = [route(name, slug) for _label, name in routes]
    above = [url for url in urls[1:] if path.startswith(url)] or [url for url in urls[:1] if path == url]
    current = max(above, key=len, default="")
    return [Tab(label, url, url == current) for (label, _name), url in zip(routes, urls, strict=True)]


@register.simple_tag(takes_context=True)
def main_tabs(context: template.Context) -> list[Tab]:
    access: Access = context["access"]
    routes = [(_("Search"), "repository"), (_("Browse"), "browse:index")]
    if access.may_add:
        routes += [(_("Add a document"), "deposit"), (_("My documents"), "my-documents")]
    if access.is_reviewer:
        routes.append((_("Review"), "review:queue"))
    if access.may_manage:
        routes.append((_("Manage"), "dashboard"))
    return _tabs(context, [*routes, (_("About"), "about")])


@register.simple_tag(takes_context=True)
def manage_tabs(context: template.Context) -> list[Tab]:
    routes = [
        (_("Overview"), "dashboard"),
        (_("Documents"), "all-documents"),
        (_("Collections"), "manage-collections"),
        (_("People"), "people:manage"),
        (_("Import and export"), "ingest:import"),
        (_("Watched folders"), "ingest:watches"),
        (_("Usage"), "publishing:usage"),
        (_("Offline copy"), "offline:manage"),
        (_("Members"), "repositories:members"),
        (_("Settings"), "repositories:settings"),
    ]
    return _tabs(context, routes) if context["access"].may_manage else []


@register.filter
def few(values: Sequence[str], most: int) -> str:
    return entries.few(values, most)


@register.filter
def as_entries(documents: Sequence[Document], access: Access) -> list[entries.Entry]:
    return entries.of_documents(documents, access)


@register.filter
def first_quote(hit: Hit, access: Access) -> list[entries.Quote]:
    return entries.quotes(entries.typeset_snippets(hit)[:1], access.readable_files(hit.document))


@register.filter
def list_items(links: Sequence[facets.Link]) -> SafeString:
    """A facet's links. A page has a hundred, which took a template a tenth of the page's time."""
    return format_html_join(
        "\n",
        '<li><a href="{}" rel="nofollow"{}><bdi>{}</bdi> <span class="count">{}</span></a></li>',
        ((link.url, _CHOSEN if link.chosen else _NOT_CHOSEN, link.label, count(link.count)) for link in links),
    )


@register.filter
def count(number: int) -> str:
    """Like `intcomma`, which is slow even where there is no comma to add."""
    return str(number) if number < 1_000 else intcomma(number)


@register.filter
def author_names(document: Document) -> list[str]:
    return [names.shown(name) for name in document.authors]


@register.filter
def cover(document: Document, access: Access) -> File | None:
    return entries.cover_among(document, access.readable_files(document))


@register.filter
def snippet_path(snippet: Snippet, document: Document) -> str:
    return snippet.reader_url or document.get_absolute_url()


@register.simple_tag
def search_url(params: SearchParams, **changes: Any) -> str:
    return params.url(**changes)
