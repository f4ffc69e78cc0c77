"""`ingest --owner` takes any account, and warns of one that could not look after the documents."""

import pytest

from tests.ingest.samples import ingest, live, write


@pytest.mark.parametrize(
    ("owner", "warned"), [("outsider", True), ("reader", True), ("owner", False), ("superuser", False)]
)
def test_an_owner_who_may_not_deposit_is_warned_of(cast, tmp_path, owner, warned):
    status, said = ingest(write(tmp_path, {"tides.txt": "The tide turns."}), owner=owner)
    assert (status, f"pressmark grant {owner} open uadmin" in said) == (0, warned)
    assert [document.registerer.username for document in live().values()] == [owner]
