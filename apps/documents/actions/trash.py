"""Deletes documents: first to the trash, then for good."""

from datetime import timedelta

from django.utils import timezone

from apps.documents import closures, erased, log, metadata, queries, uploads
from apps.documents.actions.edit import current
from apps.documents.models import Change, Document
from apps.documents.people import linking
from apps.repositories.models import Repository
from apps.repositories.policy import Access

KEPT_FOR = timedelta(days=30)

# A harvester of one set must still hear that a record of that set has gone, and a page must still answer 410.
_KEPT_WHEN_PURGED = {"public", "category", "collection"}


def trash_document(
    access: Access, document_id: str, *, version: int | None = None, by_import: bool = False
) -> Document:
    """With `by_import`, the document has only left its source, and may return when that has it again."""
    with log.writing(access) as writer:
        document = current(queries.editable(access, document_id), version)
        document.state, document.trashed = Document.State.TRASHED, writer.now
        document.trashed_by_import = by_import
        writer.record(document, Change.Kind.TRASHED, narrows=True, withdraws=document.public)
        document.save()
    return document


def restore_document(access: Access, document_id: str, *, version: int | None = None) -> Document:
    with log.writing(access) as writer:
        document = current(queries.trashed(access, document_id), version)
        document.state, document.trashed = Document.State.LIVE, None
        document.trashed_by_import = False
        writer.record(document, Change.Kind.RESTORED)
        document.save()
    return document


def purge_document(access: Access, document_id: str, *, version: int | None = None) -> None:
    """Erase a trashed document's files, text, fields and history."""
    with log.writing(access) as writer:
        _purge(writer, current(queries.trashed(access, document_id), version), by_hand=True)
    uploads.sweep()


def purge_expired() -> bool:
    """Empty the trash of what has lain there for 30 days."""
    purged = False
    old = Document.objects.filter(trashed__lt=timezone.now() - KEPT_FOR).exclude(state=Document.State.PURGED)
    for repository in Repository.objects.filter(pk__in=old.values("repository")):
        access = Access.operator(repository)
        expired = old.filter(access.restorable())
        if expired.exists():
            with log.writing(access) as writer:
                for document in expired[:100]:
                    _purge(writer, document, by_hand=False)
            uploads.sweep()
            purged = True
    return purged


def _purge(writer: log.Writer, document: Document, *, by_hand: bool) -> None:
    _remember_checksums(writer.access.repository, document, by_hand=by_hand)
    uploads.discard(list(document.files.all()))
    document.changes.update(details={})
    linking.unlink(document)
    for name in metadata.CLEANERS.keys() - _KEPT_WHEN_PURGED:
        setattr(document, name, getattr(Document(), name))
    document.state, document.tombstone = Document.State.PURGED, None
    writer.record(document, Change.Kind.PURGED, narrows=True)
    document.save()


def _remember_checksums(repository: Repository, document: Document, *, by_hand: bool) -> None:
    """An open document that only left its source, and then expired in the trash, may be imported again."""
    is_closed = Document.objects.filter(closures.closed_documents(), pk=document.pk).exists()
    if by_hand or is_closed or document.under_embargo:
        document.trashed_by_import = False
        checksums = [erased.checksum_of_id(document.pk), *document.files.values_list("sha256", flat=True)]
    else:
        checksums = list(document.files.filter(closures.closed_files()).values_list("sha256", flat=True))
    erased.remember(repository, checksums)
