"""Small indexes that nobody uses are closed, since each open one costs an idle site a thread."""

import psutil
import pytest

from engines.contract import Record, Request
from engines.embedded import EmbeddedEngine, snapshots
from engines.errors import IndexMissing
from engines.query.tree import Range
from engines.schema import Number
from tests.support import eventually

EVERYTHING = Request(Range(Number.SEQUENCE, 0))
NAMES = [f"index-{number}" for number in range(8)]


@pytest.fixture
def engine(tmp_path, monkeypatch):
    """It has searched each of its indexes in turn. Only the first is large."""
    for name, value in (("ALWAYS_OPEN", 2), ("UNUSED_SECONDS", 0.01), ("LARGE", 2)):
        monkeypatch.setattr(snapshots, name, value)
    made = EmbeddedEngine(tmp_path)
    for name in NAMES:
        made.create(name)
        made.write(name, [Record(1, 1), Record(2, 2)][: 2 if name == NAMES[0] else 1])
        made.search(name, EVERYTHING)
    eventually(lambda: sorted(made._snapshots.names()) == [NAMES[0], *NAMES[-2:]], timeout=10)
    return made


def test_a_closed_index_holds_no_file_and_opens_again(engine, tmp_path):
    def is_mapped():
        return any(each.path.startswith(str(tmp_path / NAMES[1])) for each in psutil.Process().memory_maps())

    eventually(lambda: not is_mapped(), timeout=10)
    assert [engine.search(name, EVERYTHING).total for name in NAMES] == [2, 1, 1, 1, 1, 1, 1, 1]


def test_damage_that_is_done_while_it_is_closed_is_noticed(engine, tmp_path):
    for path in (tmp_path / NAMES[1]).glob("*.idx"):
        path.write_bytes(b"\xff" + path.read_bytes()[1:])
    with pytest.raises(IndexMissing):
        engine.search(NAMES[1], EVERYTHING)
