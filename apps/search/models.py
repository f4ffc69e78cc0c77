"""What search knows about its indexes. All of it is derived, and none of it belongs in a backup."""

from django.conf import settings
from django.db import models

from apps.documents.models import Document
from apps.repositories.models import Repository
from engines import registry
from engines.analysis import tokens
from engines.contract import Engine
from engines.first_schema import LAST_VERSION, FirstSchema


class Index(models.Model):
    """One repository's index on one engine."""

    class Role(models.TextChoices):
        LIVE = "live"
        BUILDING = "building"

    derived = True

    repository = models.ForeignKey(Repository, models.CASCADE, related_name="indexes")
    engine = models.CharField(max_length=30)
    name = models.CharField(max_length=150, unique=True)
    role = models.CharField(max_length=10, choices=Role, null=True, help_text="Null until it is dropped.")  # noqa: DJ001
    language = models.CharField(max_length=30)
    version = models.PositiveIntegerField(default=0, help_text="Of the analysis that built it.")
    cursor = models.BigIntegerField(default=0, help_text="It holds every document whose latest change is up to here.")
    settled = models.BigIntegerField(default=0, help_text="The cursor when it last had nothing left to do.")
    newest = models.BigIntegerField(default=0, help_text="The highest sequence among its records.")
    stamped = models.BigIntegerField(default=0, help_text="Documents up to here have had `last_indexed` set.")
    lost = models.BooleanField(default=False, help_text="It is gone, damaged, or older than it was left.")
    error = models.TextField(blank=True, help_text="Why the engine last failed; empty once it works again.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["repository", "engine", "role"], name="one_index_per_role")]

    @property
    def adapter(self) -> Engine:
        engine = registry.connect(self.engine, settings.ENGINES[self.engine])
        return FirstSchema(engine) if self.version <= LAST_VERSION else engine

    @property
    def is_usable(self) -> bool:
        return self.role == self.Role.LIVE and not self.lost

    def suits(self, repository: Repository) -> bool:
        return not self.lost and (self.version, self.language) == (tokens.VERSION, repository.language)

    def change(self, **values: object) -> None:
        """Save these fields alone: other processes change the others."""
        if any(getattr(self, name) != value for name, value in values.items()):
            Index.objects.filter(pk=self.pk).update(**values)
            for name, value in values.items():
                setattr(self, name, value)


class Entry(models.Model):
    """A document's number in every index, and the map that leads to its pages."""

    derived = True

    document = models.OneToOneField(Document, models.CASCADE, related_name="entry")
    mapped = models.CharField(max_length=32, blank=True, help_text="A fingerprint of the text and analysis mapped.")
    page_map = models.BinaryField(default=b"")
    pages = models.JSONField(default=list, help_text="The id of each page that the map counts.")


class PartialMap(models.Model):
    """Like an entry's map, for readers who may read only some of the document's files."""

    derived = True

    document = models.ForeignKey(Document, models.CASCADE, related_name="+")
    mapped = models.CharField(max_length=32, help_text="A fingerprint of the files, their text and the analysis.")
    page_map = models.BinaryField()
    pages = models.JSONField(help_text="The id of each page that the map counts.")


class Rejected(models.Model):
    """A document that an engine would not take. It is tried again when it changes, and by a rebuild."""

    derived = True

    index = models.ForeignKey(Index, models.CASCADE, related_name="rejected")
    document = models.ForeignKey(Document, models.CASCADE, related_name="+")
    reason = models.TextField()


class EmptySearch(models.Model):
    """What an index answers to a search with no words and no filters. See `index.empty_search`."""

    derived = True

    index = models.ForeignKey(Index, models.CASCADE, related_name="+", db_index=False)
    everything = models.BooleanField(help_text="For admins. Otherwise it is of the public documents.")
    cursor = models.BigIntegerField(help_text="The index's, when it gave this answer.")
    sizes = models.JSONField(help_text="The facets that were asked for, each with how many values.")
    total = models.BigIntegerField()
    ids = models.JSONField(help_text="The numbers of the newest documents.")
    facets = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["index", "everything"], name="one_empty_search_per_audience")]


class SiteIndex(models.Model):
    """One more index, of every repository together, for searches of the whole site."""

    derived = True

    engine = models.CharField(max_length=30)
    name = models.CharField(max_length=150, unique=True)
    version = models.PositiveIntegerField(help_text="Of the analysis that built it.")
    in_use = models.BooleanField(null=True, unique=True, default=True, help_text="Null until it is dropped.")
    error = models.TextField(blank=True, help_text="Why the engine last failed; empty once it works again.")

    @property
    def adapter(self) -> Engine:
        return registry.connect(self.engine, settings.ENGINES[self.engine])


class SitePart(models.Model):
    """How much of one repository the site's index holds. `cursor`, `settled` and `newest` are as on `Index`."""

    derived = True

    repository = models.OneToOneField(Repository, models.CASCADE, related_name="site_part")
    index = models.ForeignKey(SiteIndex, models.CASCADE, related_name="parts")
    language = models.CharField(max_length=30)
    generation = models.PositiveIntegerField(default=0, help_text="How often its filling has started again.")
    cursor = models.BigIntegerField(default=0)
    settled = models.BigIntegerField(default=0, help_text="0 until it has been filled, and can be searched.")
    newest = models.BigIntegerField(default=0)

    def stored(self, sequence: int) -> int:
        """The sequence as the index holds it. It rises with the generation, or a server would ignore the record."""
        return (self.generation << 40) + sequence
