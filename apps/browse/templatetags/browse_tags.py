"""What the browse templates need, and what they add to a document's page."""

from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import urlencode

from django import template
from django.core.paginator import Page

from apps.browse import collections, gallery
from apps.documents.actions.collections import lineage
from apps.documents.models import Collection, Document
from apps.repositories.policy import Access

register = template.Library()


@register.filter
def collections_around(document: Document, access: Access) -> list[Collection]:
    return collections.trail(access, lineage(document.collection_path))


@register.filter
def pictures(document: Document, access: Access) -> list[gallery.Picture]:
    return gallery.pictures(access, document)


@register.filter
def neighbours(document: Document, access: Access) -> gallery.Neighbours:
    """Return the previous and next documents, but only for one that is in a collection or is mostly pictures."""
    in_series = document.collection_id or gallery.is_pictorial(access, document)
    return gallery.neighbours(access, document) if in_series else gallery.Neighbours()


@register.filter
def page_numbers(page: "Page[Any]") -> Iterable[int | None]:
    """Return the page numbers to link to, with None where some are left out."""
    numbers = page.paginator.get_elided_page_range(
        min(page.number, page.paginator.num_pages), on_each_side=2, on_ends=1
    )
    return [number if isinstance(number, int) else None for number in numbers]


@register.simple_tag(takes_context=True)
def jump(context: template.Context, parameters: Mapping[str, Any] | None = None) -> str:
    """A link to another part of this list, which keeps only how the list is shown."""
    asked = context["request"].GET
    kept = {name: asked[name] for name in ("per_page", "view") if name in asked}
    if kept.get("view") not in ("list", "gallery"):  # Any other text would be kept in memory, once for each link.
        kept.pop("view", None)
    return "?" + urlencode({**(parameters or {}), **kept})
