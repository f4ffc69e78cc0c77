"""Two scripts that are started together in a fresh clone take turns to install."""

import runpy
import shutil
import subprocess
import sys

from tests.support import ROOT


def test_a_second_script_waits_until_the_first_has_installed(tmp_path):
    shutil.copy(ROOT / "scripts/bootstrap.py", tmp_path)
    command = [sys.executable, "-c", "import bootstrap; bootstrap.install('absent.txt')"]
    with runpy.run_path(tmp_path / "bootstrap.py")["one_at_a_time"]():
        second = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True)
        assert second.stderr.readline().startswith("Waiting for another script")
        assert second.poll() is None
    assert "absent.txt" in second.communicate()[1]
