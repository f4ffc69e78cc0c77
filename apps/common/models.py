"""The servers and workers that share this database."""

from django.db import models


class Machine(models.Model):
    """What one running `serve` or `worker` says of its set-up, so that another can tell whether the two agree."""

    derived = True

    host = models.CharField(max_length=255)
    pid = models.BigIntegerField()
    folder = models.CharField(max_length=32, help_text="The id of its data folder.")
    secret = models.CharField(max_length=64, help_text="A keyed hash of its secret key.")
    bucket = models.TextField(help_text="Empty where files are kept in the data folder.")
    version = models.CharField(max_length=100)
    seen = models.DateTimeField()
