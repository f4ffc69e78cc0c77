"""The former address of a file or a collection leads to the present one, for those who may see it."""

import pytest

from apps.documents.actions import collections
from apps.documents.actions.edit import edit_document
from apps.documents.actions.files import FileChanges
from apps.documents.former_names import RENAMED_FILES
from tests.cast import upload


@pytest.fixture
def thesis(cast):
    return cast.add(files=[upload("draft.txt", "Draft"), upload("data.txt", "Data")], public=True)


def change(cast, document, **changes):
    edit_document(cast.access(), document.pk, {}, FileChanges(**changes))


def target(client, path):
    response = client.get(path)
    return response["Location"] if response.status_code == 301 else response.status_code


def test_a_file_is_followed_through_renamings_and_replacements(cast, client, thesis):
    base = thesis.get_absolute_url()
    change(cast, thesis, rename={"draft.txt": "論文 1.txt"}, add=[upload("notes.txt", "Notes")])
    change(cast, thesis, replace={"論文 1.txt": upload("final.txt", "Final")}, remove=["data.txt"])
    assert target(client, f"{base}draft.txt") == target(client, f"{base}論文 1.txt") == f"{base}final.txt"
    assert target(client, f"{base}draft.txt?download=1") == f"{base}final.txt?download=1"
    assert target(client, f"{base}data.txt") == target(client, f"{base}never.txt") == 404
    assert "no-cache" in client.get(f"{base}draft.txt")["Cache-Control"]


def test_a_name_that_is_used_again_belongs_to_its_new_file(cast, client, thesis):
    base = thesis.get_absolute_url()
    change(cast, thesis, rename={"draft.txt": "first.txt"})
    change(cast, thesis, rename={"data.txt": "draft.txt"})
    assert target(client, f"{base}draft.txt") == 200
    change(cast, thesis, rename={"draft.txt": "second.txt"})
    assert target(client, f"{base}draft.txt") == f"{base}second.txt"
    change(cast, thesis, remove=["second.txt"])
    assert target(client, f"{base}draft.txt") == 404


def test_a_renaming_that_the_first_release_logged_is_followed(cast, client, thesis):
    change(cast, thesis, rename={"draft.txt": "final.txt"})
    logged = thesis.changes.get(details__has_key=RENAMED_FILES)
    logged.details = {"files": logged.details["files"]}
    logged.save()
    assert target(client, f"{thesis.get_absolute_url()}draft.txt") == f"{thesis.get_absolute_url()}final.txt"


def test_the_new_name_of_a_closed_file_is_told_only_to_its_readers(cast, client, thesis):
    base = thesis.get_absolute_url()
    change(cast, thesis, rename={"draft.txt": "secret.txt"}, settings={"draft.txt": {"access": "closed"}})
    assert target(cast.client("owner"), f"{base}draft.txt") == f"{base}secret.txt"
    assert target(client, f"{base}draft.txt") == 404
    assert b"secret" not in client.get(f"{base}draft.txt").content


def test_a_collection_is_followed_with_those_inside_it(cast, client):
    cast.add("Chart", collection="Maps/2020", public=True)
    collections.move_collection(cast.access("admin"), "Maps", "Atlas")
    collections.move_collection(cast.access("admin"), "Atlas", "Archive/Sea charts")
    pages, api = "/r/open/browse/collection/", "/api/v1/repositories/open/collections/"
    assert target(client, f"{pages}Maps/2020/?page=1") == f"{pages}Archive/Sea%20charts/2020/?page=1"
    assert target(client, f"{pages}Atlas/") == f"{pages}Archive/Sea%20charts/"
    assert target(client, f"{api}Maps") == f"{api}Archive/Sea%20charts"
    assert b"Chart" in client.get("/r/open/feed.atom?collection=Maps").content
    collections.remove_collection(cast.access("admin"), "Archive/Sea charts/2020")
    assert target(client, f"{pages}Maps/2020/") == 404


def test_the_new_path_of_a_collection_with_nothing_public_is_not_told(cast, client):
    cast.add("Private", collection="Drafts")
    collections.move_collection(cast.access("admin"), "Drafts", "Merger")
    assert target(client, "/r/open/browse/collection/Drafts/") == 404
    assert target(cast.client("admin"), "/r/open/browse/collection/Drafts/") == "/r/open/browse/collection/Merger/"


@pytest.mark.parametrize(
    "address", ["/r/open/", "/r/open/feed.atom", "/r/open/cite.ris", "/api/v1/repositories/open/documents"]
)
def test_a_search_in_a_collection_follows_it(cast, client, address):
    cast.add("Harbour chart", collection="Maps/2020", public=True)
    cast.add("Harbour dues", collection="Ledgers", public=True)
    cast.add("Harbour merger", collection="Drafts")
    collections.move_collection(cast.access("admin"), "Maps", "Atlas")
    collections.move_collection(cast.access("admin"), "Drafts", "Takeover")
    cast.settle()
    found = client.get(address, {"q": "harbour", "collection": "Maps"}).text
    assert ("chart" in found, "dues" in found) == (True, False)
    closed = client.get(address, {"q": "harbour", "collection": "Drafts"})
    assert (closed.status_code, "Takeover" in closed.text, "chart" in closed.text) == (200, False, False)
