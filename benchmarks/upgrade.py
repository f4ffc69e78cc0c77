"""Upgrades a large site that the release made: how long it cannot serve, what follows, and what a kill loses."""

import hashlib
import sqlite3
import time
from collections import Counter
from contextlib import closing
from functools import cache, partial

from benchmarks import corpus
from benchmarks.measurements import Client, cpu_seconds, seconds, table
from benchmarks.sites import SEARCH, SLUG, Bench
from engines.analysis import tokens
from tests.site import Site

KILLED_AT = (0.3, 0.6)
"""Each start is killed after this share of the time that the whole upgrade took."""
_KEPT_TABLES = ("documents_document", "documents_collection", "documents_change", "accounts_user")
_REWRITTEN_COLUMNS = {"last_indexed", "last_login"}
_WORK_LEFT = {
    "The new index": f"SELECT 1 FROM search_index WHERE role = 'live' AND version != {tokens.VERSION}",
    "The browse lists": "SELECT 1 FROM main.browse_bookmark WHERE refiled IS NOT NULL OR rules = "
    "(SELECT rules FROM earlier.browse_bookmark)",
    "The sidecars": "SELECT 1 FROM preservation_ledger, documents_log WHERE written < head OR snapshot = ''",
}
"""Each query finds a row until that work is done."""
_PAUSE_SECONDS = 3


def from_release(bench: Bench) -> None:
    if bench.release is None:
        print("Left out: it needs --release.")
        return
    count, release = 100_000 // bench.shrink, bench.versions["The release"]
    original = release.of_size(count)
    columns = _columns(original)
    with release.copy(original, "before-upgrade") as site:
        rows_before, answers_before = _digest(site, columns), _answers(site.start())

    def outcome(site: Site) -> list[str]:
        checks = (_answers(site) == answers_before, _digest(site, columns) == rows_before)
        return ["yes" if holds else "NO" for holds in checks]

    with bench.copy(original, "upgrade") as site:
        down = seconds(partial(site.start, timeout=3600))
        results = [("Left alone", f"{down:.1f}", f"{cpu_seconds(site.server.pid):.1f}", *outcome(site))]
        _afterwards(site, original, answers_before)
    with bench.copy(original, "upgrade") as site:
        for share in KILLED_AT:
            process = site.spawn("serve", "--port", site.port)
            time.sleep(share * down)
            site.kill(process)
            done = _migrations(site) - _migrations(original)
            print(f"\nKilled after {share * down:.1f} s, with {done} migrations committed.")
        rest = seconds(partial(site.start, timeout=3600))
        results.append(("After those kills", f"{rest:.1f}", f"{cpu_seconds(site.server.pid):.1f}", *outcome(site)))
    header = (f"{count:,} records", "Until it serves, s", "CPU s", "The same totals at once", "The same rows")
    table(header, results)


def _afterwards(site: Site, original: Site, answers_before: dict[str, int]) -> None:
    """Times the work that goes on once the site serves, and asks the same questions again and again meanwhile."""
    started, cpu = time.perf_counter(), cpu_seconds(site.server.pid)
    finished: dict[str, float] = {}
    rounds, differing = 0, Counter[str]()
    while len(finished) < len(_WORK_LEFT):
        with _database(site) as database:
            database.execute("ATTACH ? AS earlier", [str(original.data / "pressmark.sqlite3")])
            for name, query in _WORK_LEFT.items():
                if not database.execute(query).fetchone():
                    finished.setdefault(name, time.perf_counter() - started)
        rounds += 1
        differing.update(name for name, total in _answers(site).items() if total != answers_before[name])
        time.sleep(_PAUSE_SECONDS)
    table(("Afterwards, in the background", "Done after, s"), [(name, f"{at:.0f}") for name, at in finished.items()])
    print(f"\nThat took {cpu_seconds(site.server.pid) - cpu:.0f} s of CPU time, with the answers.")
    print(f"{len(answers_before)} totals were each asked for {rounds} times.")
    print(f"How often one differed from the release's: {dict(differing) or 'never'}.")
    at_the_end = {name: total for name, total in _answers(site).items() if total != answers_before[name]}
    for name, total in at_the_end.items():
        print(f"At the end, {name} has {total:,}, and had {answers_before[name]:,}.")


def _answers(site: Site) -> dict[str, int]:
    """The totals of some searches and browse lists. It raises unless the main pages answer too."""
    client = Client(site.url)
    first = client.json(SEARCH)[1]
    document = f"d/{first['hits'][0]['id']}/"
    for address in ("/", *(f"/r/{SLUG}/{page}" for page in ("", "browse/title/", document))):
        client.get(address)
    totals = {"an empty search": first["total"]}
    totals |= {f"the search “{q}”": client.json(SEARCH, q=q)[1]["total"] for q in _queries()}
    record = next(each for each in corpus.records(10) if each["public"])
    for field, value in (("title", ""), ("year", record["year"]), ("author", record["authors"][0])):
        listing = client.json(f"/api/v1/repositories/{SLUG}/browse/{field}", value=value)[1]
        totals[f"the {field} list {value}".strip()] = listing["total"]
    return totals


@cache
def _queries() -> list[str]:
    return corpus.queries(10)["common word"]


def _database(site: Site) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(site.data / "pressmark.sqlite3", timeout=60))


def _columns(site: Site) -> dict[str, list[str]]:
    with _database(site) as database:
        described = {name: database.execute(f"PRAGMA table_info({name})").fetchall() for name in _KEPT_TABLES}
    return {name: [row[1] for row in rows if row[1] not in _REWRITTEN_COLUMNS] for name, rows in described.items()}


def _digest(site: Site, columns: dict[str, list[str]]) -> str:
    """Of every row, in the columns that the release had."""
    digest = hashlib.sha256()
    with _database(site) as database:
        for name, own in columns.items():
            quoted = ", ".join(f'"{column}"' for column in own)
            for row in database.execute(f"SELECT {quoted} FROM {name} ORDER BY id"):
                digest.update(ascii(row).encode())
    return digest.hexdigest()


def _migrations(site: Site) -> int:
    with _database(site) as database:
        return database.execute("SELECT COUNT(*) FROM django_migrations").fetchone()[0]
