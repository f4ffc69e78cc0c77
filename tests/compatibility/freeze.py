"""Freezes this version for later ones to be tested against: `python -m tests.compatibility.freeze`.

It writes a folder named after the version, with the public surface and an archive of a small site, whose key,
token and password are good for nothing else. Beside it go the version's Python names, enum values and checksums.
"""

import json
import os
import re
import shutil
import sys
import tarfile
import tempfile
from importlib.metadata import version
from pathlib import Path

import django

from tests.compatibility import frozen_files, reviewed_repository
from tests.site import Site
from tests.support import ROOT, eventually

ARCHIVE, SURFACE = "site.tar.xz", "surface.txt"
PYTHON_NAMES = Path(__file__).parent / "python"
ENUM_VALUES = Path(__file__).parent / "enums"


def fill(site):
    """Uses a little of everything that is stored."""
    from tests.ingest.samples import sidecar, write

    site.run("createrepo", "theses", "--name", "海洋学科", "--profile", "thesis")
    site.run("createrepo", "staff", "--members-only")
    admin, url = site.account("admin", "theses"), site.api("theses")
    site.start()

    def add(title, text, **fields):
        sent = {"title": title, "public": "true", **fields}
        return f"{url}/{admin.post(url, sent, files={'file': ('修士論文 é.txt', text)}).json()['id']}"

    described = {"authors": ["山田 太郎"], "date": "2014-03", "collection": "Notebooks/Book 1", "category": "Thesis"}
    tides = add("Tides", "first draft", extra='{"degree": ["MSc"]}', **described)
    admin.post(f"{tides}/files/修士論文 é.txt/replace", files={"file": ("修士論文 é.txt", "A heron wades. 干潟の研究")})
    add("Private", "heron", public="false")
    add("Embargoed", "heron", embargo_until="2999-01-01")
    withdrawn = add("Withdrawn", "heron")
    source = write(site.folder / "source", {"a.txt": "An imported heron", "a.txt.metadata": sidecar(title="Imported")})
    site.run("ingest", "theses", source, "--owner", "admin", "--public")
    admin.patch(site.api("theses", "preferences"), json={"per_page": 7})
    site.run("offline", "theses", site.folder / "stick")
    cursor = re.search(r'"cursor": ?"([^"]+)"', (site.folder / "stick/index.html").read_text("utf-8"))[1]
    admin.delete(withdrawn)
    add("Later", "egret")
    hits = eventually(
        lambda: (
            (found := admin.get(url).json()["hits"])
            and len(found) == 5
            and all(each["last_indexed"] for each in found)
            and found
        )
    )
    reviewed = reviewed_repository.fill(site, admin)
    site.stop()
    for command in (
        ("verify", "--repair"),
        ("backup", site.folder / "backup.tar"),
        ("export", "theses", site.folder / "export"),
    ):
        site.run(*command)
    return {
        "authorization": admin.headers["Authorization"],
        "documents": json.loads(json.dumps(hits).replace(site.url, "")),
        "withdrawn": withdrawn.rpartition("/")[2],
        "update request": f"/r/theses/offline/v1/changes?since={cursor}",
        "reviewed": reviewed,
    }


def write_lines(path, lines):
    path.write_text("".join(f"{line}\n" for line in sorted(set(lines))), encoding="utf-8", newline="\n")


def freeze(number):
    target = Path(__file__).parent / number
    if (target / ARCHIVE).exists():
        sys.exit(f"{number} is already frozen. Raise the version in pyproject.toml, then run scripts/test.")
    target.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder) / "site") as site:
        os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
        django.setup()
        from tests.compatibility.enum_values import enum_values
        from tests.compatibility.python_names import python_names
        from tests.compatibility.surface import surface

        write_lines(target / SURFACE, surface())
        write_lines(PYTHON_NAMES / f"{number}.txt", python_names(ROOT))
        write_lines(ENUM_VALUES / f"{number}.txt", enum_values())
        (site.folder / "facts.json").write_text(json.dumps(fill(site), indent=1))
        shutil.rmtree(site.data / "tmp")
        with tarfile.open(target / ARCHIVE, "w:xz") as archive:
            for name in ("data", "backup.tar", "export", "source", "closed", "facts.json"):
                archive.add(
                    site.folder / name,
                    name,
                    filter=lambda each: each.replace(uid=0, gid=0, uname="", gname="", deep=False),
                )
    frozen_files.write(ROOT, number)


if __name__ == "__main__":
    freeze(version("pressmark"))
