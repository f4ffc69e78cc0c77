"""The parts that pages share are kept once rendered. None may outlive what it shows, or reach another reader."""

from apps.repositories.models import Repository


def test_they_follow_the_repository_and_the_language(cast):
    client = cast.client()
    before = client.get("/r/open/").text
    assert "Open repository (Atom)" in before
    assert "OAI-PMH" in before
    Repository.objects.filter(slug="open").update(name="Geology", colour="#224466", members_only=True)
    after = cast.client("admin").get("/r/open/", headers={"Accept-Language": "ja"}).text
    assert "Geology (Atom)" in after
    assert "?224466" in after
    assert "OAI-PMH" not in after
    assert "Search tips" in before
    assert "Search tips" not in after


def test_the_bar_of_a_list_shows_only_what_this_reader_may_see(cast):
    cast.add("Albatross", public=True)
    cast.add("Quetzal")
    cast.settle()
    assert "?letter=Q" in cast.client("admin").get("/r/open/browse/title/").text
    assert "?letter=Q" not in cast.client().get("/r/open/browse/title/").text
    assert "?letter=A&amp;per_page=5" in cast.client().get("/r/open/browse/title/?per_page=5").text
