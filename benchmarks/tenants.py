"""What a site of 200 repositories costs, beside a site of 2."""

import statistics
import time
from contextlib import ExitStack

from benchmarks import corpus
from benchmarks.measurements import Client, idle_shares, megabytes, side_by_side
from benchmarks.sites import OWNER, Bench
from tests.site import Site

MANY, FEW, RECORDS_EACH, TIMED = 200, 2, 10, 60
# One process runs all the commands, because starting one takes longer than they do.
_FILL = """
from django.core.management import call_command
for number in range({count}):
    call_command("createrepo", f"part-{{number}}")
    call_command("grant", "{owner}", f"part-{{number}}", "admin")
    call_command("ingest", f"part-{{number}}", "records.csv", "--owner", "{owner}", "--public")
"""


def _of_repositories(bench: Bench, count: int) -> Site:
    def build() -> object:
        site = bench.fresh(f"repositories-{count}")  # It has the first repository, which stays empty.
        corpus.write_sheet(site.folder / "records.csv", corpus.records(RECORDS_EACH))
        return site.run("shell", "--command", _FILL.format(count=count - 1, owner=OWNER)).returncode

    return bench.kept(f"repositories-{count}", build)[0]


def many_and_few(bench: Bench) -> None:
    for name, version in bench.versions.items():
        built = {count: _of_repositories(version, count) for count in (max(FEW + 1, MANY // bench.shrink), FEW)}
        with ExitStack() as stack:
            sites = {count: stack.enter_context(site).start() for count, site in built.items()}
            clients = [Client(site.url) for site in sites.values()]
            for client, count in zip(clients, sites, strict=True):
                # Every repository has been searched, and the smaller site as often as the larger.
                for number in range(max(sites)):
                    client.get(f"/r/part-{number % (count - 1)}/", q="the")
            times = [[client.get("/")[0] for client in clients] for _ in range(TIMED)]
            time.sleep(5)
            # One spell is too short for so small a share, as the system counts CPU time in hundredths of a second.
            spells = [idle_shares(*(site.server.pid for site in sites.values())) for _ in range(3)]
            shares = [statistics.mean(own) for own in zip(*spells, strict=True)]
            figures = {
                f"{count} repositories": {
                    "Idle, % of a core": share,
                    "Memory, MB": megabytes(site.server.pid),
                    "The home page, ms": statistics.median(own),
                }
                for (count, site), share, own in zip(sites.items(), shares, zip(*times, strict=True), strict=True)
            }
        print(f"\n{name}:")
        side_by_side(figures)
