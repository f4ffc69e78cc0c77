"""More crawlers than the site can serve, while a depositor uploads and a reviewer opens the queue.

It runs on SQLite, and then on each database server that `scripts/services up` has started.
"""

import http.client
import itertools
import os
import random
import re
import shutil
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass
from urllib.parse import urlencode

import requests

from benchmarks import corpus
from benchmarks.measurements import Client, spread, table
from benchmarks.sites import OWNER, SEARCH, SLUG, Bench, as_owner, ingest, wait_until_indexed
from benchmarks.vocabulary import SHARED
from tests.cluster.own_servers import own_database
from tests.site import Site

DOCUMENTS, WAITING = 5_000, 20
CRAWLERS, SECONDS, WARM_UP = 160, 30, 8
PAUSE_SECONDS = 0.5
"""On average, between an answer and a crawler's next request. None of them heeds Retry-After."""

Addresses = dict[str, Callable[[random.Random], str]]
Work = dict[str, Callable[[], requests.Response]]


@dataclass(frozen=True)
class Answer:
    kind: str
    status: int
    """0 where none came."""
    milliseconds: float
    says_when_to_retry: bool = False

    @property
    def is_refusal(self) -> bool:
        return self.status in (429, 503) and self.says_when_to_retry


def overload(bench: Bench) -> None:
    servers = [kind for kind in ("postgres", "mariadb") if f"PRESSMARK_TEST_{kind.upper()}_URL" in os.environ]
    for kind in ("sqlite", *servers):
        shutil.rmtree(bench.folder / "crawlers", ignore_errors=True)
        with (
            nullcontext("") if kind == "sqlite" else own_database(kind) as url,
            bench.site("crawlers", DATABASE_URL=url) as site,
        ):
            print(f"\n{kind}:")
            _measure(site, *_filled(site, DOCUMENTS // bench.shrink))


def _filled(site: Site, count: int) -> tuple[Addresses, Work]:
    """Start the site with records, theses and a queue. Return what crawlers ask of it, and what members do."""
    site.run("createrepo", SLUG)
    site.run("createrepo", "class", "--review")
    site.account(OWNER, SLUG)
    student, reviewer = site.account("student", "class", "uadmin"), site.account("reviewer", "class")
    ingest(site, corpus.write_sheet(site.folder / "0.csv", corpus.records(count)))
    owner, thesis = as_owner(site.start()), corpus.thesis(0, 20_000)
    for number in range(WAITING):
        made = student.post(site.api("class"), json={"title": f"Thesis {number}"}).json()
        step = {"action": "submit", "agree": True}
        student.post(site.api("class", f"documents/{made['id']}/review"), json=step).raise_for_status()
    addresses = _addresses(site) | _pictures(site, owner)
    wait_until_indexed(site, owner)
    numbers = itertools.count()
    return addresses, {
        "A depositor's upload": lambda: student.post(
            site.api("class"), {"title": "Thesis"}, files={"file": ("thesis.txt", f"{next(numbers)} {thesis}")}
        ),
        "A reviewer's queue": lambda: reviewer.get(f"{site.url}/r/class/review/"),
    }


def _addresses(site: Site) -> Addresses:
    listed = Client(site.url).json(SEARCH, per_page=100)[1]
    last_page, words = max(12, listed["total"] // 20), corpus.english().words[:2_000]

    def stacked(dice: random.Random) -> str:
        hit = dice.choice(listed["hits"])
        facets = {"category": hit["category"], "keyword": hit["keywords"], "year_from": dice.randint(1000, 1990)}
        return f"/r/{SLUG}/?{urlencode(facets, doseq=True)}"

    return {
        "Deep pages": lambda dice: f"/r/{SLUG}/{dice.choice(['', 'browse/title/'])}?page={dice.randint(11, last_page)}",
        "Stacked facets": stacked,
        "Searches": lambda dice: f"/r/{SLUG}/?q={dice.choice(words)}",
        "Documents' pages": lambda dice: f"/r/{SLUG}/d/{dice.choice(listed['hits'])['id']}/?n={dice.random()}",
    }


def _pictures(site: Site, owner: requests.Session) -> Addresses:
    """Of any page of the real theses, most of which have not been drawn before."""
    if not (paths := sorted(SHARED.glob("theses/*.pdf"))):
        print("The viewer's pictures are left out: they need the real PDFs in ../shared.")
        return {}
    pictures = []
    for path in paths[:3]:
        made = owner.post(site.api(SLUG), {"public": "true"}, files={"file": (path.name, path.read_bytes())}).json()
        while (file := owner.get(f"{site.api(SLUG)}/{made['id']}").json()["files"][0])["text_status"] == "pending":
            time.sleep(0.2)
        viewer = re.findall(rf"/r/{SLUG}/d/{made['id']}/read/[0-9]+/", owner.get(made["url"]).text)[0]
        pictures += [f"{viewer}pictures/{page + 1}/{size}" for page in range(file["pages"]) for size in ("", "?large")]
    return {"The viewer's pictures": lambda dice: dice.choice(pictures)}


def _measure(site: Site, addresses: Addresses, work: Work) -> None:
    dice = random.Random(-1)
    for _ in range(WARM_UP):
        for address in addresses.values():
            requests.get(site.url + address(dice), timeout=60).raise_for_status()
    alone = [_timed(kind, send) for _ in range(10) for kind, send in work.items()]
    stopping = threading.Event()
    with ThreadPoolExecutor(CRAWLERS + len(work)) as pool:
        crawling = [pool.submit(_crawl, site, addresses, seed, stopping) for seed in range(CRAWLERS)]
        working = [pool.submit(_keep_working, kind, send, stopping) for kind, send in work.items()]
        try:
            time.sleep(SECONDS)
        finally:
            stopping.set()
    answers = defaultdict(list)
    for answer in (answer for each in crawling + working for answer in each.result()):
        answers[answer.kind].append(answer)
    table(
        (f"{CRAWLERS} crawlers for {SECONDS} s", "Requests", "Refused", "A refusal, ms", "An answer, ms", "Errors"),
        [_row_of_crawlers(kind, answers[kind]) for kind in addresses],
    )
    rows = []
    for kind in work:
        before = [answer for answer in alone if answer.kind == kind]
        errors = _errors([answer for answer in answers[kind] if answer.status not in (200, 201)])
        rows.append((kind, len(answers[kind]), _times(before), _times(answers[kind]), errors))
    table(("Signed in", "Requests", "Alone, ms", "Beside the crawlers, ms", "Errors"), rows)


def _row_of_crawlers(kind: str, answers: list[Answer]) -> tuple[object, ...]:
    refused, served = [each for each in answers if each.is_refusal], [each for each in answers if each.status == 200]
    errors = _errors([each for each in answers if each.status != 200 and not each.is_refusal])
    return kind, f"{len(answers):,}", f"{len(refused) / len(answers):.0%}", _times(refused), _times(served), errors


def _times(answers: list[Answer]) -> str:
    return spread([answer.milliseconds for answer in answers]) if len(answers) > 1 else ""


def _errors(failed: list[Answer]) -> str:
    counts = Counter(answer.status or "no answer" for answer in failed)
    return ", ".join(f"{count} × {status}" for status, count in counts.items()) or "0"


def _crawl(site: Site, addresses: Addresses, seed: int, stopping: threading.Event) -> list[Answer]:
    dice, connection, answers = random.Random(seed), Client(site.url).connection, []
    while not stopping.wait(dice.uniform(0, 2 * PAUSE_SECONDS)):
        kind, started = dice.choice(list(addresses)), time.perf_counter()
        try:
            connection.request("GET", addresses[kind](dice))
            response = connection.getresponse()
            response.read()
            status, says_when = response.status, "Retry-After" in response.headers
        except (OSError, http.client.HTTPException):
            connection.close()
            status, says_when = 0, False
        answers.append(Answer(kind, status, 1000 * (time.perf_counter() - started), says_when))
    connection.close()
    return answers


def _keep_working(kind: str, send: Callable[[], requests.Response], stopping: threading.Event) -> list[Answer]:
    answers = []
    while not stopping.wait(PAUSE_SECONDS):
        answers.append(_timed(kind, send))
    return answers


def _timed(kind: str, send: Callable[[], requests.Response]) -> Answer:
    started = time.perf_counter()
    try:
        status = send().status_code
    except requests.RequestException:
        status = 0
    return Answer(kind, status, 1000 * (time.perf_counter() - started))
