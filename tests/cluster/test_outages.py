"""A running site while its real engine is down, hanging, or back without its data."""

import pytest
import requests

from tests.cluster.own_servers import own_server
from tests.cluster.repository import Remote
from tests.site import Site
from tests.support import eventually

pytestmark = [pytest.mark.service, pytest.mark.process]


@pytest.fixture(scope="module", params=["solr", "elasticsearch"])
def server(request):
    with own_server(request.param) as server:
        yield server


@pytest.fixture(scope="module")
def repositories(server, tmp_path_factory):
    """One has only the server, and the other has the embedded engine to fall back on."""
    url = {f"{server.name.upper()}_URL": server.url}
    with Site(tmp_path_factory.mktemp("site"), **url) as site:
        site.run("createrepo", "alone", "--engines", server.name)
        site.run("createrepo", "backed", "--engines", f"{server.name},embedded")
        admin = site.account("admin", superuser=True)
        site.start("--workers", 1)
        yield Remote(site, "alone", admin), Remote(site, "backed", admin)


def write_through(outage, word, server, repositories):
    """Adds one document and withdraws another during the outage, and checks what a visitor sees throughout."""
    alone, backed = repositories
    kept = [each.add(f"{word} kept") for each in repositories]
    withdrawn = [each.add(f"{word} withdrawn") for each in repositories]
    for each, *both in zip(repositories, kept, withdrawn, strict=True):
        each.await_hits(word, both, engine=server.name)

    with outage:
        added = [each.add(f"{word} added") for each in repositories]
        for each, document in zip(repositories, withdrawn, strict=True):
            each.edit(document, public=False)
        refused = alone.search(word)
        assert refused.status_code == 503
        assert "not answering" in refused.json()["detail"]
        assert requests.get(f"{alone.site.url}/r/alone/", {"q": word}).status_code == 503
        assert requests.get(f"{alone.site.url}/r/alone/d/{kept[0]}/").status_code == 200
        assert requests.get(f"{alone.site.url}/healthz").status_code == 200
        backed.await_hits(word, [kept[1], added[1]], engine="embedded", ask=server.name)

    for each, gone, *both in zip(repositories, withdrawn, kept, added, strict=True):

        def honest(found, gone=gone):
            assert 0 < found["total"] <= 2
            assert gone not in [hit["id"] for hit in found["hits"]]

        each.await_hits(word, both, engine=server.name, meanwhile=honest)


def test_nothing_is_lost_or_leaked_while_the_engine_hangs(server, repositories):
    write_through(server.frozen(), "heron", server, repositories)


def test_the_engine_catches_up_after_being_down(server, repositories):
    write_through(server.away(), "egret", server, repositories)


def test_an_engine_that_comes_back_empty_is_filled_again(server, repositories):
    write_through(server.away(forgetting=True), "crane", server, repositories)
    site = repositories[0].site
    eventually(lambda: site.run("verify", check=False).returncode == 0)
