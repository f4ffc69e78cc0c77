"""What each release offered and stored still works. The frozen folders are never changed once released."""

import json
import tarfile
from pathlib import Path

import pytest
import requests

from tests.compatibility import reviewed_repository
from tests.compatibility.freeze import ARCHIVE, SURFACE
from tests.compatibility.surface import REQUIRED, surface
from tests.site import PASSWORD, Site
from tests.support import eventually

pytestmark = pytest.mark.parametrize(
    "release", [each.parent for each in Path(__file__).parent.glob(f"*/{ARCHIVE}")], ids=lambda each: each.name
)
NEW_WITH_A_COPY = ("id", "url", "created", "modified", "version", "files")
KEPT_IN_SIDECARS = ("id", "title", "status", "public", "wants_public", "doi", "extra", "orcids", "withdrawal_reason")


def test_routes_commands_flags_settings_and_the_api_are_only_added_to(release):
    before, now = set((release / SURFACE).read_text("utf-8").splitlines()), surface()
    assert {line for line in before - now if not line.startswith(REQUIRED)} == set()
    demands = {line.removeprefix(REQUIRED) for line in now - before if line.startswith(REQUIRED)}
    assert {line for line in demands if " ".join(line.split()[:2]) in before} == set()


@pytest.fixture
def frozen(release, tmp_path):
    with tarfile.open(release / ARCHIVE) as archive:
        archive.extractall(tmp_path / "frozen", filter="data")
    return tmp_path / "frozen"


def facts_of(frozen):
    return json.loads((frozen / "facts.json").read_text())


def holds(now, before):
    """Members may have been added."""
    if isinstance(before, dict):
        return all(holds(now[name], value) for name, value in before.items() if name != "last_indexed")
    if isinstance(before, list):
        return len(now) == len(before) and all(map(holds, now, before))
    return now == before


def titles(session, site, q):
    return {hit["title"] for hit in session.get(site.api("theses"), params={"q": q}).json().get("hits", ())}


@pytest.mark.process
@pytest.mark.parametrize("way", ["data", "backup"])
def test_a_site_opens_whole(frozen, tmp_path, way):
    facts, admin = facts_of(frozen), requests.Session()
    admin.headers["Authorization"] = facts["authorization"]
    with Site(frozen if way == "data" else tmp_path / "new") as site:
        if way == "backup":
            site.run("restore", frozen / "backup.tar")
        site.start()
        eventually(lambda: titles(admin, site, "heron") == {"Tides", "Private", "Embargoed", "Imported"})
        assert titles(requests, site, "heron") == {"Tides", "Imported"}
        listed = admin.get(site.api("theses"))
        assert listed.json()["per_page"] == 7
        assert holds(json.loads(listed.text.replace(site.url, ""))["hits"], facts["documents"])
        tides = next(each for each in facts["documents"] if each["title"] == "Tides")
        (earlier,) = admin.get(site.api("theses", f"documents/{tides['id']}/earlier-files")).json()
        assert admin.get(earlier["url"]).content == b"first draft"
        assert requests.get(f"{site.url}/r/theses/d/{facts['withdrawn']}/").status_code == 410
        update = requests.get(site.url + facts["update request"]).json()
        assert (update["format"], update["restart"], update["gone"]) == (1, False, [facts["withdrawn"]])
        assert [each["title"] for each in update["records"]] == ["Later"]
        if reviewed := facts.get("reviewed"):  # Release 0.1.0 had no review.
            eventually(
                lambda: holds(reviewed_repository.answers(site, admin, reviewed["answers"]), reviewed["answers"])
            )
            assert reviewed_repository.statuses(site, reviewed["statuses"]) == reviewed["statuses"]
            again = ("ingest", "reviewed", frozen / "closed", "--owner", "admin", "--public")
            assert "1 held" in site.run(*again, check=False).stdout
        change = {"current_password": PASSWORD, "password": PASSWORD}
        assert admin.put(f"{site.url}/api/v1/account/password", json=change).status_code == 204
        assert (
            "0 added, 0 updated, 1 unchanged"
            in site.run("ingest", "theses", frozen / "source", "--owner", "admin").stdout
        )
        site.run("verify")


@pytest.mark.process
@pytest.mark.parametrize("arguments", [["export"], ["data/files/theses", "--recover"]], ids=["export", "store"])
def test_an_export_and_a_store_are_read(frozen, site, arguments):
    site.run("createrepo", "theses")
    admin = site.account("admin", "theses")
    site.run("ingest", "theses", frozen / arguments[0], *arguments[1:], "--owner", "admin")
    found = {hit["title"]: hit for hit in admin.get(site.start().api("theses")).json()["hits"]}
    for before in facts_of(frozen)["documents"]:
        now = found.pop(before["title"])
        assert holds(now, {name: value for name, value in before.items() if name not in NEW_WITH_A_COPY})
        assert [each["sha256"] for each in now["files"]] == [each["sha256"] for each in before["files"]]
        assert (now["id"] == before["id"]) == ("--recover" in arguments)
    assert found == {}
    if "--recover" in arguments and (reviewed := facts_of(frozen).get("reviewed")):
        require_recovered_with_review(frozen, site, admin, reviewed)


def require_recovered_with_review(frozen, site, admin, reviewed):
    site.run("createrepo", "reviewed")
    site.run("grant", "admin", "reviewed", "admin")
    site.run("ingest", "reviewed", frozen / "data/files/reviewed", "--recover", "--owner", "admin")
    documents = {path: before for path, before in reviewed["answers"].items() if "files" in before}
    assert len(documents) == 5
    for path, now in reviewed_repository.answers(site, admin, documents).items():
        assert holds(now, {name: documents[path][name] for name in KEPT_IN_SIDECARS})
        assert [each["access"] for each in now["files"]] == [each["access"] for each in documents[path]["files"]]
    assert reviewed_repository.statuses(site, reviewed["statuses"]) == reviewed["statuses"]
