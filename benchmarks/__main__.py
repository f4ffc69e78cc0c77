"""Measures Pressmark beside its peers, and prints the tables in Markdown.

    python -m benchmarks --data FOLDER [PART...] [--shrink N] [--release CHECKOUT]

The folder keeps the sites that are built, so a second run only measures. It needs `pip install -e ".[dev,benchmarks]"`,
Chromium, pdftotext and ../shared. Solr and Elasticsearch are started by scripts/services.
"""

import argparse
import signal
from pathlib import Path

from benchmarks import (
    collections,
    crawlers,
    imports,
    load,
    offline,
    pages,
    record_formats,
    review,
    scale,
    search,
    tenants,
    upgrade,
)
from benchmarks.sites import Bench

PARTS = {
    "files": imports.files,
    "pdfs": imports.pdfs,
    "ingest": imports.records,
    "formats": record_formats.beside_csv,
    "theses": search.theses,
    "records": search.records,
    "pages": pages.first_requests,
    "visitors": pages.many_visitors,
    "growth": pages.after_a_change,
    "repositories": tenants.many_and_few,
    "memory": load.memory_after_pdfs,
    "upgrade": upgrade.from_release,
    "load": load.under_load,
    "crawlers": crawlers.overload,
    "uploads": load.uploads,
    "collections": collections.moves,
    "review": review.queue,
    "offline": offline.copies,
    "million": scale.first_and_last_tenth,
    "scale": scale.ten_times,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of: {', '.join(PARTS)} (default: all)")
    parser.add_argument("--data", type=Path, required=True, help="needs 30 GB")
    parser.add_argument("--shrink", type=int, default=1, metavar="N", help="divide every size by N, for a quick try")
    parser.add_argument(
        "--release",
        type=lambda typed: Path(typed).resolve(),
        metavar="CHECKOUT",
        help="a checkout of an earlier release, to measure beside this code and to upgrade from",
    )
    options = parser.parse_args()
    if unknown := set(options.parts) - PARTS.keys():
        parser.error(f"There is no part named {unknown.pop()}.")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that its servers are stopped.
    for name in options.parts or PARTS:
        print(f"\n## {name}", flush=True)
        PARTS[name](Bench(options.data.resolve(), options.shrink, options.release))


main()
