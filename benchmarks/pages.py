"""The pages that visitors load: one at a time, many at once, and just after a change."""

import statistics
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlencode

from benchmarks import corpus
from benchmarks.measurements import Client, cpu_seconds, side_by_side
from benchmarks.sites import SEARCH, SLUG, Bench, as_owner, wait_until_indexed
from tests.site import Site

DOCUMENTS, WARM_UP, TIMED = 5_000, 20, 100
VISITORS, TURNS, TURN_SECONDS = 16, 3, 2
CHANGES = 9


def _addresses(site: Site) -> dict[str, list[str]]:
    """By kind of page. None repeats, so no kept page can answer it."""
    count, client = WARM_UP + TIMED, Client(site.url)
    queries = [q for each in zip(*corpus.queries(count // 4).values(), strict=False) for q in each]
    listed = [hit for page in (1, 2) for hit in client.json(SEARCH, sort="title", per_page=100, page=page)[1]["hits"]]
    last_page = max(1, client.json(SEARCH)[1]["total"] // 20)
    return {
        "A results page": [f"/r/{SLUG}/?{urlencode({'q': q})}" for q in queries[:count]],
        "A document's page": [f"/r/{SLUG}/d/{hit['id']}/" for hit in listed[:count]],
        "A browse page": [f"/r/{SLUG}/browse/title/?page={page + 1}" for page in range(min(count, last_page))],
    }


def _started(bench: Bench, stack: ExitStack, build: Callable[[Bench, int], Site] = Bench.of_size) -> dict[str, Site]:
    """A running site for each version, with the same documents."""
    built = {name: build(version, DOCUMENTS // bench.shrink) for name, version in bench.versions.items()}
    return {name: stack.enter_context(site).start() for name, site in built.items()}


def first_requests(bench: Bench) -> None:
    """Each page is asked of each version in turn."""
    for heading, build in {"Records": Bench.of_size, "Short texts": Bench.of_small_files}.items():
        print(f"\n{heading}:")
        _first_requests(bench, build)


def _first_requests(bench: Bench, build: Callable[[Bench, int], Site]) -> None:
    with ExitStack() as stack:
        sites = _started(bench, stack, build)
        addresses = {name: _addresses(site) for name, site in sites.items()}
        clients = {name: Client(site.url) for name, site in sites.items()}
        figures: dict[str, dict[str, float]] = {name: {} for name in sites}
        for kind in addresses["This code"]:
            for name, client in clients.items():
                for address in addresses[name][kind][:WARM_UP]:
                    client.get(address)
            before = {name: cpu_seconds(site.server.pid) for name, site in sites.items()}
            turns = zip(*(addresses[name][kind][WARM_UP:] for name in sites), strict=True)
            times = [[clients[name].get(each)[0] for name, each in zip(sites, turn, strict=True)] for turn in turns]
            for name, own in zip(sites, zip(*times, strict=True), strict=False):
                spent = cpu_seconds(sites[name].server.pid) - before[name]
                figures[name] |= {f"{kind}, ms": statistics.median(own), f"{kind}, CPU ms": 1000 * spent / len(own)}
        side_by_side(figures)


def many_visitors(bench: Bench) -> None:
    """All ask for one page without pause, and send no validator."""
    address = f"/r/{SLUG}/?{urlencode({'q': corpus.queries(1)['common word'][0]})}"
    with ExitStack() as stack:
        sites = _started(bench, stack)
        turns = [[_pages_a_second(site, address) for site in sites.values()] for _ in range(TURNS)]
    label = f"{VISITORS} visitors on one results page, pages a second"
    rates = zip(sites, zip(*turns, strict=True), strict=True)
    side_by_side({name: {label: statistics.median(own)} for name, own in rates})


def _pages_a_second(site: Site, address: str) -> float:
    started = time.monotonic()

    def visit(_number: int) -> int:
        client, pages = Client(site.url), 0
        while time.monotonic() < started + TURN_SECONDS:
            client.get(address)
            pages += 1
        return pages

    with ThreadPoolExecutor(VISITORS) as pool:
        return sum(pool.map(visit, range(VISITORS))) / (time.monotonic() - started)


def after_a_change(bench: Bench) -> None:
    """The first request for the home page and for an empty search after a deposit, in a large and a small site."""
    for name, version in bench.versions.items():
        print(f"\n{name}:")
        sizes = (100_000 // bench.shrink, DOCUMENTS // bench.shrink)
        side_by_side({f"{size:,} records": _after_a_change(version, size) for size in sizes})


def _after_a_change(bench: Bench, size: int) -> dict[str, float]:
    addresses = {"The home page, ms": "/", "An empty search, ms": f"/r/{SLUG}/"}
    with bench.copy(bench.of_size(size), "changing") as site:
        owner, client, times = as_owner(site.start()), Client(site.url), []
        for number in range(CHANGES):
            owner.post(site.api(SLUG), data={"title": f"Change {number}", "public": "true"}).raise_for_status()
            wait_until_indexed(site, owner)
            time.sleep(0.5)  # The other followers finish meanwhile.
            times.append([client.get(address)[0] for address in addresses.values()])
    return {label: statistics.median(own) for label, own in zip(addresses, zip(*times, strict=True), strict=True)}
