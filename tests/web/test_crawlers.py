"""Visitors get no cookie, a repeat costs almost nothing, and what is closed is gone at once."""

import shutil
import subprocess
from contextlib import suppress

import pytest
import requests
import time_machine

from apps.documents.actions import edit
from apps.repositories import actions as repositories
from apps.web import load_shedding
from tests.site import free_port
from tests.support import absent, eventually

NGINX = """
daemon off; master_process off; pid nginx.pid; events {{}}
http {{
  access_log off; client_body_temp_path body; proxy_temp_path proxy;
  fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi; scgi_temp_path scgi;
  proxy_cache_path cache keys_zone=pages:1m;
  server {{
    listen 127.0.0.1:{port};
    location / {{ proxy_pass {site}; proxy_cache pages; proxy_cache_valid any 1h; proxy_cache_revalidate on; }}
  }}
}}
"""


@pytest.fixture
def document(cast):
    added = cast.add("Heron", text="heron wades", authors=["Ana Lima"], collection="Birds", public=True)
    cast.settle()
    return added


def pages_of(document):
    lists = ["", "?q=heron", "browse/title/", "browse/collection/Birds/", f"people/{document.credits.get().person_id}/"]
    return [document.get_absolute_url(), *(f"/r/open/{each}" for each in lists)]


def again(client, path, first):
    return client.get(path, headers={"If-None-Match": first["ETag"]})


def test_a_visitor_gets_no_cookie_and_a_repeat_is_not_built(cast, document, django_assert_num_queries):
    visitor = cast.client(headers={"Accept-Encoding": "gzip"})
    for path in pages_of(document):
        first = visitor.get(path)
        with django_assert_num_queries(1):
            assert again(visitor, path, first).status_code == 304, path
    for path in ("/", "/search/?q=heron", "/r/open/advanced/", f"{document.get_absolute_url()}text.txt"):
        assert again(visitor, path, visitor.get(path)).status_code == 304, path
    assert not visitor.cookies


@pytest.mark.parametrize("others_waiting", [0, 3])
@pytest.mark.parametrize("closing", ["the document", "the repository"])
def test_what_is_closed_is_gone_from_the_next_request(cast, document, monkeypatch, others_waiting, closing):
    monkeypatch.setattr(load_shedding.visitors, "count", others_waiting)
    visitor = cast.client()
    first = {path: visitor.get(path) for path in pages_of(document)}
    assert all((visitor.get(path).context is None) == bool(others_waiting) for path in first)
    if closing == "the document":
        edit.edit_document(cast.access(), document.pk, {"public": False})
    else:
        repositories.configure(cast.access("admin"), {"members_only": True})
    for path, response in first.items():
        answer = again(visitor, path, response)
        assert (answer.status_code != 304, "Ana Lima" in answer.text) == (True, False), path


def test_a_tag_does_not_outlast_a_language_a_sign_in_a_name_or_an_embargo(cast):
    path = cast.add(text="words", public=True, embargo_until="2999-01-01").get_absolute_url()
    first = cast.client().get(path)
    assert again(cast.client(headers={"Accept-Language": "ja"}), path, first).status_code == 200
    assert again(cast.client("owner"), path, first).status_code == 200
    with time_machine.travel("2999-01-02"):
        assert "text.txt" in again(cast.client(), path, first).text
    cast.users["owner"].full_name = "Olga"
    cast.users["owner"].save()
    assert "Olga" in again(cast.client(), path, first).text


def test_a_visitor_changes_the_layout_without_a_token_but_not_from_another_site(cast):
    def status(who, site):
        client = cast.client(who, enforce_csrf_checks=True, headers={"Sec-Fetch-Site": site})
        return client.post("/r/open/preferences/layout/", {"layout": "table"}).status_code

    assert [status("visitor", "same-origin"), status("visitor", "cross-site"), status("owner", "same-origin")] == [
        *(302, 403, 403)
    ]


@pytest.mark.process
def test_a_real_site_behind_a_caching_proxy(site, tmp_path):
    if not shutil.which("nginx"):
        absent("nginx is not installed")
    site.run("createrepo", "theses")
    admin = site.account("admin", "theses")
    site.start("--workers", 1)
    added = admin.post(site.api("theses"), {"title": "Heron", "public": "true"}, files={"file": ("a.txt", b"x")}).json()

    (tmp_path / "nginx.conf").write_text(NGINX.format(port=(port := free_port()), site=site.url))
    nginx = subprocess.Popen(["nginx", "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"])
    paths = [f"/r/theses/d/{added['id']}/", f"/r/theses/d/{added['id']}/a.txt"]

    def statuses():
        with suppress(requests.ConnectionError):
            return [requests.get(f"http://127.0.0.1:{port}{path}").status_code for path in paths]

    try:
        assert eventually(statuses) == [200, 200]
        admin.patch(site.api("theses", f"documents/{added['id']}"), json={"public": False}).raise_for_status()
        assert statuses() == [404, 404]
    finally:
        nginx.terminate()
        nginx.wait()
