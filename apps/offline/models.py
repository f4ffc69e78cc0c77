"""The keys with which copies of a members-only repository ask for updates."""

from django.db import models
from django.utils import timezone
from django.utils.crypto import salted_hmac

from apps.common import secrets
from apps.repositories.models import Repository


class Key(models.Model):
    """Revoking a key deletes it."""

    repository = models.ForeignKey(Repository, models.CASCADE, related_name="offline_keys")
    name = models.CharField(max_length=100, help_text="Whose copies carry it.")
    salt = models.CharField(max_length=64, default=secrets.generate)
    created = models.DateTimeField(default=timezone.now)
    last_used = models.DateField(null=True)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["repository", "name"], name="one_offline_key_per_name")]

    @property
    def secret(self) -> str:
        """Derived, so that a later copy can carry the same key although the database alone does not give it away."""
        return salted_hmac("offline key", self.salt, algorithm="sha256").hexdigest()
