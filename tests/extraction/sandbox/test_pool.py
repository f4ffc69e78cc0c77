"""A file that hangs, exhausts or crashes its parser fails alone."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from apps.extraction.limits import MEGABYTE, Limits
from apps.extraction.sandbox.pool import Sandbox
from tests.extraction.sandbox import unruly
from tests.support import ROOT, eventually


@pytest.fixture
def orders(tmp_path):
    def orders(*texts):
        files = [(tmp_path / text.split()[0], "a.md") for text in texts]
        for (path, _), text in zip(files, texts, strict=True):
            path.write_text(text)
        return files

    return orders


def outcomes(files, **limits):
    return [
        result.reason or result.status for result in Sandbox(Limits(**limits), unruly.COMMAND).run("extract", files)
    ]


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_parser_that_never_returns_is_stopped(orders):
    assert outcomes(orders("spin"), page_seconds=1) == ["time"]


def test_a_parser_that_turns_pages_for_ever_is_stopped(orders):
    assert outcomes(orders("plod 100000"), file_seconds=1) == ["time"]


def test_a_long_file_may_outlast_the_cap_on_one_page(orders):
    sandbox = Sandbox(Limits(), unruly.COMMAND)
    list(sandbox.run("extract", orders("behave")))
    sandbox.limits = Limits(page_seconds=3)
    assert [result.status for result in sandbox.run("extract", orders("plod 70"))] == ["ok"]


@pytest.mark.parametrize("megabytes", [150, 900])
def test_a_parser_that_takes_too_much_memory_is_stopped(orders, megabytes):
    assert outcomes(orders(f"swell {megabytes * MEGABYTE}"), memory=120 * MEGABYTE) == ["memory"]


def test_a_crash_fails_one_file_of_a_batch(orders):
    assert outcomes(orders("before", "crash", "after")) == ["ok", "crashed", "ok"]


def test_a_child_is_reused_and_has_neither_django_nor_the_sites_secrets(orders, monkeypatch):
    monkeypatch.setenv("PRESSMARK_DATABASE_URL", "secret")
    sandbox = Sandbox(Limits(), unruly.COMMAND)
    (first,), (second,) = (list(sandbox.run("extract", orders("behave"))) for _ in range(2))
    assert first.pages == second.pages
    assert first.pages[0].split()[1:] == ["False", "None"]


def test_an_idle_child_exits_and_the_next_file_gets_a_new_one(orders):
    brief = "from apps.extraction.sandbox import messages; messages.IDLE_SECONDS = 1; import runpy; "
    sandbox = Sandbox(
        Limits(), [sys.executable, "-c", brief + f"runpy.run_path({unruly.__file__!r}, run_name='__main__')"]
    )
    (first,) = sandbox.run("extract", orders("behave"))
    eventually(lambda: not psutil.pid_exists(int(first.pages[0].split()[0])))
    assert [result.status for result in sandbox.run("extract", orders("behave"))] == ["ok"]


def test_a_hanging_file_delays_no_other(orders, tmp_path):
    sandbox = Sandbox(Limits(page_seconds=600), unruly.COMMAND)
    with ThreadPoolExecutor() as pool:
        hanging = pool.submit(list, sandbox.run("extract", orders(f"hang {tmp_path / 'go'}")))
        eventually((tmp_path / "hang.pid").exists)
        statuses = [result.status for result in sandbox.run("extract", orders("behave"))]
        still_hanging = hanging.running()
        (tmp_path / "go").touch()
    assert (statuses, still_hanging) == (["ok"], True)


def test_a_busy_child_exits_when_its_parent_is_killed(orders, tmp_path):
    ((path, _),) = orders("hang never")
    script = (
        "import pathlib, sys; from apps.extraction import limits; from apps.extraction.sandbox import pool; "
        "from tests.extraction.sandbox import unruly; "
        "box = pool.Sandbox(limits.RECOGNISING, unruly.COMMAND); "
        "list(box.run('extract', [(pathlib.Path(sys.argv[1]), 'a.md')]))"
    )
    with subprocess.Popen([sys.executable, "-c", script, str(path)], cwd=ROOT) as parent:
        pid = int(eventually(lambda: (note := tmp_path / "hang.pid").exists() and note.read_text()))
        parent.kill()
    assert eventually(lambda: gone(pid))


def test_idle_children_are_stopped_except_those_kept(orders):
    sandbox = Sandbox(Limits(), unruly.COMMAND)
    children = [sandbox._borrow() for _ in range(3)]
    for child in children:
        sandbox._give_back(child)
    sandbox.stop_idle(keep=1)
    eventually(lambda: sum(gone(child.process.pid) for child in children) == 2, timeout=10)
    assert [result.status for result in sandbox.run("extract", orders("behave"))] == ["ok"]
    sandbox.stop_idle(keep=0)
    eventually(lambda: all(gone(child.process.pid) for child in children), timeout=10)
