"""The default site under many readers and uploaders, single large uploads, and its memory after uploads."""

import itertools
import statistics
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import corpus
from benchmarks.measurements import Client, TurnedAway, megabytes, peak_megabytes, seconds, side_by_side, spread, table
from benchmarks.sites import SEARCH, SLUG, Bench, as_owner, wait_until_indexed
from benchmarks.vocabulary import SHARED
from tests.site import Site

READERS, UPLOADERS = 50, 4
LATE_PHRASE = "neuronal synaptic plasticity"


def under_load(bench: Bench) -> None:
    original, _built = bench.of_records()
    with bench.copy(original, "load") as site:
        start_up = seconds(site.start)
        queries = itertools.cycle([q for each in zip(*corpus.queries(300).values(), strict=False) for q in each])
        client, owner, numbers = Client(site.url), as_owner(site), itertools.count()
        for _ in range(300):
            client.get(f"/r/{SLUG}/", q=next(queries))
        at_rest, deadline = megabytes(site.server.pid), time.monotonic() + 60 / bench.shrink

        def reader() -> Callable[[], object]:
            own = Client(site.url)
            return lambda: own.get(f"/r/{SLUG}/", q=next(queries))

        def upload() -> None:
            file = ("thesis.txt", corpus.thesis(next(numbers), 2_000))
            owner.post(
                site.api(SLUG), data={"title": "Load", "public": "true"}, files={"file": file}
            ).raise_for_status()

        with ThreadPoolExecutor(READERS + UPLOADERS) as pool:
            running = [
                pool.submit(_repeat, work, deadline)
                for work in [reader() for _ in range(READERS)] + [upload] * UPLOADERS
            ]
            peak = peak_megabytes(site.server.pid, lambda: bool(wait(running, 2).not_done))
        outcomes = [each.result() for each in running]
        rows = []
        for name, group in ((f"{READERS} readers", outcomes[:READERS]), (f"{UPLOADERS} uploaders", outcomes[READERS:])):
            times = [each for own, _failed in group for each in own]
            failed = sum((own for _times, own in group), Counter[str]())
            rows.append((name, f"{len(times):,}", spread(times), failed["turned away"], failed["errors"]))
        table(("At once", "Answered", "Time, ms", "Turned away", "Errors"), rows)
        table(
            ("Start-up, s", "Memory after 300 searches, MB", "Peak under this load, MB", "“database is locked”"),
            [(f"{start_up:.1f}", f"{at_rest:.0f}", f"{peak:.0f}", site.log.count("database is locked"))],
        )
        _beside_costly_queries(site, queries)


def _repeat(work: Callable[[], object], deadline: float) -> tuple[list[float], Counter[str]]:
    times, failed = [], Counter[str]()
    while time.monotonic() < deadline:
        try:
            times.append(seconds(work) * 1000)
        except TurnedAway:
            failed["turned away"] += 1
            time.sleep(1)  # Asking again at once would measure refusals, as the part `crawlers` does.
        except (OSError, RuntimeError):
            failed["errors"] += 1
    return times, failed


def _beside_costly_queries(site: Site, queries: Iterator[str]) -> None:
    owner, reader, other = as_owner(site), Client(site.url), Client(site.url)
    wait_until_indexed(site, owner)
    costly = {
        "none": None,
        "one-letter prefixes": {"q": " ".join(f"{letter}*" for letter in "acdeimprst"), "match": "any"},
        "300 common words": {"q": " ".join(corpus.english().words[:300])[:2_000], "match": "any"},
        "page 800 of 100 hits": {
            "page": 800 * reader.json(SEARCH)[1]["total"] // 82_000,
            "per_page": 100,
            "sort": "title",
        },
    }
    rows, turns = [], itertools.count()

    def ask_afresh(asked: dict[str, Any]) -> None:
        """A bound that leaves nothing out, and differs each time, so that no remembered answer serves."""
        other.get(SEARCH, **asked, year_to=3_000 + next(turns))

    for name, asked in costly.items():
        deadline = time.monotonic() + 5
        with ThreadPoolExecutor(1) as pool:
            beside = asked and pool.submit(_repeat, partial(ask_afresh, asked), deadline)
            times, _failed = _repeat(lambda: reader.get(SEARCH, q=next(queries), per_page=10), deadline)
        rows.append((name, f"{statistics.median(beside.result()[0]):.0f}" if beside else "", spread(times)))
    table(("Costly query, repeated", "Its time, ms", "Another reader's search, ms"), rows)


def _thesis() -> tuple[str, bytes]:
    """The name and bytes of a file that has `LATE_PHRASE` near its end."""
    path = SHARED / "corpus/en-msc-protein-networks.pdf"
    if path.exists():
        return path.name, path.read_bytes()
    print("../shared/corpus is absent, so the thesis is plain text and not a PDF.")
    return "thesis.txt", f"{corpus.thesis(0)} {LATE_PHRASE}".encode()


def uploads(bench: Bench) -> None:
    with bench.fresh("uploads") as site:
        owner, client, delays = as_owner(site.start()), Client(site.url), []
        thesis = _thesis()
        for count in range(1, 6):
            owner.post(site.api(SLUG), data={"public": "true"}, files={"file": thesis})
            started = time.perf_counter()
            while client.json(SEARCH, q=f'"{LATE_PHRASE}"', per_page=1)[1]["total"] < count:
                time.sleep(0.05)
            delays.append(time.perf_counter() - started)
        table(
            ("A thesis is searchable after its upload, s", "The first on a new site, s"),
            [(f"{statistics.median(delays):.2f}", f"{delays[0]:.2f}")],
        )
        before, size = megabytes(site.server.pid), 2**30 // bench.shrink

        def round_trip() -> None:
            form = {"Content-Type": "multipart/form-data; boundary=edge"}
            with _form(site.folder / "form", size).open("rb") as body:
                url = owner.post(site.api(SLUG), data=body, headers=form).json()["files"][0]["url"]
            response = owner.get(url, stream=True)
            time.sleep(3)  # A slow reader must not make the server hold the file.
            if sum(map(len, response.iter_content(2**20))) != size:
                raise RuntimeError("The download was cut short.")

        with ThreadPoolExecutor(1) as pool:
            sending = pool.submit(round_trip)
            peak = peak_megabytes(site.server.pid, lambda: bool(wait([sending], 0.1).not_done))
            sending.result()
        table(("Upload and slow download, MB", "Memory rises by, MB"), [(f"{size / 1e6:,.0f}", f"{peak - before:.0f}")])


def memory_after_pdfs(bench: Bench) -> None:
    """Uploads every public PDF to a new site, one after another."""
    if not (paths := sorted(SHARED.glob("**/*.pdf"))):
        print("Left out: it needs the real PDFs in ../shared.")
        return
    side_by_side({name: _memory_after(version, paths) for name, version in bench.versions.items()})


def _memory_after(bench: Bench, paths: list[Path]) -> dict[str, float]:
    with bench.fresh("memory") as site:
        owner = as_owner(site.start())
        before = megabytes(site.server.pid)
        for path in paths:
            file = (path.name, path.read_bytes())
            owner.post(site.api(SLUG), data={"public": "true"}, files={"file": file}).raise_for_status()

        def is_reading() -> bool:
            time.sleep(0.2)
            documents = owner.get(site.api(SLUG), params={"per_page": 100}).json()["hits"]
            statuses = [file["text_status"] for each in documents for file in each["files"]]
            return len(documents) < len(paths) or "pending" in statuses

        peak = peak_megabytes(site.server.pid, is_reading)
        figures = {
            "Memory at the start, MB": before,
            "Its peak while the files are read, MB": peak,
            f"Just after {len(paths)} PDFs were read, MB": megabytes(site.server.pid),
        }
        time.sleep(30)
        return figures | {"30 seconds later, MB": megabytes(site.server.pid)}


def _form(path: Path, size: int) -> Path:
    with path.open("wb") as form:
        form.write(b'--edge\r\nContent-Disposition: form-data; name="file"; filename="large.bin"\r\n\r\n')
        form.seek(size, 1)
        form.write(b"\r\n--edge--\r\n")
    return path
