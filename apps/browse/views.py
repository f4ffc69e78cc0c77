"""The pages on which readers browse."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.browse import collections, fields, gallery, listings, pagination
from apps.browse.listings import Listing
from apps.browse.pagination import Wanted
from apps.common.addresses import absolute, moved_to, route
from apps.common.errors import NotFound
from apps.common.middleware import mark_provisional
from apps.documents import queries
from apps.repositories import preferences, vocabulary
from apps.repositories.decorators import in_repository
from apps.repositories.policy import Access

COLLECTIONS_PER_PAGE = 60


def _wanted(request: HttpRequest, access: Access) -> Wanted:
    return replace(Wanted.parse(request.GET, preferences.load(access, request.session).per_page), brief=True)


def _canonical(request: HttpRequest, path: str, listing: Listing) -> str:
    """Return one address for a page of a list, whatever its layout and even if it was asked for as `page=last`."""
    kept = {name: request.GET.get(name) for name in ("letter", "value", "per_page", "inside")}
    kept["page"] = str(listing.page.number) if listing.page.number > 1 else None
    query = urlencode({name: value for name, value in kept.items() if value})
    return absolute(request, f"{path}?{query}" if query else path)


def _shown(request: HttpRequest, access: Access, field: str, listing: Listing, path: str) -> dict[str, Any]:
    """Documents show as a gallery where most of those on the page are pictures, unless the reader says otherwise."""
    if not listing.complete:
        mark_provisional(request)
    pictorial = sum(gallery.is_pictorial(access, document) for document in listing.documents)
    view = request.GET.get("view") or ("gallery" if 2 * pictorial > len(listing.documents) else "list")
    labels = vocabulary.browse_labels(access.repository)
    return {
        "listing": listing,
        "canonical": _canonical(request, path, listing),
        "field": field,
        "label": labels[field],
        "fields": list(labels.items()),
        "has_pictures": pictorial > 0,
        "as_gallery": pictorial > 0 and view == "gallery",
    }


@require_safe
@in_repository
def index(request: HttpRequest, access: Access) -> HttpResponse:
    return redirect("browse:field", access.repository.slug, fields.TITLE)


@require_safe
@in_repository
def by_field(request: HttpRequest, access: Access, field: str) -> HttpResponse:
    field, wanted = fields.named(access.repository, field), _wanted(request, access)
    if field == fields.COLLECTION and wanted.value:
        return redirect(collections.url(access, collections.follow(access, wanted.value).collection.path))
    path = route("browse:field", access.repository.slug, field)
    listing, style = listings.browse(access, field, wanted), fields.style(access.repository, field)
    # The pages of a list share one bar, which is rendered again only when something on it has changed.
    stops = [(stop.label, stop.count, stop.parameters, stop.current) for stop in listing.bar]
    asked = [request.GET.get(name) for name in ("letter", "per_page", "view")]
    context = _shown(request, access, field, listing, path)
    context |= {"style": style, "bar_state": ascii((stops, asked, style, bool(listing.chosen)))}
    return render(request, "browse/field.html", context)


@require_safe
@in_repository
def collection(request: HttpRequest, access: Access, path: str) -> HttpResponse:
    holding = collections.follow(access, path)
    if collections.has_moved(holding, path):
        return moved_to(request, collections.url(access, holding.collection.path))
    listing = listings.in_collection(access, holding, _wanted(request, access))
    inside = collections.children(access, holding.collection)
    context = _shown(request, access, fields.COLLECTION, listing, collections.url(access, holding.collection.path)) | {
        "holding": holding,
        "collection": holding.collection,
        "details": list(holding.collection.extra.items()),
        "above": collections.above(access, holding),
        "inside": pagination.page_of(inside, Wanted.parse({"page": request.GET.get("inside")}, COLLECTIONS_PER_PAGE)),
        "may_describe": collections.may_describe(access, holding.collection),
    }
    return render(request, "browse/collection.html", context)


@require_safe
@in_repository
def picture(request: HttpRequest, access: Access, id: str, number: int) -> HttpResponse:
    document = queries.readable(access, id)
    pictures = gallery.pictures(access, document)
    if not 1 <= number <= len(pictures):
        raise NotFound(_("This document has no such picture."))
    previous, following = gallery.turns(access, document, number)
    context = {"document": document, "picture": pictures[number - 1], "count": len(pictures)}
    return render(request, "browse/picture.html", context | {"previous": previous, "next": following})
