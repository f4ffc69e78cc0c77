"""The same work on a site of records and on one ten times its size."""

import json
import os
import re
import time
from collections.abc import Callable, Iterator

from benchmarks import corpus
from benchmarks.measurements import (
    Client,
    cpu_seconds_of_children,
    megabytes,
    ratio,
    seconds,
    side_by_side,
    spread,
    table,
)
from benchmarks.search import pressmark
from benchmarks.sites import SEARCH, SLUG, Bench, as_owner, ingest
from tests.site import Site

ROUNDS, WARM_UP = 30, 10
_HERE = f"/r/{SLUG}"
_TOKEN = re.compile(rb"<resumptionToken[^>]*>([^<]+)<")


def first_and_last_tenth(bench: Bench) -> None:
    """`ingest` of as many records into an empty site and into one that has nine times as many."""
    last = _ingest_last_tenth(bench)
    (bench.folder / "million/built.json").write_text(json.dumps(last))  # `ten_times` can use the site as it is now.
    first = _ingest_tenth(bench, bench.fresh("first-tenth"))
    side_by_side({f"The last tenth of {10 * bench.records:,}": last, "The first tenth": first})


def _ingest_last_tenth(bench: Bench) -> dict[str, float]:
    return _ingest_tenth(bench, bench.copy(bench.of_many_records(), "million"))


def _ingest_tenth(bench: Bench, site: Site) -> dict[str, float]:
    sheet = bench.folder / f"tenth-{bench.records}.csv"
    if not sheet.exists():
        corpus.write_sheet(sheet.with_suffix(".part"), corpus.records(bench.records, 9 * bench.records)).replace(sheet)
    os.sync()  # The import flushes the whole disk, and is not to pay for the making of the site.
    before = cpu_seconds_of_children()
    elapsed, peak = ingest(site, sheet)
    return {
        "Records a second": bench.records / elapsed,
        "Until searchable, s": elapsed,
        "CPU s": cpu_seconds_of_children() - before,
        "Peak memory, MB": peak,
    }


def ten_times(bench: Bench) -> None:
    small, large = bench.of_records()[0], bench.kept("million", lambda: _ingest_last_tenth(bench))[0]
    sizes = (f"{bench.records:,}", f"{10 * bench.records:,}")
    with bench.copy(small, "small") as small, large:
        _harvest(small.start())
        works = [dict(_works(site)) for site in (small, large.start())]
        rows = []
        for name in works[0]:
            few, many = zip(*([each[name](turn) for each in works] for turn in range(WARM_UP + ROUNDS)), strict=True)
            rows.append((name, spread(few[WARM_UP:]), spread(many[WARM_UP:]), ratio(many[WARM_UP:], few[WARM_UP:])))
        table(("Work", f"At {sizes[0]}, ms", f"At {sizes[1]}, ms", "Ratio"), rows)


def _works(site: Site) -> Iterator[tuple[str, Callable[[int], float]]]:
    client, search, owner = Client(site.url), pressmark(site), as_owner(site)
    for kind, queries in corpus.queries(WARM_UP + ROUNDS).items():
        yield f"Search: {kind}", lambda turn, queries=queries: search(queries[turn])[0]
    ids = [hit["id"] for hit in client.json(SEARCH, q="protein", per_page=WARM_UP + ROUNDS)[1]["hits"]]
    yield "Document page", lambda turn: client.get(f"{_HERE}/d/{ids[turn]}/")[0]
    pages = {
        "Home page": "/",
        "Search with no words": f"{_HERE}/",
        "Browse titles: first page": f"{_HERE}/browse/title/",
        "Browse titles: last page": f"{_HERE}/browse/title/?page=last",
        "Browse authors: last page": f"{_HERE}/browse/author/?page=last",
        "Feed": f"{_HERE}/feed.atom",
        "OAI-PMH page": f"{_HERE}/oai?verb=ListRecords&metadataPrefix=oai_dc",
    }
    for name, path in pages.items():
        yield name, lambda _turn, path=path: client.get(path)[0]

    def upload(turn: int) -> float:
        file = ("thesis.txt", corpus.thesis(turn, 2_000))
        elapsed = seconds(
            lambda: owner.post(site.api(SLUG), data={"title": "One"}, files={"file": file}).raise_for_status()
        )
        time.sleep(0.4)  # The worker's share of it is not to be counted against the next.
        return elapsed * 1000

    yield "One upload", upload


def _harvest(site: Site) -> None:
    client, pages = Client(site.url), []
    asked: dict[str, str] = {"metadataPrefix": "oai_dc"}
    while asked:
        elapsed, body = client.get(f"{_HERE}/oai", verb="ListRecords", **asked)
        pages.append((elapsed, body.count(b"<record>"), megabytes(site.server.pid) if len(pages) % 20 == 0 else 0))
        asked = {"resumptionToken": token[1].decode()} if (token := _TOKEN.search(body)) else {}
    halves = {"First half": pages[: len(pages) // 2], "Second half": pages[len(pages) // 2 :]}
    rows = []
    for name, half in halves.items():
        times, counts, memory = zip(*half, strict=True)
        rows.append((name, f"{sum(counts):,}", f"{sum(counts) * 1000 / sum(times):,.0f}", f"{max(memory):.0f}"))
    table(("A full harvest", "Records", "Records a second", "The site's memory, MB"), rows)
