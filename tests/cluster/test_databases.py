"""Text must mean the same on every database. TEST_DATABASE chooses the one that these run on."""

import pytest

from apps.documents.models import Document
from apps.jobs.models import Lease, Lock

LOOKALIKES = ["Rene", "rene", "René", "rene ", "はは", "ばば", "ハハ", "😀", "😁", "ss", "ß"]


@pytest.fixture
def names(db):
    lease = Lease.objects.create(id="test", machine="test", pid=1, expires="2100-01-01T00:00Z")
    Lock.objects.bulk_create(Lock(name=name, lease=lease) for name in LOOKALIKES)
    return Lock.objects.values_list("name", flat=True)


def test_keys_that_differ_only_in_case_accent_or_padding_stay_apart(names):
    assert [list(names.filter(name=name)) for name in LOOKALIKES] == [[name] for name in LOOKALIKES]


def test_a_lookup_that_ignores_case_does_so_and_heeds_accents(names):
    assert set(names.filter(name__iexact="RENE")) == {"Rene", "rene"}
    assert set(names.filter(name__icontains="ENE")) == {"Rene", "rene", "rene "}
    assert set(names.filter(name__istartswith="rEn")) == {"Rene", "rene", "René", "rene "}


def test_japanese_and_emoji_come_back_as_they_were_given(cast):
    given = {"title": "𠮷野家の研究 😀", "authors": ["山田 太郎", "René Doe", "Rene Doe"], "description": "髙い 🍣"}
    stored = Document.objects.get(pk=cast.add(**given).pk)
    assert {name: getattr(stored, name) for name in given} == given
