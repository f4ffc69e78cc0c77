"""A release's migrations, and the files that record what it offered and stored, never change."""

import shutil
import subprocess
import sys

import pytest

from tests.compatibility import frozen_files
from tests.support import ROOT

HERE = ROOT / "tests/compatibility"
# They are named, so that deleting a folder does not also delete its test.
RELEASES = sorted({"0.1.0", "0.2.0", *(folder.name for folder in HERE.glob("[0-9]*"))})


@pytest.mark.parametrize("version", RELEASES)
def test_the_files_of_a_release_are_as_they_were_released(version):
    assert frozen_files.differences(ROOT, version) == {}, "Restore them. To change a model, add a new migration."


def test_a_changed_removed_or_added_file_is_noticed(tmp_path):
    for folder in (HERE, *ROOT.glob("apps/*/migrations")):
        shutil.copytree(folder, tmp_path / folder.relative_to(ROOT))
    with (tmp_path / "apps/search/migrations/0001_initial.py").open("a") as migration:
        migration.write("\n")
    (tmp_path / "apps/search/migrations/0099_later.py").touch()
    (tmp_path / "tests/compatibility/0.1.0/surface.txt").rename(tmp_path / "tests/compatibility/0.1.0/other.txt")
    assert frozen_files.differences(tmp_path, "0.1.0") == {
        "apps/search/migrations/0001_initial.py": "changed",
        "tests/compatibility/0.1.0/surface.txt": "removed",
        "tests/compatibility/0.1.0/other.txt": "added",
    }


def test_a_version_is_frozen_only_once():
    again = "from tests.compatibility.freeze import freeze; freeze('0.1.0')"
    done = subprocess.run([sys.executable, "-c", again], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, "0.1.0 is already frozen" in done.stderr) == (1, True)
