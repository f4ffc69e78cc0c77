"""Prints nDCG@10 for each judged collection, engine and way of matching.

    python -m benchmarks.relevance [FOLDER...] [--engine embedded solr elasticsearch] [--match any auto] [--files]

Solr and Elasticsearch need PRESSMARK_SOLR_URL and PRESSMARK_ELASTICSEARCH_URL. All else is in a temporary folder.
"""

import argparse
import os
import tempfile
from pathlib import Path
from statistics import mean

import django

from benchmarks.relevance.judged import Judged, ndcg
from engines.registry import ADAPTERS

SHARED = Path(__file__).resolve().parents[3] / "shared" / "relevance"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", type=Path, nargs="*", help="Default: every collection in ../shared/relevance.")
    parser.add_argument("--engine", nargs="+", choices=ADAPTERS, default=["embedded"])
    parser.add_argument("--match", nargs="+", choices=["auto", "any", "all"], default=["auto"])
    parser.add_argument("--files", action="store_true", help="Deposit each text as a file, not as a description.")
    options = parser.parse_args()
    folders = options.folders or sorted(path.parent for path in SHARED.glob("*/qrels.tsv"))
    if not folders or not all((folder / "qrels.tsv").is_file() for folder in folders):
        parser.error("Name folders that hold docs.jsonl, queries.jsonl and qrels.tsv.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as data:
        os.environ.update(PRESSMARK_DATA=data, PRESSMARK_DATABASE_URL="", PRESSMARK_STORAGE_URL="")
        os.environ["DJANGO_SETTINGS_MODULE"] = "repo_core.settings"
        django.setup()
        measure(folders, options)


def measure(folders: list[Path], options: argparse.Namespace) -> None:
    from apps.common import schema
    from apps.common.errors import Invalid, Unavailable
    from benchmarks.relevance.site import Site, indexed

    schema.ensure_current()
    print(f"{'collection':16}{'documents':>10}{'queries':>9}  {'engine':15}{'match':7}nDCG@10")
    for number, judged in enumerate(map(Judged.read, folders)):
        try:
            site = Site(judged, f"judged-{number}", options.engine, as_files=options.files)
            with indexed(site.repository):
                for engine in options.engine:
                    for match in options.match:
                        rankings = {key: site.ranking(q, engine, match) for key, q in judged.queries.items()}
                        score = mean(ndcg(ranking, judged.grades[key]) for key, ranking in rankings.items())
                        sizes = f"{len(judged.documents):10,}{len(rankings):9,}"
                        print(f"{judged.name:16}{sizes}  {engine:15}{match:7}{score:.4f}", flush=True)
        except (Invalid, Unavailable) as error:
            raise SystemExit(f"{judged.name}: {error}") from error


if __name__ == "__main__":
    main()
