"""A document's version as an ETag, by which a stale edit is refused."""

import re
from typing import Any

from django.http import HttpRequest, HttpResponse

from apps.documents import queries
from apps.documents.models import Document
from apps.repositories.policy import Access

CONDITIONAL: dict[str, Any] = {
    "parameters": [
        {
            "in": "header",
            "name": "If-Match",
            "schema": {"type": "string", "description": "The ETag that was read. If it is stale, nothing changes."},
        }
    ]
}
"""For `openapi_extra`."""


def stamp(response: HttpResponse, document: Document) -> None:
    response["ETag"] = f'"{document.version}"'


def expected(request: HttpRequest, access: Access, document_id: str) -> int | None:
    """The version that the action must find, or None if any will do."""
    if (header := request.headers.get("If-Match", "*").strip()) == "*":
        return None
    # A weak tag counts too: compression, here or in a proxy, weakens the one that was sent.
    tags = {re.sub('^(W/)?"(.*)"$', r"\2", tag.strip()) for tag in header.split(",")}
    version = queries.editable(access, document_id).version
    return version if str(version) in tags else 0
