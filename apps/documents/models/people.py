"""The people of a repository, and the names on documents that point at them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import fields
from typing import Any, Self

from django.db import models
from django.urls import reverse

from apps.common import prepared, versions
from apps.common.prepared import Placeholder
from apps.documents.models.documents import Document
from apps.documents.people import identities
from apps.documents.people.identities import Credited, Identity
from apps.repositories.models import Repository

IDENTITY_FIELDS = tuple(field.name for field in fields(Identity))


class Person(models.Model):
    """`Identity` describes the columns. A row that is merged into another stays, so that its name leads there."""

    repository = models.ForeignKey(Repository, models.CASCADE, related_name="people", db_index=False)
    code = models.CharField(max_length=24, help_text="Of its name and qualifier; see `identities.codes`.")
    merged_into = models.ForeignKey("self", models.CASCADE, null=True, related_name="aliases")
    name = models.TextField()
    qualifier = models.CharField(max_length=110, blank=True)
    family = models.TextField(blank=True)
    given = models.TextField(blank=True)
    reading = models.TextField(blank=True)
    romanised = models.TextField(blank=True)
    orcid = models.CharField(max_length=19, blank=True, help_text="Given by an admin. One on a document is a Credit's.")
    is_organisation = models.BooleanField(default=False)
    other_names = models.TextField(blank=True)
    curated = models.BooleanField(default=False)
    search = models.TextField(help_text="See `identities.search_text`.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["repository", "code"], name="one_person_per_code")]

    def __str__(self) -> str:
        return self.label

    def get_absolute_url(self) -> str:
        return reverse("people:person", args=[self.repository.slug, self.pk])

    @classmethod
    def of(cls, repository_id: int, identity: Identity, *, code: str = "") -> Self:
        """A new person, unsaved."""
        person = cls(repository_id=repository_id)
        person.take(identity, code=code)
        return person

    def take(self, identity: Identity, *, code: str = "") -> None:
        for name in IDENTITY_FIELDS:
            setattr(self, name, getattr(identity, name))
        printed = f"{{{identity.name}}}" if identity.is_organisation else identity.name
        self.code = code or identities.codes(printed, identity.qualifier)[0]
        self.search = identities.search_text(identity)

    @property
    def identity(self) -> Identity:
        return Identity(**{name: getattr(self, name) for name in IDENTITY_FIELDS})

    @property
    def label(self) -> str:
        return self.identity.label

    @property
    def version(self) -> int:
        return versions.of(self.pk, [getattr(self, name) for name in IDENTITY_FIELDS])


_CREDIT_COLUMNS = (
    *("document", "role", "position", "name", "orcid", "person"),
    *(f"person__{name}" for name in IDENTITY_FIELDS),
)


def credits_of(document_ids: list[str]) -> dict[str, list[Credited]]:
    """By document, with their people, in one query."""
    return _by_document(_credit_rows(document_ids))


@prepared.rows
def _credit_rows(document_ids: Placeholder) -> models.QuerySet:
    return Credit.objects.filter(document__in=document_ids).values_list(*_CREDIT_COLUMNS)


def _by_document(rows: Iterable[tuple[Any, ...]]) -> dict[str, list[Credited]]:
    found = defaultdict(list)
    for document_id, role, position, name, orcid, person_id, *columns in rows:
        values = dict(zip(IDENTITY_FIELDS, columns, strict=True))
        # MariaDB gives these as 0 and 1.
        flags: dict[str, Any] = {name: bool(values[name]) for name in ("is_organisation", "curated")}
        found[document_id].append(Credited(role, position, name, orcid, person_id, Identity(**values | flags)))
    return dict(found)


class CreditQuerySet(models.QuerySet["Credit"]):
    def by_document(self) -> dict[str, list[Credited]]:
        """With their people, in one query."""
        return _by_document(self.values_list(*_CREDIT_COLUMNS))


class Credit(models.Model):
    document = models.ForeignKey(Document, models.CASCADE, related_name="credits")
    person = models.ForeignKey(Person, models.CASCADE, related_name="credits")
    role = models.CharField(max_length=10, help_text="`author` or `supervisor`.")
    position = models.PositiveIntegerField(help_text="Its place among the document's names in this role.")
    name = models.TextField(help_text="As the document prints it.")
    orcid = models.CharField(max_length=19, blank=True, help_text="As it was typed on the document.")

    objects = CreditQuerySet.as_manager()
