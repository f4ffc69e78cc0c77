"""Making and configuring repositories, and readers' preferences."""

import io

import pytest
from PIL import Image

from apps.repositories import actions
from apps.repositories.models import Repository
from tests.commands import command
from tests.web.pages import file, form_of

TOML = 'name = "海洋学科"\nmembers_only = true\ncategories = ["Map"]\n'
TOML += 'fields = [{ label = "Shelf mark", browsable = true }]\n'
PREFERENCES = "/api/v1/repositories/{}/preferences"


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_repository_is_made_from_a_file(db, tmp_path, codec):
    (path := tmp_path / "sea.toml").write_text(TOML, encoding=codec, newline="\r\n")
    assert command("createrepo", "sea", "--config", path)[0] == 0
    made = Repository.objects.get()
    assert (made.name, made.members_only, made.categories) == ("海洋学科", True, ["Map"])
    assert made.fields == [{"name": "shelf_mark", "label": "Shelf mark", "browsable": True}]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["createrepo", "open"], "exists already"),
        (["createrepo", "Bad Name"], "lower-case letters"),
        (["createrepo", "new", "--engines", "solr"], "PRESSMARK_SOLR_URL"),
        (["createrepo", "new", "--config", "absent.toml"], "absent.toml"),
        (["grant", "nobody", "open", "user"], "no account named"),
        (["grant", "reader", "nowhere", "user"], "nowhere"),
    ],
)
def test_a_command_fails_in_one_line_with_the_cause(cast, arguments, cause):
    status, said = command(*arguments)
    assert (status, cause in said, "\n" in said) == (1, True, False), said
    assert Repository.objects.count() == 3


def test_only_a_superuser_makes_one_on_the_web(cast):
    typed = {"name": "Maps", "slug": "maps", "thesis": "on"}
    assert cast.client("admin").post("/repositories/new/", typed).status_code == 403
    client = cast.client("superuser")
    client.post("/repositories/new/", form_of(client.get("/repositories/new/")) | typed)
    assert "supervisor" in [field.name for field in Repository.objects.get(slug="maps").extra_fields]


def test_the_api_counts_what_each_may_see_in_each_repository(cast):
    cast.add(public=True)
    cast.add()
    for who, wanted in (("visitor", {"open": 1, "other": 0}), ("owner", {"open": 2, "closed": 0, "other": 0})):
        assert {each["slug"]: each["documents"] for each in cast.api(who).get("/api/v1/repositories").json()} == wanted
        assert cast.api(who).get("/api/v1/repositories/open").json()["documents"] == wanted["open"]


def test_a_logo_and_colour_are_shown_only_to_those_who_may_enter(cast):
    Image.new("RGB", (900, 300)).save(picture := io.BytesIO(), "JPEG")
    admin, base = cast.api("admin"), "/api/v1/repositories/closed"
    assert admin.post(f"{base}/logo", {"file": file("logo.svg", b"<svg onload='x'/>")}).status_code == 422
    admin.post(f"{base}/logo", {"file": file("logo.jpg", picture.getvalue())})
    admin.patch(base, {"colour": "#6B3F69"}, content_type="application/json")
    assert "--accent" in cast.client("reader").get("/r/closed/colour.css").text
    assert cast.client("reader").get("/r/closed/logo.png")["Content-Type"] == "image/png"
    assert cast.client().get("/r/closed/logo.png").status_code == 404


def test_preferences_belong_to_one_person_and_one_repository(cast):
    chosen = {"per_page": 1, "columns": ["title", "language"]}
    cast.api("reader").patch(PREFERENCES.format("open"), chosen, content_type="application/json")
    assert chosen.items() <= cast.api("reader").get(PREFERENCES.format("open")).json().items()
    assert cast.api("reader").get("/api/v1/repositories/open/documents").json()["per_page"] == 1
    assert cast.api("reader").get(PREFERENCES.format("closed")).json()["per_page"] == 20
    assert cast.api("owner").get(PREFERENCES.format("open")).json()["per_page"] == 20


@pytest.mark.parametrize("wrong", [{"per_page": 0}, {"per_page": 101}, {"engine": "solr"}, {"columns": ["secret"]}])
def test_a_wrong_preference_is_refused_by_name(cast, wrong):
    response = cast.api("reader").patch(PREFERENCES.format("open"), wrong, content_type="application/json")
    assert (response.status_code, next(iter(wrong)) in response.json()["detail"]) == (422, True)


def test_a_name_without_latin_letters_is_asked_for_a_short_name(cast):
    assert "short name in Latin letters" in cast.client("superuser").post("/repositories/new/", {"name": "紀要"}).text


@pytest.mark.parametrize("saved_in", ["ja", "en"])
def test_supplied_labels_are_shown_in_japanese_and_a_save_leaves_them_translatable(cast, saved_in):
    categories = ["Thesis", "Paper", "Report", "報告書"]
    actions.configure(cast.access("admin"), {"profile": "thesis", "categories": categories})
    client, address = cast.client("admin"), "/r/open/manage/settings/"
    form = form_of(client.get(address, headers={"Accept-Language": "ja"}))
    assert (form["label_0"], form["categories"].split()) == ("学位", ["学位論文", "論文", "Report", "報告書"])
    assert client.post(address, form | {"label_1": "研究科"}, headers={"Accept-Language": saved_in}).status_code == 302
    cast.open.refresh_from_db()
    assert [field.label for field in cast.open.extra_fields[:3]] == ["Degree", "研究科", "Granting institution"]
    assert cast.open.categories == categories
