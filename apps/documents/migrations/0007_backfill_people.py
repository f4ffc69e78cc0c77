"""Gives the documents of an earlier release their people."""

from typing import Any

from django.db import migrations

from apps.common.batches import batched
from apps.common.bulk_insert import insert

# These hold no model, and a site must get the codes that today's code looks for.
from apps.documents.people import identities

BATCH = 5_000


def backfill(apps: Any, schema_editor: Any) -> None:
    for repository_id in apps.get_model("repositories", "Repository").objects.values_list("pk", flat=True):
        documents = apps.get_model("documents", "Document").objects
        known: dict[str, tuple[int, str]] = {}
        settled: dict[str, str] = {}
        for ids in batched(sorted(documents.filter(repository=repository_id).values_list("pk", flat=True)), BATCH):
            rows = documents.filter(pk__in=ids).order_by("pk").values_list("pk", "authors", "extra")
            _link(apps, repository_id, rows, known, settled)


def _link(apps: Any, repository_id: int, rows: Any, known: dict[str, tuple[int, str]], settled: dict[str, str]) -> None:
    """`known` gives, by code, each person's id and name. `settled` gives the code of each name that has its own."""
    Person, Credit = apps.get_model("documents", "Person"), apps.get_model("documents", "Credit")
    named = [
        (pk, role, position, name)
        for pk, authors, extra in rows
        for role, names in (("author", authors), ("supervisor", extra.get("supervisor", ())))
        for position, name in enumerate(names)
    ]
    chosen, new = {}, {}
    for name in dict.fromkeys(name for *_rest, name in named):
        chosen[name] = code = settled.get(name) or identities.code_among(name, known)
        if name not in settled and code == identities.codes(name)[0]:
            settled[name] = code
        if code not in known:
            known[code], person = (0, name), identities.first_identity(name)
            parts = {part: getattr(person, part) for part in ("name", "family", "given", "is_organisation")}
            new[code] = Person(repository_id=repository_id, code=code, search=identities.search_text(person), **parts)
    insert(list(new.values()))
    for codes in batched(new, BATCH):
        for code, pk in Person.objects.filter(repository=repository_id, code__in=codes).values_list("code", "pk"):
            known[code] = (pk, known[code][1])
    insert(
        [
            Credit(document_id=pk, role=role, position=position, name=name, person_id=known[chosen[name]][0])
            for pk, role, position, name in named
        ]
    )


class Migration(migrations.Migration):
    dependencies = [("documents", "0006_people")]
    operations = [migrations.RunPython(backfill, migrations.RunPython.noop)]
