"""Works out from earlier imports what was erased, and what is private or deleted without anybody having chosen that."""

import hashlib
from typing import Any

from django.db import migrations

BATCH = 500


def backfill(apps: Any, schema_editor: Any) -> None:
    entries = apps.get_model("ingest", "Entry").objects
    closed = apps.get_model("documents", "Document").objects.exclude(state="live", public=True)
    stated, removed = set(), set()
    checksums: dict[str, set[str]] = {}
    for pk, state, marks, files in entries.values_list("document", "state", "fields", "files").iterator():
        if not marks.get("public", "~").startswith("~"):  # A value that was only implied starts with ~.
            stated.add(pk)
        if state == "removed":
            removed.add(pk)
        checksums.setdefault(pk, set()).update(checksum for checksum, _name in files)
    # Nothing is to be learnt of a public document that never had a file.
    document_ids = sorted({*closed.values_list("pk", flat=True), *(pk for pk, own in checksums.items() if own)})
    for start in range(0, len(document_ids), BATCH):
        batch = set(document_ids[start : start + BATCH])
        _mark_documents(apps, (checksums.keys() & batch) - stated, batch & removed)
        _remember_erased(apps, batch, checksums)
    # Each item is read once more, since more of what it may say about access is understood now.
    entries.filter(document__state="live").update(stamp="")


def _mark_documents(apps: Any, unstated: set[str], removed: set[str]) -> None:
    documents, changes = apps.get_model("documents", "Document").objects, apps.get_model("documents", "Change").objects
    edits = changes.filter(document__in=unstated, kind="edited").values_list("document", "details")
    by_default = unstated - {pk for pk, details in edits if "public" in details}
    documents.filter(pk__in=by_default, public=False).exclude(state="purged").update(private_by_default=True)

    # One that has been restored may have gone to the trash again by hand. An expiry from the trash has no actor.
    history = changes.filter(document__in=removed)
    by_hand = history.filter(kind="restored") | history.filter(kind="purged", actor__isnull=False)
    left_source = documents.filter(pk__in=removed - set(by_hand.values_list("document", flat=True)))
    left_source.exclude(state="live").exclude(state="purged", public=False).update(trashed_by_import=True)


def _remember_erased(apps: Any, batch: set[str], checksums: dict[str, set[str]]) -> None:
    """The entries of imports are the only place that still has the checksums of erased files."""
    erased, documents = apps.get_model("documents", "ErasedChecksum"), apps.get_model("documents", "Document").objects
    stored = set(
        apps.get_model("documents", "File").objects.filter(document__in=batch).values_list("document", "sha256")
    )
    rows = []
    standing = documents.filter(pk__in=batch).exclude(state="purged", trashed_by_import=True)
    for pk, repository, state in standing.values_list("pk", "repository", "state"):
        gone = [checksum for checksum in checksums.get(pk, ()) if (pk, checksum) not in stored]
        if state == "purged":
            gone.append(hashlib.sha256(f"document {pk}".encode()).hexdigest())
        rows += [erased(repository_id=repository, sha256=checksum) for checksum in gone]
    erased.objects.bulk_create(rows, batch_size=BATCH, ignore_conflicts=True)


class Migration(migrations.Migration):
    dependencies = [("documents", "0005_closed_bytes"), ("ingest", "0002_closed_bytes")]

    operations = [migrations.RunPython(backfill, migrations.RunPython.noop)]
