import pytest

from apps.common.errors import Invalid, TooLarge
from apps.documents.actions import edit, trash
from apps.repositories import actions as repositories
from tests.cast import upload
from tests.ingest.samples import ingest, write
from tests.web.pages import file, text_of

MOST_OF_A_MEGABYTE = "x" * 700_000


def test_a_depositor_is_refused_past_their_quota_until_they_erase_something(cast, data_folder):
    repositories.configure(cast.access("admin"), {"depositor_quota_mb": 1})
    first = cast.add(text=MOST_OF_A_MEGABYTE)
    page = cast.client("owner").post("/r/open/add/", {"title": "Kept", "file": file("b.txt", bytes(700_000))})
    assert ("you have 340.4\xa0KB left of 1.0\xa0MB" in page.text, 'value="Kept"' in page.text) == (True, True)
    with pytest.raises(TooLarge):
        edit.edit_document(cast.access(), first.pk, {}, edit.FileChanges([upload("c.txt", MOST_OF_A_MEGABYTE)]))
    assert len(list(data_folder.glob("files/**/*.txt"))) == 1
    for who in ("colleague", "admin", "admin"):
        cast.add(text=MOST_OF_A_MEGABYTE, by=who)
    trash.purge_document(cast.access(), trash.trash_document(cast.access(), first.pk).pk)
    assert cast.add(text=MOST_OF_A_MEGABYTE).current_files


def test_an_import_takes_what_fits_in_the_repository(cast, tmp_path):
    repositories.configure(cast.access("admin"), {"quota_mb": 1})
    status, said = ingest(write(tmp_path, {"a.txt": MOST_OF_A_MEGABYTE, "b.txt": "y" * 700_000, "c.txt": "small"}))
    assert (status, "2 added" in said, "the repository has" in said) == (1, True, True)


def test_only_a_superuser_raises_the_repositorys_quota(cast):
    repositories.configure(cast.access("admin"), {"quota_mb": 5})
    for more in (6, None):
        with pytest.raises(Invalid, match="Only a superuser"):
            repositories.configure(cast.access("admin"), {"quota_mb": more})
    assert repositories.configure(cast.access("superuser"), {"quota_mb": None}).quota_mb is None


def test_the_form_and_the_overview_say_what_is_left_of_the_tighter_quota(cast):
    owner, admin = cast.client("owner"), cast.client("admin")
    assert "left of" not in text_of(owner.get("/r/open/add/")) + text_of(admin.get("/r/open/manage/"))
    repositories.configure(cast.access("admin"), {"quota_mb": 2, "depositor_quota_mb": 1})
    assert "You have 1.0 MB left of 1.0 MB." in text_of(owner.get("/r/open/add/"))
    cast.add(text=MOST_OF_A_MEGABYTE * 2, by="admin")
    for page in (owner.get("/r/open/add/"), admin.get("/r/open/manage/")):
        assert "The repository has 680.8 KB left of 2.0 MB." in text_of(page)
    with pytest.raises(TooLarge, match="Ask an admin"):
        cast.add(text=MOST_OF_A_MEGABYTE)
