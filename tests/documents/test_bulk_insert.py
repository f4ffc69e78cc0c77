"""A large batch, which is inserted with plain SQL, is stored as the ORM stores it."""

from apps.common.bulk_insert import BULK_ROWS, insert
from apps.documents.models import Document


def test_none_is_null_and_lists_are_json(cast):
    owned = {"repository": cast.open, "registerer": cast.access("owner").actor}
    insert([Document(title="T", keywords=["naïve"], **owned) for _ in range(BULK_ROWS)])
    rows = Document.objects.filter(tombstone__isnull=True).values_list("authors", "keywords", "extra")
    assert list(rows) == [([], ["naïve"], {})] * BULK_ROWS
