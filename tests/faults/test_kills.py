"""`kill -9` of the server, the worker and commands, in the middle of uploads, review, merges and DOI registration.

TEST_KILLS=200 is the long form. TEST_SEED varies it, and TEST_DATABASE runs it on PostgreSQL or MariaDB.
"""

import itertools
import math
import os
import random
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext, suppress

import psutil
import pytest

from tests import datacite as stand_in
from tests.cluster.own_servers import own_database
from tests.faults.forking_site import ForkingSite
from tests.faults.writers import Depositor, Publisher, Requests, Reviewer, body, every_hit, is_whole
from tests.ingest.samples import sidecar, write
from tests.support import eventually

pytestmark = pytest.mark.process

KILLS = int(os.environ.get("TEST_KILLS", "10"))
SEED = os.environ.get("TEST_SEED", "1")
SERVING = ("--no-worker", "--workers", 1)
# The server dies during each of these requests in turn.
AIMS = ("accept", "merge", "upload", "close", "submit", "publish", "merge", "return", "edit", "accept", "delete")


@pytest.fixture
def datacite():
    with stand_in.running() as service:
        yield service


@pytest.fixture
def site(tmp_path, datacite):
    kind = os.environ.get("TEST_DATABASE")
    with own_database(kind) if kind else nullcontext() as database:
        settings = {"DATABASE_URL": database} if database else {}
        with ForkingSite(tmp_path / "site", DATACITE_URL=datacite.url, **settings) as made:
            made.env["PRESSMARK_PUBLIC_URL"] = made.url
            yield made


class ServiceKiller:
    """Kills the server and the worker by turns, and starts each again."""

    def __init__(self, site, datacite, under_way, publisher):
        self.site, self.datacite, self.under_way, self.publisher = site, datacite, under_way, publisher
        self.dice, self.aims, self.worker = random.Random(SEED), itertools.cycle(AIMS), site.spawn("worker")

    def run(self, count):
        turns = (self.server, self.registering_worker, self.server, self.server, self.busy_worker, self.server)
        return [kill() for kill in itertools.islice(itertools.cycle(turns), count)]

    def server(self):
        # They are listed beforehand, since that takes longer than a request.
        children = psutil.Process(self.site.server.pid).children()
        time.sleep(self.under_way.wait_for(next(self.aims)) * self.dice.uniform(0.1, 0.9))
        for process in (*children, self.site.server):
            process.kill()
        self.site.server.wait()
        self.site.start(*SERVING)
        return "server"

    def busy_worker(self):
        time.sleep(self.dice.uniform(0, 1))
        self.site.kill(self.worker)
        self.worker = self.site.spawn("worker")
        return "worker"

    def registering_worker(self):
        """It dies as its request reaches DataCite, so it cannot know the outcome. Then that document is closed."""
        asked, is_taken = [], self.dice.random() < 0.7

        def interfere(doi, _xml):
            self.datacite.loses_answers = not asked and doi.partition("/")[2] in self.publisher.public
            if self.datacite.loses_answers:
                self.site.kill(self.worker)
                asked.append(doi)
                return None if is_taken else (503, "Not taken.")
            return None

        self.datacite.interfere = interfere
        self.publisher.set_public(eventually(lambda: asked, timeout=300)[0].partition("/")[2], False)
        self.worker = self.site.spawn("worker")
        return "worker, while registering"


class CommandKiller:
    """Kills commands by their CPU time, so that the kills are spread over their work however busy the machine is."""

    def __init__(self, site, folder):
        self.site, self.source, self.dice, self.imported = site, folder / "source", random.Random(SEED), set()
        self.commands = {
            "ingest": ("ingest", "theses", self.source, "--owner", "admin"),
            "reindex": ("reindex",),
            "backup": ("backup", folder / "site.tar"),
        }
        self.source.mkdir()
        self.takes = {}
        """The CPU seconds that each took when it last ran to its end."""
        for name in self.commands:
            self.run_for(name, math.inf)

    def run(self, count):
        return [self.kill(name) for name in itertools.islice(itertools.cycle(self.commands), count)]

    def kill(self, name):
        """A command that ends in time is run again."""
        while self.run_for(name, self.takes[name] * self.dice.uniform(0.2, 1.1)):
            pass
        return name

    def run_for(self, name, seconds):
        """Return whether it ended by itself."""
        if name == "ingest":
            self.imported |= (titles := {f"t{len(self.imported)}n{n}" for n in range(40)})
            write(self.source, {f"{each}.txt": body(each) for each in titles})
            write(self.source, {f"{each}.txt.metadata": sidecar(title=each) for each in titles})
        process, used = self.site.spawn(*self.commands[name]), 0
        with suppress(psutil.NoSuchProcess):
            while process.poll() is None and (used := sum(process.cpu_times()[:2])) < seconds:
                time.sleep(0.01)
        self.site.kill(process)
        assert process.poll() in (0, -9), self.site.log
        if process.returncode == 0:
            self.takes[name] = used
        return process.returncode == 0


def test_no_acknowledged_write_is_lost_or_doubled(site, datacite, tmp_path):
    site.run("createrepo", "theses")
    site.run("createrepo", "class", "--review")
    admin, student = site.account("admin", "theses", superuser=True), site.account("student", "class", "uadmin")
    commands, under_way, stopping = CommandKiller(site, tmp_path), Requests(), threading.Event()
    site.start(*SERVING)
    for slug in ("theses", "class"):
        admin.patch(site.api(slug, "").rstrip("/"), json={"doi": "datacite"}).raise_for_status()
    depositors = [Depositor(under_way, site.api("theses"), admin, name) for name in ("first", "second")]
    reviewer = Reviewer(under_way, site.api("class", ""), admin, student)
    publisher = Publisher(under_way, site.api("theses"), admin)
    services = ServiceKiller(site, datacite, under_way, publisher)

    with ThreadPoolExecutor(8) as pool:
        writing = [pool.submit(person.run, stopping) for person in (*depositors, reviewer, publisher)]
        try:
            of_commands = pool.submit(commands.run, KILLS * 3 // 10)
            killed = services.run(KILLS - KILLS * 3 // 10) + of_commands.result()
            eventually(lambda: all(each.deleted for each in depositors))
        finally:
            stopping.set()
            for each in writing:
                each.result()
    print(f"\nKilled: {dict(Counter(killed))}\nRequests that a kill cut short: {dict(Counter(under_way.cut_short))}")

    for command in commands.commands.values():
        site.run(*command)
    site.run("restore", tmp_path / "site.tar", "--check")
    for slug in ("theses", "class"):
        eventually(lambda slug=slug: admin.get(site.api(slug, "status")).json()["engines"][0]["state"] == "ready")
    hits = every_hit(site.api("theses"), admin, q="heron")
    found = {hit["title"]: hit for hit in hits}
    theses, handed_in = (every_hit(site.api(slug), admin) for slug in ("theses", "class"))
    assert len(found) == len(hits) == len([each for each in theses if not each["title"].startswith("Paper")])
    assert len({each["title"] for each in theses}) == len(theses)
    assert {title for title in found if not title.startswith(("first", "second"))} == commands.imported
    assert all(map(is_whole, hits))
    for depositor in depositors:
        depositor.check(found)
    reviewer.check()
    publisher.check(theses)
    check_dois(datacite, theses + handed_in)
    site.run("verify")
    # What unacknowledged uploads left is swept.
    kept = len(hits) + admin.get(site.api("theses", "trash")).json()["total"]
    eventually(lambda: len(list(site.data.glob("files/theses/documents/**/*.txt"))) == kept)
    assert "Traceback" not in site.log
    print(f"Checked: {len(theses + handed_in)} documents and {len(datacite.dois)} DOIs")


def check_dois(datacite, documents):
    """Each public document has one findable DOI, which leads to it. DataCite has no other that is findable."""
    given = [each["doi"] for each in documents if each["doi"]]
    assert len(set(given)) == len(given)
    wanted = {each["doi"]: each["url"] for each in documents if each["public"]}

    def findable():
        return {doi: each["url"] for doi, each in datacite.dois.copy().items() if each["state"] == "findable"}

    with suppress(AssertionError):  # The next line says what differs.
        eventually(lambda: findable() == wanted, timeout=60)
    assert findable() == wanted
    assert datacite.dois.keys() <= set(given)
