import pytest

BASE = "/api/v1/repositories/open"
JSON = "application/json"


def test_browsing_gives_values_and_then_their_documents_within_the_policy(cast, client):
    first, second = (cast.add(title, public=True, year=2014, collection="Box") for title in ("Ants", "Bees"))
    cast.add("Beetles", year=1999, collection="Box")
    assert {"name": "year", "label": "Year", "navigation": "value"} in client.get(f"{BASE}/browse").json()
    assert client.get(f"{BASE}/browse/year").json()["values"] == [{"value": "2014", "count": 2}]
    assert len(cast.api("owner").get(f"{BASE}/browse/year").json()["values"]) == 2
    last = client.get(f"{BASE}/browse/year?value=2014&per_page=1&page=last").json()
    assert (last["total"], last["page"], [each["id"] for each in last["documents"]]) == (2, 2, [second.pk])
    assert client.get(f"{BASE}/browse/title").json()["bar"][1] == {
        "label": "B",
        "count": 1,
        "parameters": {"letter": "B"},
    }
    around = client.get(f"{BASE}/documents/{second.pk}/neighbours").json()
    assert (around["previous"]["id"], around["next"], around["total"]) == (first.pk, None, 2)
    assert client.get(f"{BASE}/browse/title?page=0").status_code == 422
    assert client.get(f"{BASE}/browse/comments").status_code == 404


def test_an_admin_makes_reads_moves_and_removes_a_collection(cast, client):
    admin = cast.api("admin")
    made = admin.post(f"{BASE}/collections", {"path": "Notes/Book 1", "title": "The first"}, JSON)
    assert (made.status_code, made.json()["url"]) == (201, "http://testserver/r/open/browse/collection/Notes/Book%201/")
    assert admin.post(f"{BASE}/collections", {"path": "Notes"}, JSON).status_code == 422
    assert client.get(f"{BASE}/collections").json() == {"total": 0, "items": []}
    document = cast.add(public=True, collection="Notes/Book 1")
    assert [each["title"] for each in client.get(f"{BASE}/collections/Notes").json()["collections"]] == ["The first"]
    assert admin.patch(f"{BASE}/collections/Notes", {"path": "Old/Notes"}, JSON).json()["count"] == 1
    paths = [each["path"] for each in client.get(f"{BASE}/collections").json()["items"]]
    assert paths == ["Old", "Old/Notes", "Old/Notes/Book 1"]
    assert admin.delete(f"{BASE}/collections/Old/Notes").status_code == 204
    assert [each["id"] for each in client.get(f"{BASE}/collections/Old").json()["documents"]] == [document.pk]
    assert admin.patch(f"{BASE}/collections/Old/Notes", {"title": "Gone"}, JSON).status_code == 404


@pytest.mark.parametrize("who", ["visitor", "reader", "colleague", "outsider"])
def test_others_cannot_change_a_collection_or_learn_of_a_hidden_one(cast, who):
    cast.add(public=True, collection="Shown"), cast.add(collection="Hidden")
    api = cast.api(who)
    for name, status in (("Shown", 403), ("Hidden", 404)):
        url = f"{BASE}/collections/{name}"
        answers = [api.patch(url, {"title": "x"}, JSON), api.patch(url, {"path": "x"}, JSON), api.delete(url)]
        assert [each.status_code for each in answers] == [status] * 3
