"""Builds the sites that are measured, with Pressmark's own commands."""

import json
import os
import shlex
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import requests

from benchmarks import corpus
from benchmarks.measurements import peak_megabytes
from tests.site import Site
from tests.support import ROOT, eventually

SLUG, OWNER = "bench", "owner"
SEARCH = f"/api/v1/repositories/{SLUG}/documents"


@dataclass(frozen=True)
class Bench:
    folder: Path
    shrink: int
    release: Path | None = None
    """A checkout of an earlier release, to measure beside this one."""
    checkout: Path = ROOT
    """The code that runs the sites."""

    @property
    def versions(self) -> dict[str, "Bench"]:
        """This code, and then the release if one was given. Each keeps its sites in a folder of its own."""
        if self.release is None:
            return {"This code": self}
        return {"This code": self, "The release": Bench(self.folder / "release", self.shrink, checkout=self.release)}

    @property
    def records(self) -> int:
        return 102_400 // self.shrink

    @property
    def theses(self) -> int:
        return 2_000 // self.shrink

    def site(self, name: str, **settings: str) -> Site:
        site = Site(self.folder / name, **settings)
        site.env["PYTHONPATH"] = str(self.checkout)
        return site

    def fresh(self, name: str) -> Site:
        """With one repository, and nothing in it."""
        shutil.rmtree(self.folder / name, ignore_errors=True)
        site = self.site(name)
        site.run("migrate")  # Otherwise `Site` would copy in this code's tables, whichever code runs it.
        site.run("createrepo", SLUG)
        site.account(OWNER, SLUG)
        return site

    def copy(self, site: Site, name: str, **settings: str) -> Site:
        """Stored files are never changed in place, so the copy can share them."""
        shutil.rmtree(self.folder / name, ignore_errors=True)
        copy = self.site(name, **settings)
        shutil.copytree(site.data, copy.data, ignore=lambda at, _names: ["files"] if Path(at) == site.data else [])
        for folder, _folders, names in os.walk(site.data / "files"):
            (target := copy.data / Path(folder).relative_to(site.data)).mkdir()
            for name in names:
                os.link(f"{folder}/{name}", f"{target}/{name}")
        return copy

    def kept(self, name: str, build: Callable[[], object]) -> tuple[Site, Any]:
        """A site that is built once, and what its building measured."""
        noted = self.folder / name / "built.json"
        if not noted.exists():
            noted.write_text(json.dumps(build()))
        return self.site(name), json.loads(noted.read_text())

    def of_records(self) -> tuple[Site, Any]:
        def build() -> object:
            site = self.fresh("records")
            return ingest(site, corpus.write_sheet(site.folder / "0.csv", corpus.records(self.records)))

        return self.kept("records", build)

    def of_many_records(self) -> Site:
        """With each of the records of `of_records` nine times."""

        def build() -> None:
            site = self.copy(self.of_records()[0], "large")
            multiply = "from benchmarks.copies import multiply; multiply()"
            if site.spawn("shell", "--no-imports", "--command", multiply).wait():
                raise RuntimeError(site.log)

        site = self.kept("large", build)[0]
        site.run("migrate", "--skip-checks")  # Or the first command that is timed would do it.
        return site

    def of_size(self, count: int) -> Site:
        """With this many records."""

        def build() -> object:
            site = self.fresh(f"records-{count}")
            return ingest(site, corpus.write_sheet(site.folder / "0.csv", corpus.records(count)))

        return self.kept(f"records-{count}", build)[0]

    def of_small_files(self, count: int) -> Site:
        """With this many documents, each a short text file with a title, authors and a year."""

        def build() -> object:
            site = self.fresh(f"files-{count}")
            return ingest(site, corpus.write_files(site.folder / "source", count))

        return self.kept(f"files-{count}", build)[0]

    def of_theses(self) -> tuple[Site, Any]:
        def build() -> object:
            site = self.fresh("theses")
            (source := site.folder / "source").mkdir()
            for number in range(self.theses):
                (source / f"{number}.txt").write_text(corpus.thesis(number), encoding="utf-8")
            rows = (row | {"file": f"{row['id']}.txt"} for row in corpus.records(self.theses))
            return ingest(site, corpus.write_sheet(source / "list.csv", rows, "file"))

        return self.kept("theses", build)


def ingest(site: Site, source: Path) -> tuple[float, float]:
    """Seconds from the command's start until all is searchable, and its peak memory in MB."""
    started = time.perf_counter()
    process, ended = site.spawn("ingest", SLUG, source, "--owner", OWNER, "--public"), 0.0

    def is_running() -> bool:
        nonlocal ended
        try:
            process.wait(0.6)
        except subprocess.TimeoutExpired:
            return True
        ended = time.perf_counter()
        return False

    peak = peak_megabytes(process.pid, is_running)
    if process.returncode:
        raise RuntimeError(site.log)
    return ended - started, peak


def as_owner(site: Site) -> requests.Session:
    session = requests.Session()
    session.headers["Authorization"] = f"Bearer {site.run('token', OWNER).stdout.strip()}"
    return session


def wait_until_indexed(site: Site, owner: requests.Session) -> None:
    eventually(lambda: owner.get(site.api(SLUG, "status")).json()["engines"][0]["state"] == "ready", timeout=600)


@contextmanager
def servers(bench: Bench, *names: str) -> Iterator[dict[str, str]]:
    """Their addresses by name. They run with the JVM's own compiler and collector, and a heap of 2 GB."""
    command = [sys.executable, str(ROOT / "scripts" / "services")]
    env = os.environ | {"SERVICES_DIR": str(bench.folder / "servers"), "SERVICES_JAVA_OPTS": "-Xms2g -Xmx2g"}
    try:
        lines = subprocess.check_output([*command, "up", *names], env=env, text=True).splitlines()
        said = dict(shlex.split(line)[1].split("=", 1) for line in lines)
        yield {name: said[f"PRESSMARK_{name.upper()}_URL"] for name in names}
    finally:
        subprocess.call([*command, "down"], env=env)
        shutil.rmtree(bench.folder / "servers", ignore_errors=True)
