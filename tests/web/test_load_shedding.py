"""Visitors beyond what the site can serve are turned away, the costly ones first, and stop nobody's work."""

import gc
import itertools
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, nullcontext

import pytest
import requests

from apps.web import load_shedding
from tests.cast import upload
from tests.cluster.own_servers import own_database
from tests.site import Site
from tests.support import eventually


@pytest.fixture(autouse=True)
def visitors(monkeypatch):
    monkeypatch.setattr(load_shedding, "visitors", fresh := load_shedding.Visitors())
    return fresh


@pytest.mark.parametrize(
    ("waiting", "statuses"),
    [(0, [200, 200, 200]), (load_shedding.BUSY, [200, 503, 503]), (load_shedding.FULL, [503, 503, 503])],
)
def test_deep_pages_and_stacked_facets_are_shed_first_and_members_never(cast, visitors, waiting, statuses):
    cast.add("Heron", public=True)
    cast.settle()
    visitors.count = waiting
    paths = ["/r/open/?q=heron", "/r/open/?page=40", "/r/open/?category=Thesis&keyword=a&keyword=b"]
    answers = [cast.client().get(path) for path in paths]
    assert [answer.status_code for answer in answers] == statuses
    assert all(answer.has_header("Retry-After") == (answer.status_code == 503) for answer in answers)
    members = (cast.client("owner"), cast.api("owner"))
    assert {client.get(path).status_code for client in members for path in paths} == {200}
    assert (cast.client().get("/sign-in/").status_code, visitors.count) == (200, waiting)


def test_the_pictures_of_deep_pages_are_shed_first(cast, visitors):
    url = cast.add(text="words", public=True).files.get().reader_url
    visitors.count = load_shedding.BUSY
    assert [cast.client().get(f"{url}pictures/{number}/").status_code for number in (10, 11)] == [404, 503]


def test_a_burst_is_served_and_a_crowd_that_stays_is_not(visitors, monkeypatch):
    monkeypatch.setattr(load_shedding, "BURST_SECONDS", 600)
    assert all(visitors.admit(is_costly=False) for _ in range(load_shedding.THREADS))
    visitors.calm_at -= 600
    assert not visitors.admit(is_costly=False)


def test_a_large_download_counts_until_it_is_sent_or_dropped(cast, visitors):
    path = cast.add(files=[upload("a.bin", bytes(2_000_000))], public=True).get_absolute_url() + "a.bin"
    sent, dropped = cast.client().get(path), cast.client().get(path)
    assert (cast.client().head(path).status_code, visitors.downloads) == (200, 2)
    assert (len(sent.getvalue()), visitors.downloads) == (2_000_000, 1)
    del sent, dropped
    gc.collect()
    assert visitors.downloads == 0


def on_server(kind):
    return pytest.param((kind, 12), marks=pytest.mark.service, id=kind)


@pytest.fixture(scope="module", params=[pytest.param(("", 48), id="sqlite"), *map(on_server, ["postgres", "mariadb"])])
def served(request, tmp_path_factory):
    """A site of one web process, its admin's session, and its number of threads."""
    kind, threads = request.param
    with (
        own_database(kind) if kind else nullcontext("") as url,
        Site(tmp_path_factory.mktemp("site"), DATABASE_URL=url) as site,
    ):
        site.run("createrepo", "theses")
        admin = site.account("admin", "theses")
        site.start("--workers", 1)
        eventually(lambda: requests.get(f"{site.url}/r/theses/?q=heron").ok)
        yield site, admin, threads


@pytest.mark.process
def test_a_crowd_on_ordinary_pages_is_refused_while_an_admin_works(served):
    site, admin, threads = served
    numbers, refused, stopping = itertools.count(), [], threading.Event()

    def visit():
        while not stopping.is_set():
            answer = requests.get(f"{site.url}/r/theses/?q=heron+{next(numbers)}")
            assert answer.status_code in (200, 503)
            if "The site is busy" in answer.text:
                refused.append(answer.headers["Retry-After"])

    with ThreadPoolExecutor(2 * threads) as crowd:
        visits = [crowd.submit(visit) for _ in range(2 * threads)]
        try:
            eventually(lambda: refused)
            assert admin.post(site.api("theses"), {"title": "Meanwhile"}).status_code == 201
            assert admin.get(f"{site.url}/r/theses/?page=50").status_code == 200
        finally:
            stopping.set()
    for each in visits:
        each.result()
    assert requests.get(f"{site.url}/r/theses/").status_code == 200


@pytest.mark.process
def test_downloads_that_stall_leave_threads_for_an_admin_and_are_forgotten_when_they_end(served):
    site, admin, threads = served
    added = admin.post(site.api("theses"), {"public": "true"}, files={"file": ("a.bin", bytes(20_000_000))}).json()
    asking = f"GET /r/theses/d/{added['id']}/a.bin HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n".encode()

    def stall(stack):
        reader = stack.enter_context(socket.create_connection(("127.0.0.1", site.port), timeout=60))
        reader.sendall(asking)
        return int(reader.recv(12).split()[1])

    with ExitStack() as stack:
        statuses = [stall(stack) for _ in range(threads)]
        assert statuses == [200] * (threads * 3 // 4) + [503] * (threads // 4)
        assert admin.post(site.api("theses"), {"title": "Meanwhile"}, timeout=60).status_code == 201
    with ExitStack() as stack:
        eventually(lambda: stall(stack) == 200)
