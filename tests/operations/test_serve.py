"""Starting a site, as an operator does."""

import json
import re
import socket
import sqlite3
from contextlib import closing

import pytest
import requests

from tests.site import Site
from tests.support import eventually

pytestmark = pytest.mark.process


def refusal(site, *arguments):
    done = site.run(*arguments, check=False)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1
    return line


def test_help_leads_with_our_commands_and_the_version_is_given(site):
    assert site.run("--help").stdout.splitlines()[3].split()[0] == "serve"
    assert re.fullmatch(r"pressmark \d+\.\d+\.\d+\n", site.run("--version").stdout)


def test_a_busy_port_gets_one_line_with_the_repair(site):
    with socket.create_server(("127.0.0.1", site.port)):
        assert f"--port {site.port + 1}" in refusal(site, "serve", "--port", site.port)


@pytest.mark.parametrize(
    ("setting", "repair"),
    [
        ({"DATA": "/dev/null/data"}, "Set PRESSMARK_DATA"),
        ({"DATABSE_URL": "x"}, "Did you mean PRESSMARK_DATABASE_URL"),
        ({"PUBLIC_URL": "example.edu"}, "such as https://"),
        ({"MAX_UPLOAD_MB": "2 GB"}, "whole number"),
    ],
)
def test_a_wrong_setting_gets_one_line_with_the_repair(tmp_path, setting, repair):
    assert repair in refusal(Site(tmp_path, **setting), "createrepo", "theses")


def test_data_from_a_newer_version_is_refused_and_older_data_is_copied_before_it_is_migrated(site):
    site.run("createrepo", "theses")
    site.run("migrate", "offline", "zero")
    site.run("createrepo", "other")
    (copy,) = (site.data / "before-upgrade").iterdir()
    with closing(sqlite3.connect(copy)) as before:
        assert before.execute("SELECT slug FROM repositories_repository").fetchall() == [("theses",)]
    with closing(sqlite3.connect(site.data / "pressmark.sqlite3")) as database, database:
        database.execute(
            "INSERT INTO django_migrations (app, name, applied) VALUES ('search', '9999_new', '2099-01-01')"
        )
    assert "newer version" in refusal(site, "serve", "--port", site.port)


def test_the_demo_can_be_searched_and_signed_in_to_and_is_made_only_once(site):
    site.start("--demo")
    passwords = dict(re.findall(r"^    (\w+) +(\S+)$", site.log, re.MULTILINE))
    assert passwords.keys() == {"reader", "depositor", "admin", "superuser"}
    for q, page in (('"marker horizon"', 4), ("脱窒", 6)):
        hits = eventually(lambda q=q: requests.get(site.api("demo"), {"q": q}).json()["hits"])
        assert [hit["snippets"][0]["page"] for hit in hits] == [page]
    assert requests.get(site.api("demo")).json()["total"] == 12
    with requests.Session() as browser:
        assert browser.get(f"{site.url}/r/staff/").status_code == 404
        browser.get(f"{site.url}/sign-in/")
        form = {
            "username": "reader",
            "password": passwords["reader"],
            "csrfmiddlewaretoken": browser.cookies["csrftoken"],
        }
        browser.post(f"{site.url}/sign-in/", form)
        assert browser.get(f"{site.url}/r/staff/").status_code == 200
    site.stop()
    assert "adds nothing" in site.start("--demo").log
    assert requests.get(site.api("demo")).json()["total"] == 12


def test_logs_can_be_json(site):
    site.env["PRESSMARK_LOG_FORMAT"] = "json"
    site.run("createrepo", "theses")
    made = site.account("admin", "theses").post(site.start().api("theses"), files={"file": ("a.txt", b"1")}).json()
    next(site.data.glob("files/**/a.txt")).unlink()
    site.account("second", "theses").get(made["files"][0]["url"])
    entries = [json.loads(line) for line in site.log.splitlines() if line.startswith("{")]
    assert any(each["level"] == "error" and "a.txt" in each["message"] for each in entries)
