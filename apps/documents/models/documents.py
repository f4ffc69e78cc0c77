"""Documents and the collections that hold them."""

from typing import TYPE_CHECKING, Self

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.functional import cached_property

from apps.common import addresses, versions
from apps.documents.ids import new_id
from apps.repositories import policy
from apps.repositories.models import DoiAgency, Repository, ReviewStatus

if TYPE_CHECKING:
    from apps.documents.models.files import File
    from apps.documents.people.identities import Credited


class Collection(models.Model):
    repository = models.ForeignKey(Repository, models.CASCADE, related_name="collections")
    parent = models.ForeignKey("self", models.CASCADE, null=True, related_name="children")
    path = models.CharField(max_length=600, help_text="The names from the top down, joined by /.")
    title = models.TextField(blank=True, help_text="A fuller name than the last part of the path.")
    description = models.TextField(blank=True)
    extra = models.JSONField(default=dict)
    position = models.IntegerField(null=True, help_text="Its place in its parent, where an order was given.")
    registerer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    sequence = models.BigIntegerField(default=0, help_text="Its latest entry in the change log.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["repository", "path"], name="one_collection_per_path")]

    def __str__(self) -> str:
        return self.title or self.name

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def version(self) -> int:
        return versions.of(self.pk, self.path, self.title, self.description, self.extra, self.position)


class DocumentQuerySet(models.QuerySet["Document"]):
    def for_display(self) -> Self:
        """With all that a page or the API shows, in two queries however many there are."""
        return self.select_related("repository", "registerer", "collection").prefetch_related("files")

    def for_lists(self, *more: str) -> Self:
        """With only the fields that the policy and a list of documents read, and any `more`. It halves the time."""
        guarded = ("repository", "registerer", "state", "status", "public", "embargo_until")
        shown = ("title", "authors", "category", "year", "description", "collection")
        return self.only(*guarded, *shown, *more).annotate(listed_in=models.F("collection__path"))


class Document(models.Model):
    class State(models.TextChoices):
        LIVE = policy.LIVE
        TRASHED = policy.TRASHED
        # An emptied row stays, so that its id is never reused and followers of the log learn that it went.
        PURGED = "purged"

    id = models.CharField(primary_key=True, max_length=16, default=new_id)
    repository = models.ForeignKey(Repository, models.PROTECT, related_name="documents", db_index=False)
    registerer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    state = models.CharField(max_length=7, choices=State, default=State.LIVE)
    public = models.BooleanField(default=False)
    embargo_until = models.DateField(null=True)
    private_by_default = models.BooleanField(
        default=False, db_default=False, help_text="Private only because its import was not told to publish."
    )
    trashed_by_import = models.BooleanField(
        default=False, db_default=False, help_text="Deleted only because it left the source that it came from."
    )
    status = models.CharField(
        max_length=9, choices=ReviewStatus, default=ReviewStatus.ACCEPTED.value, db_default=ReviewStatus.ACCEPTED.value
    )
    wants_public = models.BooleanField(default=False, db_default=False, help_text="The wish, until it is accepted.")
    waiting_since = models.DateTimeField(null=True, help_text="When it was submitted, or a correction was asked for.")
    catalogued = models.BooleanField(
        default=False, db_default=False, help_text="An import read its record from its file."
    )
    tombstone = models.JSONField(null=True, help_text="The `title` and `reason` that its address shows once withdrawn.")
    doi = models.CharField(
        max_length=100, blank=True, db_default="", default="", help_text="Assigned here. See `apps.documents.dois`."
    )
    doi_agency = models.CharField(max_length=8, choices=DoiAgency, blank=True, db_default="", default="")

    title = models.TextField()
    other_titles = models.JSONField(default=list)
    authors = models.JSONField(default=list)
    orcids = models.JSONField(default=list, help_text="Each is an author's name, a space and their ORCID iD.")
    category = models.CharField(max_length=100, blank=True)
    year = models.SmallIntegerField(null=True)
    date = models.CharField(max_length=10, blank=True)
    subject = models.TextField(blank=True)
    description = models.TextField(blank=True)
    comments = models.TextField(blank=True)
    keywords = models.JSONField(default=list)
    links = models.JSONField(default=list)
    language = models.CharField(max_length=100, blank=True)
    rights = models.TextField(blank=True)
    extra = models.JSONField(default=dict)
    collection = models.ForeignKey(Collection, models.SET_NULL, null=True, related_name="documents", db_index=False)
    position = models.IntegerField(null=True, help_text="Its place in its collection, where an order was given.")

    created = models.DateTimeField(default=timezone.now)
    modified = models.DateTimeField(default=timezone.now)
    version = models.PositiveIntegerField(default=1, help_text="Counts edits, so that a stale one can be refused.")
    trashed = models.DateTimeField(null=True)
    last_indexed = models.DateTimeField(null=True)

    # Kept by the change log; see apps.documents.log.
    sequence = models.BigIntegerField(default=0, help_text="Its latest entry in the change log.")
    narrowed = models.BigIntegerField(default=0, help_text="Its latest entry that took access or a file away.")
    announced = models.DateTimeField(null=True, help_text="When it last changed for the public; null if never public.")
    opens = models.DateField(null=True, db_index=True, help_text="The end of an embargo that is yet to be logged.")

    objects = DocumentQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["repository", "sequence"], name="document_by_sequence"),
            models.Index(fields=["created", "id"], name="document_by_created"),
            models.Index(fields=["repository", "narrowed"], name="document_by_narrowed"),
            models.Index(fields=["repository", "announced", "id"], name="document_by_announced"),
            # With these, a page of an OAI-PMH set or a collection's feed costs the same in a repository of any size.
            models.Index(fields=["collection", "announced", "id"], name="document_by_collection"),
            models.Index(fields=["repository", "category", "announced", "id"], name="document_by_category"),
            models.Index(
                fields=["repository", "public", "announced", "id"],
                condition=models.Q(public=False, announced__isnull=False),
                name="document_by_withdrawal",
            ),
            models.Index(fields=["repository", "state", "public", "registerer"], name="document_by_access"),
            models.Index(fields=["status", "repository", "state", "waiting_since", "id"], name="document_by_status"),
        ]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(public=False) | models.Q(status=ReviewStatus.ACCEPTED), name="public_if_accepted"
            )
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return addresses.document_route("document", self.repository.slug, self.pk)

    @property
    def collection_path(self) -> str:
        if "listed_in" in vars(self):  # `for_lists` fetched it with the row.
            return vars(self)["listed_in"] or ""
        return self.collection.path if self.collection else ""

    @property
    def open_extra(self) -> dict[str, list[str]]:
        """`extra` without the private fields. Pages and answers ask `Access.readable_extra` instead."""
        return policy.open_extra(self.repository, self.extra)

    @property
    def is_accepted(self) -> bool:
        return self.status == ReviewStatus.ACCEPTED

    @property
    def under_embargo(self) -> bool:
        return policy.under_embargo(self)

    @cached_property
    def current_files(self) -> list["File"]:
        return [file for file in self.files.all() if file.superseded is None]

    @cached_property
    def stored_credits(self) -> list["Credited"]:
        """Use `people.bylines.of`, which gives them by role and in order."""
        return [] if self._state.adding else self.credits.by_document().get(self.pk, [])
