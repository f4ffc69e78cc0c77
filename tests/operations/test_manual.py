"""The manual covers every setting, command and flag, and the links, paths and Python names in it exist."""

import re
import shlex
from importlib import import_module

import pytest

from repo_core import environment
from tests.compatibility.surface import commands
from tests.site import Site
from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
DETAILS = sorted((ROOT / "docs/details").glob("*.md"))


def test_every_setting_has_its_row():
    rows = re.findall(r"^\| `PRESSMARK_(\w+)`", (ROOT / "docs/settings.md").read_text("utf-8"), re.MULTILINE)
    assert sorted(rows) == sorted(environment.DEFAULTS)


def test_every_command_has_its_row_with_every_flag():
    rows = re.findall(r"^\| `(\w+)(.*)", (ROOT / "docs/commands.md").read_text("utf-8"), re.MULTILINE)
    documented = {name: set(re.findall(r"--[\w-]+", usage.partition("`")[0])) for name, usage in rows}
    assert documented == {name: set(flags) for name, flags in commands().items()}


@pytest.mark.parametrize("page", PAGES + DETAILS, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_to_pages_and_headings_that_exist(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"{page.name})" not in readme] == []


@pytest.mark.parametrize("page", PAGES + DETAILS, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_the_source_paths_that_a_page_names_exist(page):
    folders = "apps|benchmarks|deploy|docs|engines|repo_core|scripts|templates|tests"
    paths = re.findall(rf"`((?:{folders})/[\w./-]+)", page.read_text("utf-8"))
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_the_names_for_outside_use_exist():
    rows = re.findall(r"^\|[^|]+\| `([\w.]+)` \|(.+)", (ROOT / "docs/python.md").read_text("utf-8"), re.MULTILINE)
    names = [(module, name) for module, listed in rows for name in re.findall(r"`(\w+)`", listed)]
    assert ("engines.contract", "Engine") in names
    assert [(module, name) for module, name in names if not hasattr(import_module(module), name)] == []


def test_the_python_scripts_deposit_a_file_and_find_it(tmp_path):
    page = (ROOT / "docs/python.md").read_text("utf-8")
    deposit, find = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    site = Site(tmp_path)
    (tmp_path / "tides.txt").write_text("The tide turns late in an estuary.")
    site.run("createrepo", "theses")
    site.run("adduser", "alice")
    site.run("grant", "alice", "theses", "uadmin")

    def run(script):
        (tmp_path / "deposit.py").write_text(script)
        return site.run(*shlex.split(re.search("^pressmark (shell .*)", page, re.MULTILINE)[1])).stdout

    assert run(deposit).startswith("/r/theses/d/")
    assert run(find) == "Tides of the Inland Sea The tide turns late in an <mark>estuary</mark>.\n"
