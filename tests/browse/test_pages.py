import io
from urllib.parse import urljoin

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from lxml import html
from PIL import Image

from apps.browse import listings
from apps.browse.index import indexer as browse_indexer
from apps.documents.actions.collections import describe_collection
from apps.documents.actions.trash import trash_document
from apps.repositories import actions as repositories
from tests.cast import upload

BAR = "//nav[@aria-label='Quick navigation']//a"
TITLES = "//li[@class='entry']//h3"
VALUES = "//ul[@class='browse-values']/li"


def read(client, path):
    path = path if path.startswith(("/", "http")) else f"/r/open/browse/{path}"
    response = client.get(path, follow=True)
    assert response.status_code == 200
    return html.fromstring(response.content.decode(), base_url=response.wsgi_request.get_full_path())


def texts(page, xpath):
    return [" ".join(each.text_content().split()) for each in page.xpath(xpath)]


def follow(client, page, xpath):
    return read(client, urljoin(page.base_url, page.xpath(f"{xpath}/@href")[0]))


def picture(name):
    Image.new("RGB", (40, 30), "teal").save(data := io.BytesIO(), "PNG")
    return upload(name, data.getvalue())


def test_titles_come_in_order_under_a_bar_that_counts_what_the_reader_sees(cast, client):
    for title in ("The zebra", "Émile", "eagle", "量子力学", "10 cats", "9 cats"):
        cast.add(title, public=True)
    cast.add("Edits"), cast.add("Hidden", by="colleague")
    page = read(client, "")
    assert texts(page, TITLES) == ["9 cats", "10 cats", "eagle", "Émile", "The zebra", "量子力学"]
    assert texts(page, BAR) == ["All", "0–9 2", "E 2", "Z 1", "ら 1"]
    for number, expected in ((2, ["9 cats", "10 cats"]), (5, ["量子力学"])):
        assert texts(follow(client, page, f"({BAR})[{number}]"), TITLES) == expected
    assert texts(read(cast.client("owner"), "title/?letter=é"), TITLES) == ["eagle", "Edits", "Émile"]
    assert "H 1" not in texts(read(cast.client("owner"), "title/"), BAR)
    assert "H 1" in texts(read(cast.client("admin"), "title/"), BAR)


@pytest.mark.parametrize("name", ["<b>R&D</b> 50% #1?", "AC/DC+", "山田　太郎", "x" * 2000])
def test_any_value_stays_text_and_leads_to_its_documents(cast, client, name):
    cast.add("Theirs", public=True, authors=[name])
    page = read(client, "authors/")
    assert page.xpath(f"{VALUES}/a/span[1]/text()") == [name[:200]]
    assert texts(follow(client, page, f"{VALUES}/a"), TITLES) == ["Theirs"]


def test_the_admin_chooses_between_a_bar_of_values_and_one_of_letters(cast, client):
    for year in (2014, 1999, 2014, 2011):
        cast.add(f"From {year}", public=True, year=year, keywords=["kelp"])
    page = read(client, "year/")
    assert (texts(page, BAR), texts(page, TITLES)) == (["1999 1", "2011 1", "2014 2"], ["From 1999"])
    repositories.configure(cast.access("admin"), {"navigation": {"year": "letter", "keyword": "value"}})
    page = read(client, "year/")
    assert texts(page, BAR) == ["All", "1990–1999 1", "2010–2019 2"]
    assert texts(follow(client, page, f"({BAR})[3]"), VALUES) == ["2011 1", "2014 2"]
    assert texts(read(client, "keyword/"), BAR) == ["kelp 4"]


@pytest.mark.parametrize("field", ["title", "author", "collection"])
def test_a_bar_of_too_many_values_shows_guide_words(cast, client, monkeypatch, field):
    monkeypatch.setattr(listings, "MOST_STOPS", 3)
    repositories.configure(cast.access("admin"), {"navigation": {field: "value"}})
    for name in "ABCDEFG":
        cast.add(name, public=name != "C", authors=[name], collection=name)
    page = read(client, f"{field}/?per_page=2")
    assert texts(page, BAR) == ["A", "D", "F"]
    assert texts(follow(client, page, f"({BAR})[2]"), f"{BAR}[@aria-current]") == ["D"]


def test_paging_reaches_every_document_with_the_same_number_of_queries(cast, client):
    for number in range(1, 14):
        cast.add(f"Part {number}", public=True, text="Words", collection=f"Box {number}")
    page = read(client, "title/?per_page=5")
    assert texts(follow(client, page, "//a[@rel='next']"), TITLES)[0] == "Part 6"
    assert texts(follow(client, page, "//a[@rel='last']"), TITLES) == ["Part 11", "Part 12", "Part 13"]
    assert texts(read(client, "title/?page=99"), TITLES) == []
    counts = set()
    for query in ("per_page=1", "per_page=100", "per_page=5&page=last"):
        with CaptureQueriesContext(connection) as queries:
            read(client, f"title/?{query}")
        counts.add(len(queries))
    assert counts == {7}


@pytest.mark.parametrize(
    ("path", "status"),
    [
        *((f"{field}/", 200) for field in ("title", "author", "year", "category", "keyword", "collection")),
        ("title/?letter=%00%3F", 200),
        ("year/?value=soon", 200),
        ("year/?value=²", 200),
        ("title/?page=0", 422),
        ("title/?per_page=101", 422),
        ("comments/", 404),
        ("collection/a%00b/", 404),
        ("collection/../", 404),
    ],
)
def test_an_empty_repository_and_odd_requests_get_a_proper_answer(cast, client, path, status):
    assert client.get(f"/r/open/browse/{path}").status_code == status
    assert client.get(f"/r/closed/browse/{path}").status_code == 404


def test_a_collection_has_breadcrumbs_its_given_order_a_search_and_a_feed(cast, client):
    for title, position in (("Cover", 2), ("Appendix", None), ("Spine", 1)):
        cast.add(title, public=True, collection="Notes & Co/Book 10", position=position)
    for name in ("Book 2", "Last", "Secret"):
        cast.add(public=name != "Secret", collection=f"Notes & Co/{name}")
    describe_collection(cast.access("admin"), "Notes & Co/Last", {"position": 1, "title": "Now first"})
    page = follow(client, read(client, "collection/"), "//li[@class='card']//a")
    assert texts(page, "//li[@class='card']") == ["Now first 1 document", "Book 2 1 document", "Book 10 3 documents"]
    page = follow(client, page, "(//li[@class='card']//a)[3]")
    assert texts(page, TITLES) == ["Spine", "Cover", "Appendix"]
    assert texts(page, "//nav[@class='breadcrumbs']//a") == ["Collections", "Notes & Co"]
    assert page.xpath("//form[@role='search']/input[@name='collection']/@value") == ["Notes & Co/Book 10"]
    assert "/r/open/feed.atom?collection=Notes%20%26%20Co%2FBook%2010" in page.xpath("//link/@href")
    page = follow(client, page, f"({TITLES})[2]/a")
    assert texts(page, "//nav[@class='breadcrumbs']//a") == ["Collections", "Notes & Co", "Book 10"]
    assert texts(page, "//nav[@class='turns']/*") == ["Previous Spine", "2 of 3", "Next Appendix"]


@pytest.mark.parametrize(
    ("who", "named"),
    [("visitor", ""), ("reader", ""), ("colleague", ""), ("owner", "Drafts Mine"), ("admin", "Drafts Empty Mine")],
)
def test_a_collection_that_holds_nothing_for_a_reader_is_not_named(cast, who, named):
    describe_collection(cast.access("admin"), "Drafts", {})
    describe_collection(cast.access("admin"), "Empty", {})
    describe_collection(cast.access("owner"), "Mine", {})
    cast.add(collection="Drafts")
    client = cast.client(who)
    assert texts(read(client, "collection/"), "//li[@class='card']/h3") == named.split()
    for name in ("Drafts", "Empty", "Mine"):
        assert client.get(f"/r/open/browse/collection/{name}/").status_code == (200 if name in named else 404)


def test_pictures_show_as_a_gallery_that_turns_from_one_document_to_the_next(cast, client):
    cast.add("Plate 1", public=True, collection="Plates", files=[picture("a.png"), picture("b.png")])
    cast.add("Plate 2", collection="Plates", files=[picture("private.png")])
    cast.add("Plate 3", public=True, collection="Plates", files=[picture("c.png")])
    closed = cast.add("Plate 4", public=True, collection="Plates", files=[picture("d.png")], embargo_until="2999-01-01")
    page = read(client, "collection/Plates/")
    assert len(page.xpath("//ol[@class='gallery']//img")) == 2
    assert texts(follow(client, page, "//a[.='List']"), TITLES) == ["Plate 1", "Plate 3", "Plate 4"]
    page, seen = follow(client, page, "//ol[@class='gallery']//a"), []
    assert not page.xpath("//a[@rel='prev']")
    while page.xpath("//figure[@class='picture']"):
        seen.append(page.xpath("//figure/img/@src")[0].rpartition("/")[2])
        last, page = page, follow(client, page, "//a[@rel='next']")
    assert seen == ["a.png", "b.png", "c.png"]
    assert follow(client, last, "//a[@rel='prev']").xpath("//figure/img/@src")[0].endswith("b.png")
    assert (texts(page, "//h1"), page.xpath("//main//img")) == (["Plate 4"], [])
    assert client.get(f"/r/open/gallery/{closed.pk}/1/").status_code == 404


def test_a_document_page_names_no_neighbour_or_count_that_a_lagging_index_still_has(cast, client):
    first, second = (cast.add(title, public=True, collection="Box") for title in ("First", "Second"))
    browse_indexer.catch_up(cast.open)
    assert texts(read(client, first.get_absolute_url()), "//nav[@class='turns']/*") == ["1 of 2", "Next Second"]
    trash_document(cast.access(), second.pk)
    assert texts(read(client, first.get_absolute_url()), "//nav[@class='turns']/*") == []


@pytest.mark.parametrize(("view", "carried"), [("gallery", "&view=gallery"), ("x" * 5_000, "")], ids=["known", "long"])
def test_the_bar_carries_only_a_layout_that_exists(cast, client, view, carried):
    cast.add("Kelp", public=True, year=2011)
    assert read(client, f"year/?per_page=5&view={view}").xpath(f"{BAR}/@href") == [f"?value=2011&per_page=5{carried}"]
