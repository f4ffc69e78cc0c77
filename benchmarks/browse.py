"""Times browse pages in a small repository and one ten times its size, and what filing adds to an ingest.

    python -m benchmarks.browse --data FOLDER [--sizes 102400 1024000]

The folder is kept, so a second run only measures, and an interrupted one resumes. Times are CPU times.
"""

import argparse
import json
import os
import random
import statistics
import time
from collections.abc import Iterator
from itertools import accumulate, islice
from pathlib import Path
from typing import Any

CATEGORIES = ["Thesis"] * 6 + ["Paper", "Paper", "Report", "Other"]
JAPANESE = "量子 力学 海洋 都市 教育 歴史 経済 分析 構造 地域 社会 環境 言語 情報 制御 材料".split()  # noqa: SIM905
PAGES = {
    "titles, first page": "title/",
    "titles, middle page": "title/?page={middle}",
    "titles, last page": "title/?page=last",
    "titles under S, last page": "title/?letter=S&page=last",
    "authors, last page": "author/?page=last",
    "one year, last page": "year/?value=2014&page=last",
    "one category, last page": "category/?value=Thesis&page=last",
    "collections": "collection/",
    "one collection, last page": "collection/Faculty 1/Department 1/?page=last",
}


def records(seed: int, size: int) -> Iterator[dict[str, Any]]:
    """Zipfian words, two authors, three keywords and a nested collection. A tenth is Japanese, a fifth private."""
    dice = random.Random(0)
    words = ["".join(dice.choices("eeeaaoitttnnsssrhldcumfpgwybvk", k=dice.randint(3, 10))) for _ in range(30_000)]
    weights = list(accumulate(1 / rank for rank in range(1, len(words) + 1)))
    dice.seed(seed)
    while True:
        drawn = dice.choices(words, cum_weights=weights, k=11)
        people = [dice.randrange(size // 4) for _ in range(2)]
        yield {
            "title": "の".join(dice.sample(JAPANESE, 5)) if dice.random() < 0.1 else " ".join(drawn[:8]).capitalize(),
            "authors": [f"{words[each % 9973]}, {words[each // 9973]}".title() for each in people],
            "keywords": drawn[8:],
            "year": dice.randint(1990, 2025),
            "category": dice.choice(CATEGORIES),
            "collection": f"Faculty {dice.randrange(8)}/Department {dice.randrange(8)}",
            "public": dice.random() < 0.8,
        }


def fill(access: Any, size: int) -> None:
    """Copies rows in, with no history, since only the follower and the pages are under test."""
    from django.db import connection

    from apps.documents import ids, log
    from apps.documents.actions import collections
    from apps.documents.models import Document, Log

    blank = Document(repository=access.repository, registerer=access.actor)
    row = {f.column: f.get_db_prep_save(getattr(blank, f.attname), connection) for f in Document._meta.concrete_fields}
    statement = f"INSERT INTO {Document._meta.db_table} ({', '.join(row)}) VALUES ({', '.join(['%s'] * len(row))})"
    source = records(head := log.head(access.repository), size)
    while (missing := size - access.repository.documents.count()) > 0:
        batch = list(islice(source, min(missing, 50_000)))
        with log.writing(access) as writer:
            homes, head = collections.ensure(writer, {each["collection"] for each in batch}), writer.head
        with log.writing(access), connection.cursor() as cursor:
            for each in batch:
                each |= {name: json.dumps(each[name]) for name in ("authors", "keywords")}
                each |= {"id": ids.new_id(), "collection_id": homes[each.pop("collection")].pk}
                each["sequence"] = head = head + 1
            cursor.executemany(statement, [tuple((row | each).values()) for each in batch])
            Log.objects.filter(pk=access.repository.pk).update(head=head)


def build(size: int) -> Any:
    from apps.accounts.models import User
    from apps.browse import following
    from apps.repositories.models import Repository
    from apps.repositories.policy import Access

    repository = Repository.objects.get_or_create(slug=f"size-{size}", defaults={"name": f"{size:,} records"})[0]
    owner = User.objects.get_or_create(username="depositor")[0]
    repository.memberships.get_or_create(user=owner, role="uadmin")
    fill(access := Access.of(owner, repository), size)
    following.catch_up(repository)
    return access


def time_filing(access: Any, size: int) -> tuple[float, float]:
    """Milliseconds to add 1,000 records through the write path, and then to file them."""
    from apps.browse import following
    from apps.documents import log
    from apps.documents.actions import add

    source, adding, filing = records(log.head(access.repository), size), [], []
    for _batch in range(3):
        batch = list(islice(source, following.BATCH))
        start = time.process_time()
        add.add_documents(access, [add.draft(access, each) for each in batch])
        middle = time.process_time()
        following.catch_up(access.repository)
        adding.append(middle - start)
        filing.append(time.process_time() - middle)
    return statistics.median(adding) * 1e6 / following.BATCH, statistics.median(filing) * 1e6 / following.BATCH


def time_pages(accesses: dict[int, Any], signed_in: bool) -> None:
    from django.db import connection
    from django.test import Client
    from django.test.utils import CaptureQueriesContext

    client = Client(headers={"host": "127.0.0.1"})
    if signed_in:
        client.force_login(accesses[min(accesses)].actor, "django.contrib.auth.backends.ModelBackend")
    for name, path in PAGES.items():
        urls = [f"/r/size-{size}/browse/{path.format(middle=size // 50)}" for size in accesses]
        times: dict[str, list[float]] = {url: [] for url in urls}
        for url in urls * 15:
            start = time.process_time()
            response = client.get(url)
            times[url].append((time.process_time() - start) * 1000)
            assert response.status_code == 200, url
            assert b"Nothing to show" not in response.content, url
        with CaptureQueriesContext(connection) as queries:
            client.get(urls[-1])
        small, large = (statistics.median(times[url]) for url in urls)
        print(f"  {name:28}{small:8.1f} ms{large:8.1f} ms{large / small:7.2f} ×{len(queries):4} queries")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--sizes", type=int, nargs=2, default=[102_400, 1_024_000])
    options = parser.parse_args()
    os.environ.update(PRESSMARK_DATA=str(options.data), DJANGO_SETTINGS_MODULE="repo_core.settings")
    import django

    django.setup()
    from apps.common import schema

    schema.ensure_current()
    accesses = {size: build(size) for size in options.sizes}
    for size, access in accesses.items():
        adding, filing = time_filing(access, size)
        print(f"1,000 records at {size:,}: added in {adding:.0f} ms, filed in {filing:.0f} ms")
    for who in ("Visitor", "Depositor"):
        print(f"{who}, at {options.sizes[0]:,} and {options.sizes[1]:,}:")
        time_pages(accesses, who == "Depositor")


if __name__ == "__main__":
    main()
