"""The manual covers every setting, command and flag, and its links lead somewhere."""

import re

import pytest

from repo_core import environment
from tests.compatibility.surface import commands
from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_every_setting_has_its_row():
    rows = re.findall(r"^\| `PRESSMARK_(\w+)`", (ROOT / "docs/settings.md").read_text("utf-8"), re.MULTILINE)
    assert sorted(rows) == sorted(environment.DEFAULTS)


def test_every_command_has_its_row_with_every_flag():
    rows = re.findall(r"^\| `(\w+)(.*)", (ROOT / "docs/commands.md").read_text("utf-8"), re.MULTILINE)
    documented = {name: set(re.findall(r"--[\w-]+", usage.partition("`")[0])) for name, usage in rows}
    assert documented == {name: set(flags) for name, flags in commands().items()}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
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
