"""Fetches documents and files, and authorises in the same step."""

import unicodedata
from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.common.errors import Forbidden, Gone, NotFound
from apps.documents import dois, ids, related
from apps.documents.models import Change, Document, File
from apps.repositories.models import ReviewStatus
from apps.repositories.policy import Access


class Withdrawn(Gone):
    """The document has left the public, and its address still shows its DOI, or its title and an admin's reason."""

    def __init__(self, title: str, reason: str, doi: str = "") -> None:
        self.title, self.reason, self.doi, self.doi_url = title or doi, reason, doi, dois.url(doi)
        super().__init__(_("“%(title)s” has been withdrawn. %(reason)s") % {"title": self.title, "reason": reason})


def _no_document() -> NotFound:
    return NotFound(_("There is no such document, or it is not open to you."))


def _fetch(access: Access, document_id: str) -> Document:
    document = related.with_ids([document_id]).get(document_id) if ids.is_id(document_id) else None
    if document is None or document.repository_id != access.repository.pk:
        raise _no_document()
    document.repository = access.repository
    return document


def viewable(access: Access, document_id: str, *, tell_gone: bool = False) -> Document:
    """With `tell_gone`, a document that was public when it was deleted, or has a tombstone or DOI, raises Gone."""
    document = _fetch(access, document_id)
    if access.may_view(document) or access.may_inspect(document):
        return document
    if tell_gone and access.may_enter and (document.tombstone or document.doi):
        notice = document.tombstone or {}
        raise Withdrawn(notice.get("title", ""), notice.get("reason", ""), document.doi)
    if tell_gone and access.may_enter and document.public and document.state != Document.State.LIVE:
        raise Gone(_("This document has been deleted."))
    raise _no_document()


def editable(access: Access, document_id: str) -> Document:
    require_editable(access, document := viewable(access, document_id))
    return document


def require_editable(access: Access, document: Document) -> None:
    if not access.may_edit(document):
        raise Forbidden(_why_not_editable(access, document))


def _why_not_editable(access: Access, document: Document) -> str:
    if access.may_review(document):
        return _("A reviewer may correct the record. To have the files changed, return the submission to its owner.")
    if access.needs_review and access.may_add and access.owns(document):
        if document.status == ReviewStatus.SUBMITTED:
            return _("This document is waiting for review, so it cannot be changed. Recall it first.")
        if document.status == ReviewStatus.DECLINED:
            return _("This document was declined, so it cannot be changed. You can still comment on it.")
        if document.is_accepted:
            return _("This document has been accepted, so only an admin can change it. Comment to ask for that.")
    return _("Only its owner or an admin may change this document.")


def correctable(access: Access, document_id: str) -> Document:
    """A document whose fields the caller may change, as its editor or as a reviewer."""
    require_correctable(access, document := viewable(access, document_id))
    return document


def require_correctable(access: Access, document: Document) -> None:
    if not access.may_correct(document):
        raise Forbidden(_why_not_editable(access, document))


def inspectable(access: Access, document_id: str) -> Document:
    """A document of which the caller may see everything: as its owner, an admin or a reviewer."""
    if not access.may_inspect(document := viewable(access, document_id)):
        raise Forbidden(_("Only its owner, the reviewers and the admins may see this."))
    return document


def trashed(access: Access, document_id: str) -> Document:
    if not access.may_restore(document := _fetch(access, document_id)):
        raise NotFound(_("There is no such document in your trash."))
    return document


def trash(access: Access) -> QuerySet[Document]:
    access.require_add()
    return Document.objects.filter(access.restorable()).for_display().order_by("-trashed", "-id")


def readable(access: Access, document_id: str) -> Document:
    """A document that its embargo does not close to the caller entirely. `access.readable_files` lists their files."""
    document = viewable(access, document_id)
    if not access.may_read(document) and not access.readable_files(document):
        raise _no_file(access, document)
    return document


def readable_file(access: Access, document_id: str, name: str) -> File:
    document = viewable(access, document_id)
    for file in access.readable_files(document):
        if file.name == unicodedata.normalize("NFC", name):
            return file
    raise _no_file(access, document)


def _no_file(access: Access, document: Document) -> NotFound:
    """The same answer for a file that is closed and for one that is absent, so that no name can be guessed."""
    if access.lacks_members_files(document):
        if access.actor is None:
            return NotFound(_("Some files of this document are for members. Sign in to read them."))
        return NotFound(_("Some files of this document are for members of this repository only."))
    if not access.may_read(document):
        return NotFound(
            _("The files of this document are under embargo until %(date)s.") % {"date": document.embargo_until}
        )
    return NotFound(_("This document has no such file."))


def current_file(document: Document, name: str) -> File:
    for file in document.current_files:
        if file.name == unicodedata.normalize("NFC", name):
            return file
    raise NotFound(_("This document has no such file."))


def earlier_files(access: Access, document: Document) -> list[File]:
    """Files that were replaced or removed, newest first. Only its owner, admins and reviewers know of them."""
    if not (access.may_follow(document) or access.may_review(document)):
        return []
    return list(document.files.exclude(superseded=None).order_by("-superseded", "-id"))


def earlier_file(access: Access, document: Document, file_id: int) -> File:
    for file in earlier_files(access, document):
        if file.pk == file_id:
            return file
    raise NotFound(_("This document has no such file."))


def history(access: Access, document_id: str) -> QuerySet[Change]:
    changes = inspectable(access, document_id).changes.exclude(kind__in=[Change.Kind.TEXT, Change.Kind.REVIEW])
    return changes.select_related("actor").order_by("-sequence")


def changed_since(document: Document, version: int) -> dict[str, list[Any]]:
    """Each field that has been edited since that version, as [then, now]."""
    edits = document.changes.filter(kind=Change.Kind.EDITED).order_by("-sequence")
    changed: dict[str, list[Any]] = {}
    for details in edits.values_list("details", flat=True)[: max(0, document.version - max(version, 0))]:
        for name, (before, after) in details.items():
            changed[name] = [before, changed[name][1] if name in changed else after]
    return changed


def holding_same_bytes(access: Access, checksums: Iterable[str], *, but: str = "") -> list[Document]:
    """Documents in which the caller may read a file with one of these checksums."""
    # Two steps, so that no database is tempted to start from the repository's documents.
    holders = list(
        File.objects.filter(sha256__in=list(checksums), superseded=None, size__gt=0).exclude(document=but)[:500]
    )
    documents = Document.objects.select_related("repository").in_bulk({file.document_id for file in holders})
    found = {file.document_id for file in holders if access.may_read(documents[file.document_id], file)}
    return [documents[pk] for pk in sorted(found)[:5]]
