"""Searches for documents, and adds, reads, changes and deletes one."""

import datetime
from typing import Annotated, Any

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from ninja import Query, Router

from apps.api import forms, versions
from apps.api.auth import enter
from apps.api.schemas import search as shapes
from apps.api.schemas.base import Paging, Shape, Versioned, about, one_of, optional, text
from apps.api.schemas.documents import Document, DocumentFields, Mention, StoredDocument
from apps.browse import renamed
from apps.common.addresses import absolute
from apps.documents import models, queries
from apps.documents.actions import add, edit, trash, withdrawal
from apps.repositories import members, preferences
from apps.search import service as search_service
from apps.search.params import SearchParams

router = Router()
ALL = "repositories/{slug}/documents"
ONE = ALL + "/{id}"


class Owner(Versioned):
    registerer: str = about("The user name of a depositor or admin of the repository.")


class Withdrawal(Versioned):
    reason: Annotated[str, text(withdrawal.MAX_REASON)] = optional("With one, its page shows this and its title.")


class Change(Shape):
    kind: Annotated[str, one_of(models.Change.Kind.values)]
    time: datetime.datetime
    actor: str | None = about("Null for the worker and the command line.")
    details: dict[str, Any] = about("Each changed field, as `[before, after]`.")


class History(Shape):
    total: int
    items: list[Change]


@router.get(ALL, response=shapes.Results, openapi_extra=shapes.PARAMETERS, summary="Search")
def search(request: HttpRequest, slug: str) -> shapes.Results:
    """Full text and metadata together. Without `q` it lists all that the caller may see, newest first."""
    access = enter(request, slug)
    chosen = preferences.load(access, None)
    params = SearchParams.parse(request.GET, per_page=chosen.per_page, engine=chosen.engine)
    params = renamed.followed(access, params)
    return shapes.Results.of(request, access, params, search_service.search(access, params))


@router.post(ALL, response={201: StoredDocument}, openapi_extra=forms.DOCUMENT, summary="Add a document")
def create(request: HttpRequest, response: HttpResponse, slug: str) -> StoredDocument:
    """Only a title or a file is required. Give a list by repeating its name. It answers once all is durable."""
    access = enter(request, slug)
    access.require_add()
    document = add.add_document(access, *forms.document(request))
    versions.stamp(response, document)
    response["Location"] = absolute(request, reverse("api:document", args=[slug, document.pk]))
    return StoredDocument.with_duplicates(request, access, document)


@router.get(ONE, response=Document, url_name="document", summary="Read a document")
def read(request: HttpRequest, response: HttpResponse, slug: str, id: str) -> Document:
    access = enter(request, slug)
    versions.stamp(response, document := queries.viewable(access, id))
    return Document.of(request, access, document)


@router.patch(ONE, response=Document, openapi_extra=versions.CONDITIONAL, summary="Change a document")
def change(request: HttpRequest, response: HttpResponse, slug: str, id: str, fields: DocumentFields) -> Document:
    """Changes only the given fields, and null empties one. A whole document, as it was read, may be sent back."""
    access = enter(request, slug)
    document = edit.edit_document(
        access, id, fields.given(), version=versions.expected(request, access, id, fields.version)
    )
    versions.stamp(response, document)
    return Document.of(request, access, document)


@router.delete(ONE, response={204: None}, openapi_extra=versions.CONDITIONAL, summary="Move a document to the trash")
def delete(request: HttpRequest, slug: str, id: str) -> None:
    """It leaves every view at once, and can be restored for 30 days."""
    access = enter(request, slug)
    trash.trash_document(access, id, version=versions.expected(request, access, id))


@router.put(
    ONE + "/registerer",
    response=Document,
    openapi_extra=versions.CONDITIONAL,
    summary="Hand a document to another owner",
)
def hand_over(request: HttpRequest, response: HttpResponse, slug: str, id: str, owner: Owner) -> Document:
    """For admins."""
    access = enter(request, slug)
    queries.editable(access, id)
    user = members.account(access, owner.registerer, field="registerer")
    document = edit.hand_over(access, id, user, version=versions.expected(request, access, id, owner.version))
    versions.stamp(response, document)
    return Document.of(request, access, document)


@router.post(ONE + "/withdraw", response=Document, openapi_extra=versions.CONDITIONAL, summary="Withdraw a document")
def withdraw(request: HttpRequest, response: HttpResponse, slug: str, id: str, sent: Withdrawal) -> Document:
    """For admins. It becomes private. For one that is withdrawn already, this changes or removes the notice."""
    access = enter(request, slug)
    version = versions.expected(request, access, id, sent.version)
    versions.stamp(response, document := withdrawal.withdraw(access, id, sent.reason or "", version=version))
    return Document.of(request, access, document)


@router.get(ONE + "/history", response=History, summary="List a document's changes")
def history(request: HttpRequest, slug: str, id: str, paging: Query[Paging]) -> dict[str, Any]:
    """Newest first, for those who may edit it."""
    return paging.of(
        queries.history(enter(request, slug), id),
        lambda row: Change(kind=row.kind, time=row.time, actor=row.actor and row.actor.username, details=row.details),
    )


@router.get(ONE + "/duplicates", response=list[Mention], summary="List documents that hold the same files")
def duplicates(request: HttpRequest, slug: str, id: str) -> list[Mention]:
    """Up to five, among those whose files the caller may read."""
    access = enter(request, slug)
    return Mention.duplicates(request, access, queries.readable(access, id))
