"""FAIR Signposting: typed links that lead a program from a document's page to its files and metadata."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest

from apps.common import addresses
from apps.common.addresses import document_route
from apps.documents.models import Document, File
from apps.publishing import records
from apps.publishing.citations import exports
from apps.publishing.records import Record
from apps.repositories.policy import Access

LINKSET = "application/linkset+json"

_LONGEST_HEADER = 2_500
"""nginx answers 502 when a response's headers outgrow 4 KB. The link set has the links that do not fit."""


@dataclass(frozen=True)
class Link:
    rel: str
    href: str
    type: str = ""

    def __str__(self) -> str:
        return f'<{self.href}>; rel="{self.rel}"' + (f'; type="{self.type}"' if self.type else "")


def of_page(access: Access, origin: str, record: Record) -> list[Link]:
    """Return the links of a document's page, the most important first, because a header may not hold them all."""
    slug = access.repository.slug
    return [
        _to_linkset(origin, slug, record.id),
        Link("cite-as", record.doi_url or record.url),
        Link("type", f"https://schema.org/{record.kind.schema_org}"),
        Link("type", "https://schema.org/AboutPage"),
        *(
            Link("describedby", origin + document_route("publishing:cite", slug, record.id, name), each.content_type)
            for name, each in exports.FORMATS.items()
        ),
        *([Link("license", record.licence_url)] if record.licence_url else []),
        *(Link("item", file.url, file.content_type) for file in record.files),
    ]


def document_links(request: HttpRequest, access: Access, document: Document) -> str:
    """The `Link` header of a document's page."""
    origin = addresses.origin(request)
    kept, room = [], _LONGEST_HEADER
    for written in map(str, of_page(access, origin, records.describe(document, origin))):
        if len(written) <= room:
            kept.append(written)
            room -= len(written) + 2
    return ", ".join(kept)


def file_links(request: HttpRequest, file: File) -> str:
    """The `Link` header of a download."""
    origin, document = addresses.origin(request), file.document
    back = _to_page(origin + document.get_absolute_url())
    return f"{back}, {_to_linkset(origin, document.repository.slug, document.pk)}"


def linkset(access: Access, origin: str, record: Record) -> dict[str, Any]:
    """Every link of a document, as RFC 9264 writes them."""
    of_files = [_anchored(file.url, [_to_page(record.url)]) for file in record.files]
    return {"linkset": [_anchored(record.url, of_page(access, origin, record)[1:]), *of_files]}


def _to_page(url: str) -> Link:
    return Link("collection", url, "text/html")


def _to_linkset(origin: str, slug: str, document_id: str) -> Link:
    return Link("linkset", origin + document_route("publishing:linkset", slug, document_id), LINKSET)


def _anchored(anchor: str, links: Iterable[Link]) -> dict[str, Any]:
    context: dict[str, Any] = {"anchor": anchor}
    for link in links:
        context.setdefault(link.rel, []).append({"href": link.href} | ({"type": link.type} if link.type else {}))
    return context
