import html

import feedparser
import pytest
from lxml import etree

from apps.documents.actions import trash
from apps.documents.actions.edit import edit_document
from tests.publishing.helpers import NASTY, add_hostile, add_thesis, page_at

both_kinds = pytest.mark.parametrize("kind", ["atom", "rss"])


def read(client, path):
    response = client.get(path)
    assert response.status_code == 200
    feed = feedparser.parse(response.content, response_headers={"content-type": response["Content-Type"]})
    assert not feed.bozo
    return feed


def titles(client, path):
    return [entry.title for entry in read(client, path).entries]


@both_kinds
def test_an_entry_has_its_authors_and_its_abstract_as_text(cast, client, kind):
    thesis = add_thesis(cast, description=NASTY)
    feed = read(client, f"/r/open/feed.{kind}")
    assert (feed.version, feed.feed.title) == ({"atom": "atom10", "rss": "rss20"}[kind], "Open repository")
    (entry,) = feed.entries
    assert entry.link == entry.id == f"http://testserver{thesis.get_absolute_url()}"
    assert [author.name for author in entry.authors] == thesis.authors
    assert "<b>" not in entry.summary
    assert html.unescape(entry.summary) == f"<p>{NASTY}</p>"


@both_kinds
def test_a_feed_is_well_formed_whatever_the_metadata(cast, client, kind):
    assert titles(client, f"/r/open/feed.{kind}") == []
    assert len(add_hostile(cast)) == len(titles(client, f"/r/open/feed.{kind}"))


def test_the_feed_of_a_repository_has_what_was_last_published(cast, client):
    late = cast.add("Deposited first, published last")
    cast.add("Early", public=True), cast.add("Private")
    trash.trash_document(cast.access(), cast.add("Deleted", public=True).pk)
    tag = client.get("/r/open/feed.atom")["ETag"]
    assert client.get("/r/open/feed.atom", headers={"If-None-Match": tag}).status_code == 304
    edit_document(cast.access(), late.pk, {"public": True})
    assert client.get("/r/open/feed.atom", headers={"If-None-Match": tag}).status_code == 200
    assert titles(client, "/r/open/feed.atom") == [late.title, "Early"]
    assert titles(client, "/r/open/feed.atom?per_page=1") == [late.title]


def test_the_feed_of_a_collection_includes_those_inside_it(cast, client):
    for path in ("Notes", "Notes/Book 1", "Notes 2"):
        cast.add(path, public=True, collection=path)
    cast.add(collection="Secret")
    assert titles(client, "/r/open/feed.rss?collection=Notes") == ["Notes/Book 1", "Notes"]
    assert client.get("/r/open/feed.rss?collection=Secret").status_code == 404


def test_the_feed_of_a_search_has_the_newest_matches_that_the_caller_may_see(cast, client):
    cast.add("Open", public=True, text="kelp", year=2001)
    cast.add("Embargoed", public=True, text="kelp", embargo_until="2999-01-01")
    cast.add("Private", text="kelp")
    cast.add("Newer", public=True, text="a little kelp among many other words", year=2020)
    cast.settle()
    assert titles(client, "/r/open/feed.atom?q=kelp") == ["Newer", "Open"]
    assert titles(client, "/r/open/feed.atom?year_to=2010") == ["Open"]
    assert titles(client, "/r/open/feed.atom?q=kelp+walrus") == []
    assert titles(cast.api("owner"), "/r/open/feed.atom?q=kelp") == ["Newer", "Private", "Embargoed", "Open"]
    assert titles(client, "/r/open/feed.atom?q=%00%0B%EF%BF%BE%3Czebra") == []
    assert client.get("/r/open/feed.atom?sort=odd").status_code == 422
    (link,) = page_at(client, "/r/open/?q=kelp+walrus&per_page=1").xpath("//link[@title='This search']/@href")
    assert titles(client, link) == ["Newer", "Open"]


def test_a_members_only_repository_feeds_only_its_members(cast, client):
    cast.add("For members", public=True, repository=cast.closed)
    assert client.get("/r/closed/feed.atom").status_code == 404
    assert titles(cast.api("reader"), "/r/closed/feed.atom") == ["For members"]


def test_each_template_of_the_opensearch_description_searches(cast, client):
    cast.add("Kelp forests", public=True), cast.add("Urchins", public=True)
    cast.settle()
    (link,) = page_at(client, "/r/open/").xpath("//link[@rel='search']/@href")
    description = etree.fromstring(client.get(link).content)
    assert description.findtext("{http://a9.com/-/spec/opensearch/1.1/}ShortName") == "Open repository"
    urls = description.findall("{*}Url")
    assert len(urls) == 3
    for url in urls:
        response = client.get(url.get("template").replace("{searchTerms}", "kelp").replace("{startPage?}", ""))
        assert response["Content-Type"].startswith(url.get("type"))
        assert (b"forests" in response.content, b"Urchins" in response.content) == (True, False)
