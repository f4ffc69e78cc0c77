"""An upgrade on SQLite is one transaction, and copies a table only where it must."""

import sqlite3
from contextlib import closing

import pytest
from django.db import IntegrityError, connection, models
from django.test.utils import isolate_apps

from apps.documents.models import Log

pytestmark = pytest.mark.sqlite

_DIE_AT_THE_LAST_MIGRATION = """
import os
from django.db.models.signals import post_migrate
from apps.common import schema
post_migrate.connect(lambda **_: os._exit(9), weak=False)
schema.ensure_current()
"""


def dump(site):
    with closing(sqlite3.connect(site.data / "pressmark.sqlite3")) as database:
        return list(database.iterdump())


@pytest.mark.process
def test_an_upgrade_that_is_killed_leaves_the_database_as_it_was(site):
    site.run("createrepo", "theses")
    site.run("migrate", "documents", "0008", "--skip-checks")
    before = dump(site)
    assert site.run("shell", "--command", _DIE_AT_THE_LAST_MIGRATION, check=False).returncode == 9
    assert dump(site) == before
    site.run("createrepo", "other")
    assert any('"doi_agency"' in line for line in set(dump(site)) - set(before))


@pytest.mark.django_db(transaction=True)
def test_an_upgrade_that_breaks_a_foreign_key_is_not_committed():
    with pytest.raises(IntegrityError, match="documents_log"), connection.migrating_as_one():
        Log.objects.create(repository_id=404)
    assert not Log.objects.exists()
    with pytest.raises(IntegrityError):
        Log.objects.create(repository_id=404)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("options", "is_copied"), [({"db_default": "it's 5%"}, False), ({"default": "it's 5%"}, True)])
@isolate_apps("apps.common")
def test_a_column_is_added_in_place_if_its_default_stays(options, is_copied):
    class Sample(models.Model):
        class Meta:
            app_label = "common"

    field = models.CharField(max_length=9, **options)
    with connection.schema_editor() as editor:
        editor.create_model(Sample)
    Sample.objects.create()
    field.contribute_to_class(Sample, "added")
    with connection.cursor() as cursor:
        where = "SELECT rootpage FROM sqlite_master WHERE name = 'common_sample'"
        place = cursor.execute(where).fetchone()
        with connection.schema_editor() as editor:
            editor.add_field(Sample, field)
        assert (cursor.execute(where).fetchone() != place) == is_copied
        assert cursor.execute("SELECT added FROM common_sample").fetchall() == [("it's 5%",)]
        cursor.execute("DROP TABLE common_sample")
