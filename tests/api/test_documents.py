"""The API for documents, by the names that outside programs rely on."""

import hashlib

import pytest

from apps.documents.models import Document
from apps.jobs import queue
from tests.web.pages import file

BASE = "/api/v1/repositories/open"
ALL = f"{BASE}/documents"
JSON = {"content_type": "application/json"}
FIELDS = {
    "title": "潮汐",
    "other_titles": ["Tides"],
    "authors": ["Li, W.", "山田 太郎"],
    "category": "Thesis",
    "date": "2014-03",
    "subject": "Oceans",
    "description": "One.\n\nTwo.",
    "comments": "Seen",
    "keywords": ["ebb", "flood"],
    "links": ["https://example.org/a"],
    "language": "ja",
    "rights": "CC BY 4.0",
    "collection": "Notebooks/Book 1",
    "public": True,
}


def test_a_document_goes_in_is_found_and_comes_back(cast):
    sent = FIELDS | {"extra": '{"shelf": ["X-1"]}', "file": [file("修士論文 é.txt", b"A heron wades.")]}
    response = cast.api("owner").post(ALL, sent)
    made = response.json()
    assert response.status_code == 201
    assert (FIELDS | {"year": 2014, "extra": {"shelf": ["X-1"]}, "registerer": "owner"}).items() <= made.items()
    assert (made["last_indexed"], made["embargo_until"], made["files"][0]["text_status"]) == (None, None, "pending")
    cast.settle()
    found = cast.api().get(ALL, {"q": "herons"}).json()
    assert (found["total"], found["relaxed"], found["engine"]) == (1, False, "embedded")
    assert found["facets"]["year"] == [{"value": 2014, "count": 1}]
    (hit,) = found["hits"]
    (stored,) = hit["files"]
    assert (hit["snippets"][0]["html"], hit["snippets"][0]["page"]) == ("A <mark>heron</mark> wades.", None)
    assert (stored["name"], stored["sha256"]) == ("修士論文 é.txt", hashlib.sha256(b"A heron wades.").hexdigest())
    assert hit["last_indexed"] > hit["created"]
    assert cast.api().get(stored["url"]).getvalue() == b"A heron wades."


def test_a_stale_edit_gets_412(cast):
    api, url = cast.api("owner"), f"{ALL}/{cast.add().pk}"
    condition = {"If-Match": api.get(url)["ETag"]}
    assert api.patch(url, {"title": "First\0"}, headers=condition, **JSON).status_code == 200
    assert api.patch(url, {"title": "Second"}, headers=condition, **JSON).status_code == 412
    assert api.delete(url, headers=condition).status_code == 412
    assert api.get(url).json()["title"] == "First"


@pytest.mark.parametrize(
    ("sent", "cause"),
    [({}, "title or a file"), ({"title": "A", "year": "soon"}, "year"), ({"title": "A", "category": "Map"}, "Map")],
)
def test_a_refusal_names_its_cause_and_writes_nothing(cast, sent, cause):
    response = cast.api("owner").post(ALL, sent)
    assert (response.status_code, cause in response.json()["detail"]) == (422, True)
    assert not Document.objects.exists()


def test_files_are_replaced_and_only_editors_reach_the_earlier_one(cast):
    api, url = cast.api("owner"), f"{ALL}/{cast.add(text='old', public=True).pk}"
    assert api.post(f"{url}/files/text.txt/replace", {"file": file("new.txt")}).json()["files"][0]["name"] == "new.txt"
    (earlier,) = api.get(f"{url}/earlier-files").json()
    assert (api.get(earlier["url"]).getvalue(), cast.api("colleague").get(earlier["url"]).status_code) == (b"old", 404)
    assert [each["kind"] for each in api.get(f"{url}/history").json()["items"]] == ["edited", "added"]


def test_the_trash_restores_and_erases(cast, data_folder):
    api, pk = cast.api("owner"), cast.add(text="body").pk
    assert api.delete(f"{ALL}/{pk}").status_code == 204
    assert api.post(f"{BASE}/trash/{pk}/restore").status_code == 200
    api.delete(f"{ALL}/{pk}")
    assert api.delete(f"{BASE}/trash/{pk}").status_code == 204
    assert not list(data_folder.rglob("text.txt"))


def test_a_bulk_change_passes_over_what_is_not_the_callers(cast):
    mine, theirs = cast.add(), cast.add(by="colleague")
    outcome = cast.api("owner").post(f"{BASE}/bulk", {"action": "publish", "ids": [mine.pk, theirs.pk]}, **JSON).json()
    assert (outcome["done"], list(outcome["refused"])) == ([mine.pk], [theirs.pk])
    assert list(Document.objects.filter(public=True)) == [mine]


def test_an_admin_reads_the_lag_and_starts_a_repair(cast):
    api, _document = cast.api("admin"), cast.add()
    assert api.get(f"{BASE}/status").json()["engines"][0]["lag"] == 1
    assert api.post(f"{BASE}/repairs", {"repair": "reindex"}, **JSON).status_code == 202
    queue.run_next()
    assert api.get(f"{BASE}/status").json()["engines"][0]["state"] == "ready"


def test_the_reference_page_loads_nothing_from_elsewhere(cast):
    page = cast.client().get("/api/v1/docs").text
    assert "/documents/{id}" in page
    assert 'src="http' not in page
    assert 'stylesheet" href="http' not in page
