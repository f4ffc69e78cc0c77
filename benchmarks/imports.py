"""`ingest` of records, of small files and of real PDFs, and a watched folder."""

import json
import shutil
import statistics
import subprocess
import time

from benchmarks import corpus
from benchmarks.measurements import Client, cpu_seconds_of_children, idle_shares, seconds, side_by_side, table
from benchmarks.sites import OWNER, SEARCH, SLUG, Bench, as_owner, ingest
from benchmarks.vocabulary import SHARED
from tests.site import Site
from tests.support import eventually


def files(bench: Bench) -> None:
    rows = []
    for count in (40_000 // bench.shrink, 10_000 // bench.shrink):
        site = bench.fresh("files")
        source = corpus.write_files(site.folder / "source", count)
        elapsed, peak = ingest(site, source)
        again = statistics.median(ingest(site, source)[0] for _ in range(3))
        rows.insert(0, (f"{count:,}", f"{elapsed:.1f}", f"{again:.2f}", f"{peak:.0f}"))
    table(("Files with sidecars", "Until searchable, s", "Unchanged rescan, s", "Peak memory, MB"), rows)
    with site:
        _watch(site)


def records(bench: Bench) -> None:
    """The CPU time of `ingest`, with its child processes. The versions take turns."""
    count = 10_000 // bench.shrink
    taken: dict[str, list[float]] = {name: [] for name in bench.versions}
    for _ in range(3):
        for name, version in bench.versions.items():
            site = version.fresh("ingest")
            source = corpus.write_sheet(site.folder / "0.csv", corpus.records(count))
            before = cpu_seconds_of_children()
            ingest(site, source)
            taken[name].append(cpu_seconds_of_children() - before)
    side_by_side(
        {name: {f"`ingest` of {count:,} records, CPU s": statistics.median(own)} for name, own in taken.items()}
    )


def _watch(site: Site) -> None:
    source, client = site.folder / "source", Client(site.start().url)
    owner = as_owner(site)
    [without] = idle_shares(site.server.pid)
    site.run("watch", SLUG, source, "--owner", OWNER, "--public")
    eventually(lambda: owner.get(site.api(SLUG, "watches")).json()[0]["scanned"])
    [watching], delays = idle_shares(site.server.pid), []
    for word in ("zzheron", "zzegret", "zzstork"):
        (source / f"{word}.txt").write_text(word)
        delays.append(
            seconds(lambda word=word: eventually(lambda: client.json(SEARCH, q=word, match="all")[1]["total"]))
        )
        time.sleep(3)
    table(
        ("Idle site, % of a core", "With the folder watched", "A new file is searchable after, s"),
        [(f"{without:.2f}", f"{watching:.2f}", f"{statistics.median(delays):.1f}")],
    )


def pdfs(bench: Bench) -> None:
    """The corpus's PDFs that have text, once and five times over."""
    if not (SHARED / "corpus").exists():
        print("Left out: it needs the real PDFs in ../shared/corpus.")
        return
    manifest = json.loads((SHARED / "corpus/manifest.json").read_text("utf-8"))
    names = [each["file"] for each in manifest if each["kind"] == "text" and each["file"].endswith(".pdf")]
    rows = []
    for copies in (1, 5):
        ours, theirs = [], []
        for _ in range(3):
            site = bench.fresh("pdfs")
            (source := site.folder / "source").mkdir()
            paths = [
                shutil.copy(SHARED / "corpus" / name, source / f"{copy} {name}")
                for copy in range(copies)
                for name in names
            ]
            ours.append(ingest(site, source)[0])
            theirs.append(
                sum(
                    seconds(lambda pdf=path: subprocess.run(["pdftotext", pdf, "-"], capture_output=True))
                    for path in paths
                )
            )
        one, other = statistics.median(ours), statistics.median(theirs)
        rows.append((len(paths), f"{one:.1f}", f"{other:.1f}", f"{one / other:.2f}"))
    table(("PDFs", "`ingest`, s", "`pdftotext`, s", "Ratio"), rows)
