"""Repositories, their members, invitations and readers' preferences."""

import secrets
from dataclasses import asdict, dataclass
from typing import Any

from django.conf import settings
from django.db import models, transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.common import versions
from apps.common.addresses import route


class Role(models.TextChoices):
    USER = "user", _("Reader")
    UADMIN = "uadmin", _("Depositor")
    ADMIN = "admin", _("Admin")


class ReviewStatus(models.TextChoices):
    """Where a document stands in review. Only an accepted one can be public."""

    DRAFT = "draft", _("Draft")
    SUBMITTED = "submitted", _("Waiting for review")
    RETURNED = "returned", _("Returned for changes")
    ACCEPTED = "accepted", _("Accepted")
    DECLINED = "declined", _("Declined")


class DoiAgency(models.TextChoices):
    DATACITE = "datacite", "DataCite"
    JALC = "jalc", _("JaLC, through IRDB")


class FieldType(models.TextChoices):
    TEXT = "text", _("Text")
    DATE = "date", _("Date")
    CHOICE = "choice", _("One of a list")
    PERSON = "person", _("People's names")
    URL = "url", _("Web address")


@dataclass(frozen=True)
class ExtraField:
    """A metadata field that a repository adds. Its values are kept in a document's `extra`, under `name`."""

    name: str
    label: str
    browsable: bool = False
    type: str = FieldType.TEXT.value
    choices: tuple[str, ...] = ()
    default: str = ""
    help: str = ""
    required: bool = False
    facet: bool = False
    private: bool = False
    """Only those who may edit or review a document see its values. It is then neither browsable nor a facet."""

    def as_setting(self) -> dict[str, Any]:
        """Its entry in `Repository.fields`, without the rules that it does not use."""
        plain = asdict(ExtraField("", ""))
        rules = {name: value for name, value in asdict(self).items() if value != plain[name]}
        entry = {"name": self.name, "label": self.label, "browsable": self.browsable} | rules
        return entry | {"choices": list(self.choices)} if self.choices else entry


def default_categories() -> list[str]:
    return ["Thesis", "Paper", "Report", "Other"]


def default_columns() -> list[str]:
    return ["title", "authors", "category", "year"]


def default_engines() -> list[str]:
    return ["embedded"]


def new_uid() -> str:
    return secrets.token_hex(6)


class Repository(models.Model):
    slug = models.SlugField(max_length=50, unique=True)
    # Tells this repository from an earlier one of the same slug, whose change log counted differently.
    uid = models.CharField(max_length=12, default=new_uid, unique=True, editable=False)
    name = models.CharField(max_length=200)
    description = models.TextField(blank=True)
    about = models.TextField(blank=True, help_text="Its policy, for the About page.")
    contact = models.CharField(max_length=500, blank=True)
    members_only = models.BooleanField(default=False)
    review = models.BooleanField(default=False, db_default=False, help_text="Depositors' documents need acceptance.")
    agreement = models.TextField(blank=True, help_text="What a depositor accepts on submitting.")
    required = models.JSONField(default=list, help_text="The built-in fields that a submission needs.")
    doi = models.CharField(max_length=8, choices=DoiAgency, blank=True, db_default="", default="")
    doi_prefix = models.CharField(max_length=20, blank=True, db_default="", default="", help_text="For JaLC only.")
    institution_id = models.CharField(
        max_length=50, blank=True, db_default="", default="", help_text="Of the institution that grants its degrees."
    )
    quota_mb = models.PositiveIntegerField(null=True, help_text="The most that all of its files may take.")
    depositor_quota_mb = models.PositiveIntegerField(null=True, help_text="The same, for each depositor's documents.")
    categories = models.JSONField(default=default_categories)
    fields = models.JSONField(default=list, help_text="The extra fields, each as the attributes of an ExtraField.")
    private_fields = models.JSONField(
        default=list, help_text="The names of the private fields. One that is removed stays here, as its values stay."
    )
    columns = models.JSONField(default=default_columns)
    engines = models.JSONField(default=default_engines, help_text="The first is the default.")
    language = models.CharField(max_length=30, default="english", help_text="The stemming language.")
    navigation = models.JSONField(default=dict, help_text="Browsable field to 'letter' or 'value', where chosen.")
    colour = models.CharField(max_length=7, blank=True)
    logo_version = models.CharField(max_length=12, blank=True, help_text="Empty where there is no logo.")
    created = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        super().save(*args, **kwargs)
        transaction.on_commit(Revision.advance, robust=True)

    def get_absolute_url(self) -> str:
        return route("repository", self.slug)

    @property
    def version(self) -> int:
        """It changes with any setting, so a new setting needs no code to be guarded against stale saves."""
        return versions.of([getattr(self, field.attname) for field in self._meta.fields])

    @property
    def extra_fields(self) -> list[ExtraField]:
        return [ExtraField(**field | {"choices": tuple(field.get("choices", ()))}) for field in self.fields]

    @property
    def open_fields(self) -> list[ExtraField]:
        return [field for field in self.extra_fields if not field.private]


class Revision(models.Model):
    """One row, which counts the saves of all repositories. The worker watches it, and need not read their settings."""

    transient = True

    number = models.BigIntegerField(default=1)

    @classmethod
    def advance(cls) -> None:
        if not cls.objects.update(number=models.F("number") + 1):
            cls.objects.get_or_create(pk=1)


class Logo(models.Model):
    repository = models.OneToOneField(Repository, models.CASCADE, primary_key=True)
    png = models.BinaryField()


class Membership(models.Model):
    repository = models.ForeignKey(Repository, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=10, choices=Role)
    reviewer = models.BooleanField(default=False, db_default=False, help_text="Admins review without this flag.")
    provider = models.CharField(
        max_length=50, blank=True, db_default="", help_text="Whose sign-on rule gave it. Empty if given by hand."
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "repository"], name="one_role_per_repository")]

    @property
    def version(self) -> int:
        return versions.of([getattr(self, field.attname) for field in self._meta.fields])


class Invitation(models.Model):
    """A link that gives a role. A spent one is kept, so that whoever opens it can be told why it does not work."""

    repository = models.ForeignKey(Repository, models.CASCADE, related_name="invitations")
    role = models.CharField(max_length=10, choices=Role)
    note = models.CharField(max_length=254, blank=True, help_text="Whom it is for.")
    digest = models.CharField(max_length=64, unique=True)
    inviter = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    expires = models.DateTimeField()
    uses = models.PositiveIntegerField(default=1, db_default=1, help_text="How many people it admits in all.")
    used = models.PositiveIntegerField(default=0, db_default=0)
    withdrawn = models.BooleanField(default=False, db_default=False)


class Preference(models.Model):
    repository = models.ForeignKey(Repository, models.CASCADE, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    choices = models.JSONField(default=dict, help_text="Only what was chosen; the rest follows the repository.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "repository"], name="one_preference_per_repository")]
