"""Who is working on what. Deleting a lease frees everything that it held."""

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.repositories.models import Repository


class Lease(models.Model):
    """A running process's promise to finish what it has claimed, good for as long as it keeps renewing it."""

    transient = True

    id = models.CharField(primary_key=True, max_length=32)
    machine = models.CharField(max_length=255)
    pid = models.BigIntegerField()
    is_worker = models.BooleanField(default=False)
    expires = models.DateTimeField()


class Lock(models.Model):
    transient = True

    name = models.CharField(primary_key=True, max_length=200)
    lease = models.ForeignKey(Lease, models.CASCADE)


class Job(models.Model):
    """One-off work. If its worker dies another runs it again from the start, so its handler must allow that."""

    class State(models.TextChoices):
        OPEN = "open", _("In progress")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    transient = True

    kind = models.CharField(max_length=40)
    repository = models.ForeignKey(Repository, models.CASCADE, related_name="jobs")
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="+")
    arguments = models.JSONField(default=dict)
    state = models.CharField(max_length=10, choices=State, default=State.OPEN, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    done = models.BigIntegerField(default=0)
    total = models.BigIntegerField(null=True)
    result = models.JSONField(default=dict)
    error = models.TextField(blank=True)
    created = models.DateTimeField(default=timezone.now)
    finished = models.DateTimeField(null=True)
