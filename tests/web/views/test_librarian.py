"""Changes to all matches, the filters of the list, and withdrawal."""

import pytest

from apps.documents.actions import edit
from apps.documents.models import Document
from apps.jobs import queue
from tests.web.pages import parsed

LIST = "/r/open/manage/documents/"


@pytest.mark.parametrize(
    ("form", "changed"),
    [
        ({"action": "add_keyword", "add_keyword": "salt"}, {"keywords": ["salt"]}),
        ({"action": "set_licence", "set_licence": "CC BY 4.0"}, {"rights": "CC BY 4.0"}),
        ({"action": "set_embargo", "set_embargo": "2999-01-01"}, {"embargo_until": "2999-01-01"}),
        ({"action": "set_field", "field": "date", "set_field": "令和2年3月"}, {"date": "2020-03"}),
    ],
)
def test_a_change_reaches_all_matches_but_one_that_was_edited_meanwhile(cast, monkeypatch, form, changed):
    monkeypatch.setattr("apps.web.views.document_lists.PER_PAGE", 2)
    hers = [cast.add(authors=[name]) for name in ("Ana Lima", "Lima, Ana", "LIMA, ANA", "Ana Lima")]
    cast.add(authors=["Rui Sá"])
    admin, path = cast.client("admin"), f"{LIST}?author=lima"
    asked = admin.post(path, form | {"all": "yes", "seen": admin.get(path).context["seen"]})
    assert "all 4 matching documents" in asked.text
    edit.edit_document(cast.access(), hers[3].pk, {"subject": "Edited"})
    admin.post(path, dict(asked.context["hidden"]))
    while queue.run_next():
        pass
    values = Document.objects.order_by("created").values_list(name := next(iter(changed)), flat=True)
    assert [str(value) == str(changed[name]) for value in values] == [True, True, True, False, False]
    assert "1 left as they were" in admin.get(path).text


def test_the_list_filters_by_embargo(cast):
    cast.add("Waiting", embargo_until="2999-01-01"), cast.add("Ended", embargo_until="2001-01-01"), cast.add("Free")
    for value, title in (("current", "Waiting"), ("ended", "Ended"), ("none", "Free")):
        rows = cast.client("admin").get(LIST, {"embargo": value}).context["rows"]
        assert [document.title for document, _totals in rows] == [title]


def test_a_withdrawn_record_shows_its_title_and_reason_only_if_the_admin_chooses(cast):
    document = cast.add("Salt", public=True, description="zebusecret", text="words")
    path, admin, visitor = document.get_absolute_url(), cast.client("admin"), cast.client()
    assert cast.client("owner").post(f"{path}withdraw/", {"reason": "Mine"}).status_code == 403
    admin.post(f"{path}withdraw/", {"reason": "A <b>dispute</b>", "version": 1})
    page = visitor.get(path)
    assert (page.status_code, "Salt" in page.text, "A &lt;b&gt;dispute" in page.text) == (410, True, True)
    assert ("zebusecret" in page.text, visitor.get(f"{path}text.txt").status_code) == (False, 404)
    assert admin.post(f"{path}withdraw/", {"reason": "Typed late", "version": 1}).status_code == 412
    admin.post(f"{path}withdraw/", {"reason": "", "version": 2})
    assert visitor.get(path).status_code == 404


def test_a_mistyped_year_does_not_end_the_embargo_of_many(cast):
    document = cast.add(embargo_until="2999-01-01")
    page = cast.client("admin").post(LIST, {"action": "set_embargo", "set_embargo": "2003-01-01", "id": document.pk})
    assert "would open at once" in page.text
    assert Document.objects.get().under_embargo


def test_a_document_s_page_names_its_languages_in_words(cast):
    page = cast.client().get(cast.add(public=True, language="de; fr; Ainu").get_absolute_url())
    assert all(name in page.text for name in ("German", "French", "Ainu"))


def test_owners_are_offered_by_their_names(cast):
    cast.users["owner"].full_name = "Ada Lind"
    cast.users["owner"].save()
    for who in ("owner", "superuser"):
        cast.add(by=who)
    page = parsed(cast.client("admin").get(LIST))

    def offered(name):
        return [(each.get("value"), each.text.strip()) for each in page.xpath(f"//select[@name='{name}']/option")]

    assert offered("hand_over") == [("owner", "Ada Lind (owner)"), ("admin", "admin"), ("colleague", "colleague")]
    assert offered("owner")[1:] == [*offered("hand_over"), ("superuser", "superuser")]
