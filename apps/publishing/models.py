"""Monthly totals of views and downloads. Nothing here says who a reader was."""

from django.db import models

from apps.documents.models import Document
from apps.repositories.models import Repository


class MonthlyUsage(models.Model):
    repository = models.ForeignKey(Repository, models.CASCADE, related_name="+", db_index=False)
    month = models.DateField(help_text="Its first day.")
    views = models.BigIntegerField(default=0)
    downloads = models.BigIntegerField(default=0)

    class Meta:
        abstract = True


class DocumentUsage(MonthlyUsage):
    document = models.ForeignKey(Document, models.CASCADE, related_name="+", db_index=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["document", "month"], name="one_usage_per_document")]
        indexes = [models.Index(fields=["repository", "month", "downloads", "views"], name="usage_by_rank")]


class RepositoryUsage(MonthlyUsage):
    """The sum of a repository's DocumentUsage, so that its chart costs the same at any size."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["repository", "month"], name="one_usage_per_repository")]
