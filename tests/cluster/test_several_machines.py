"""Machines with a data folder each, on one PostgreSQL database, one bucket and a two-node SolrCloud."""

import itertools
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
import requests

from tests.cluster.own_servers import own_database, own_prefix, own_server
from tests.cluster.repository import Remote
from tests.engines.servers import with_options
from tests.site import Site
from tests.support import eventually

pytestmark = [pytest.mark.service, pytest.mark.process]

SECRET = "a secret key that all the machines of one test share"


@pytest.fixture
def machine(tmp_path):
    """Makes a machine on the test's database."""
    with ExitStack() as stack:
        shared = {
            "DATABASE_URL": stack.enter_context(own_database()),
            "STORAGE_URL": own_prefix(),
            "SECRET_KEY": SECRET,
        }
        yield lambda name, **settings: stack.enter_context(Site(tmp_path / name, **shared | settings))


@pytest.fixture
def cloud():
    with own_server("solrcloud") as server:
        yield server


def leading_node(cloud):
    first = cloud.url.split(",")[0]
    status = requests.get(f"{first}/admin/collections", {"action": "CLUSTERSTATUS"}).json()
    [collection] = status["cluster"]["collections"].values()
    replicas = collection["shards"]["shard1"]["replicas"].values()
    assert sorted(replica["base_url"] for replica in replicas) == sorted(cloud.url.split(","))
    if all(replica["state"] == "active" for replica in replicas):
        return next("node1" if replica["base_url"] == first else "node2" for replica in replicas if "leader" in replica)
    return None


def test_every_acknowledged_write_is_found_once_after_a_worker_and_a_solr_node_are_killed(cloud, machine):
    solr = with_options(cloud.url, timeout=60)
    webs = [machine(name, SOLR_URL=solr) for name in ("web1", "web2")]
    workers = [machine(name, SOLR_URL=solr) for name in ("worker1", "worker2")]
    with ThreadPoolExecutor() as pool:  # Together, so that both find the database empty and would migrate it.
        list(pool.map(lambda web: web.start("--workers", 1, "--no-worker"), webs))
    webs[0].run("createrepo", "theses", "--engines", "solr")
    admin = webs[0].account("admin", "theses")
    sites = [Remote(web, "theses", admin) for web in webs]
    doomed = workers[0].spawn("worker")
    acknowledged = [sites[0].add("heron first")]
    sites[1].await_hits("heron", acknowledged, engine="solr")
    workers[1].spawn("worker")
    finished, searches = threading.Event(), []

    def write():
        for number in range(1, 90):
            acknowledged.append(sites[number % 2].add(f"heron number{number}"))
            if finished.wait(0.1 + number / 100):
                break

    def read():
        for site in itertools.islice(itertools.cycle(sites), 2000):
            response = site.search("heron", per_page=1)
            searches.append((response.status_code, response.json().get("total", 0) > 0))
            if finished.wait(0.2):
                break

    def go_on():
        written, asked = len(acknowledged), len(searches)
        eventually(lambda: len(acknowledged) >= min(written + 8, 90) and len(searches) >= asked + 8)

    with ThreadPoolExecutor() as pool:
        running = [pool.submit(write), pool.submit(read)]
        try:
            go_on()
            leader = eventually(lambda: leading_node(cloud))
            workers[0].kill(doomed)
            cloud.kill(leader)
            go_on()
            late = len(acknowledged) - 1
            sites[0].await_hits(f"number{late}", [acknowledged[late]], engine="solr")
        finally:
            finished.set()
    for task in running:
        task.result()

    assert set(searches) == {(200, True)}
    for site in sites:
        site.await_hits("heron", acknowledged, engine="solr")
    assert requests.get(f"{webs[1].url}/r/theses/d/{acknowledged[0]}/text.txt").text == "heron first"

    # The node that was killed recovers all that it missed, and can then serve alone.
    cloud.start()
    cloud.kill(eventually(lambda: leading_node(cloud), timeout=180))
    sites[0].await_hits("heron", acknowledged, engine="solr")
    webs[1].run("verify")


def refusal(site):
    done = site.run("worker", check=False)
    assert done.returncode == 1
    [line] = done.stderr.splitlines()
    return line


def test_a_machine_that_cannot_work_with_a_running_one_is_refused_with_the_repair(machine):
    first = machine("first").start("--workers", 1)
    assert "PRESSMARK_SECRET_KEY" in refusal(machine("own-key", SECRET_KEY=""))
    assert "PRESSMARK_STORAGE_URL" in refusal(machine("own-files", STORAGE_URL=""))
    first.run("createrepo", "theses")
    line = refusal(machine("second"))
    assert "embedded engine" in line
    assert "theses" in line
    assert "PRESSMARK_" not in line

    first.kill()
    machine("moved", SECRET_KEY="").start("--workers", 1)


def test_a_repository_cannot_take_up_the_embedded_engine_once_the_site_spans_machines(machine):
    first = machine("first").start("--workers", 1)
    machine("second").start("--workers", 1)
    assert first.run("createrepo", "theses", "--engines", "embedded", check=False).returncode == 1
    assert "PRESSMARK_SOLR_URL" in first.run("createrepo", "theses", check=False).stderr


def test_a_wrong_bucket_and_a_bad_engine_url_are_refused_together(tmp_path):
    storage = own_prefix().replace("@pressmark/", "@no-such-bucket/")
    with Site(tmp_path, STORAGE_URL=storage, SOLR_URL="http://127.0.0.1:1/solr?replica=2") as site:
        line = refusal(site)
    assert "no-such-bucket" in line
    assert "PRESSMARK_SOLR_URL" in line


def test_a_database_that_cannot_hold_japanese_is_refused(tmp_path):
    latin = own_database(options="ENCODING LATIN1 LOCALE 'C' TEMPLATE template0")
    with latin as url, Site(tmp_path, DATABASE_URL=url) as site:
        assert "--encoding UTF8" in refusal(site)
