"""The index against a plain model of it, with blocks so small that they split and empty all the time."""

import random
import threading
from collections import Counter

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.browse import collections, fields, listings
from apps.browse.index import blocks, integrity, keys
from apps.browse.index import indexer as browse_indexer
from apps.browse.index.lists import IndexList
from apps.browse.models import Block, Bookmark, Line
from apps.browse.pagination import Wanted
from apps.documents.actions import collections as shelving
from apps.documents.actions import edit, trash
from apps.documents.models import Document
from apps.jobs import leases
from apps.repositories import actions as repositories

READERS = ["visitor", "reader", "owner", "colleague", "admin"]
WORDS = ["Alpha", "ant", "Ábaco", "Beta 2", "Beta 10", "かき", "量子", "Жук", "42", "zeta", "Zulu"]


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_LINES", 2)
    monkeypatch.setattr(browse_indexer, "BATCH", 7)


def titles(cast, who="visitor", field="title", **wanted):
    return [each.title for each in listings.browse(cast.access(who), field, Wanted(**wanted)).documents]


def values(cast, field, who="visitor"):
    return {each.value: each.count for each in listings.browse(cast.access(who), field, Wanted()).values}


def act(cast, dice):
    admin, chosen = (
        cast.access("admin"),
        dice.choice([None, None, *Document.objects.order_by("pk")][-25:] + [None] * 20),
    )
    described = {
        "title": " ".join(dice.sample(WORDS, 2)),
        "authors": dice.choices(WORDS, k=dice.randrange(3)),
        "public": dice.random() < 0.4,
        "collection": dice.choice(["", "A", "A/B", "A/B/C", "D"]),
    }
    if chosen is None:
        cast.add(by=dice.choice(["owner", "colleague"]), **described)
    elif chosen.state == "trashed":
        dice.choice([trash.restore_document, trash.purge_document])(admin, chosen.pk)
    elif chosen.state == "live" and (roll := dice.random()) < 0.6:
        edit.edit_document(admin, chosen.pk, dict(dice.sample(list(described.items()), 2)))
    elif chosen.state == "live" and roll < 0.75:
        edit.hand_over(admin, chosen.pk, cast.users[dice.choice(["owner", "colleague"])])
    elif chosen.state == "live":
        trash.trash_document(admin, chosen.pk)


def assert_agrees_with_the_policy(access):
    seen = sorted(Document.objects.filter(access.viewable()).select_related("collection"), key=keys.title)
    listed = IndexList(access, keys.TITLES)
    for size in (1, 5):
        paged = [item for start in range(0, len(listed), size) for item in listed[start : start + size]]
        assert [keys.document_id(item.place) for item in paged] == [each.pk for each in seen]
    assert [listed.rank(item.place) for item in paged] == list(range(len(seen)))
    assert listed.headings() == Counter(keys.title(each)[:2] for each in seen)
    authors = IndexList(access, keys.values("author"))
    assert {item.label: item.count for item in authors[:]} == Counter(name for each in seen for name in {*each.authors})
    assert len(authors) == len(authors[:])
    for item in authors[:]:
        under = IndexList(access, keys.documents_of(item.place))
        assert len(under) == item.count
        assert [keys.document_id(line.place) for line in under[1:]] == [
            each.pk for each in seen if item.label in each.authors
        ][1:]
    held = Counter(path for each in seen for path in shelving.lineage(each.collection_path))
    assert {each.collection.path: each.count for each in collections.tree(access) if each.count} == held


@pytest.mark.parametrize("seed", range(2))
def test_every_list_agrees_with_the_policy_after_random_changes(cast, seed):
    dice = random.Random(seed)
    for _round in range(3):
        for _action in range(40):
            act(cast, dice)
            if dice.random() < 0.2:
                browse_indexer.follow_all()
        browse_indexer.catch_up(cast.open)
        for who in READERS:
            assert_agrees_with_the_policy(cast.access(who))
        assert integrity.is_sound(cast.open)


@pytest.mark.sqlite
@pytest.mark.parametrize(("has_worker", "writes"), [(False, 2), (True, 5)])
def test_a_command_files_many_batches_at_once_unless_the_site_is_running(cast, monkeypatch, has_worker, writes):
    monkeypatch.setattr(browse_indexer, "_SHARE_AT_ONCE", 2)
    monkeypatch.setattr(leases, "worker_running", lambda: has_worker)
    for number in range(30):
        cast.add(WORDS[number % 11], authors=[WORDS[number % 3]], public=number % 4 > 0)
    browse_indexer.catch_up(cast.open)
    assert Bookmark.objects.get().turn == writes
    assert_agrees_with_the_policy(cast.access("owner"))
    assert integrity.is_sound(cast.open)


def test_a_document_can_be_browsed_at_once_without_a_worker(cast):
    cast.add("Fresh", public=True)
    cast.add("Elsewhere", public=True, by="outsider", repository=cast.other)
    assert titles(cast) == ["Fresh"]


def test_a_loss_of_access_counts_at_once_behind_a_backlog(cast, monkeypatch):
    secret = cast.add("Secret", public=True, authors=["Hidden name"], collection="Hidden")
    browse_indexer.catch_up(cast.open)
    edit.edit_document(cast.access(), secret.pk, {"public": False})
    for number in range(20):
        cast.add(f"Backlog {number}")
    # Its latest change now lies beyond the batch that passes its loss of access.
    edit.edit_document(cast.access(), secret.pk, {"subject": "More"})
    browse_indexer.follow_all()
    monkeypatch.setattr(browse_indexer, "SMALL_BACKLOG", 1)
    with leases.lease(is_worker=True):
        listing = listings.browse(cast.access("visitor"), "author", Wanted())
        assert (listing.complete, list(listing.bar), list(listing.values)) == (False, [], [])
        assert not collections.visible(cast.access("visitor"))


def test_making_a_field_browsable_writes_only_its_lines(cast):
    for number in range(10):
        cast.add(f"Title {number}", public=True, authors=["Author"], extra={"site": ["Reef", f"Bay {number % 2}"]})
    browse_indexer.catch_up(cast.open)
    Line.objects.filter(place__startswith=keys.TITLES).update(label="untouched")
    before = set(Line.objects.values_list("place", "label"))
    repositories.configure(cast.access("admin"), {"fields": [{"name": "site", "browsable": True}]})
    assert values(cast, "site") == {"Bay 0": 5, "Bay 1": 5, "Reef": 10}
    assert before < set(Line.objects.values_list("place", "label"))
    repositories.configure(cast.access("admin"), {"fields": ["site"]})
    browse_indexer.catch_up(cast.open)
    assert before == set(Line.objects.values_list("place", "label"))


def test_a_change_of_display_leaves_the_worker_idle(cast):
    repositories.configure(cast.access("admin"), {"fields": [{"name": "site", "browsable": True}]})
    cast.add(extra={"site": ["Reef"]})
    browse_indexer.catch_up(cast.open)
    display = {"navigation": {"title": "value"}, "fields": [{"name": "site", "label": "Place", "browsable": True}]}
    repositories.configure(cast.access("admin"), display)
    with CaptureQueriesContext(connection) as queries:
        assert not browse_indexer.follow_all()
    assert [query["sql"].split()[0] for query in queries] == ["SELECT", "SELECT"]
    assert fields.style(cast.open, "title") == "value"


def test_a_new_version_of_the_order_refiles_old_documents(cast, monkeypatch):
    cast.add("Ab", public=True), cast.add("Ba", public=True)
    assert titles(cast) == ["Ab", "Ba"]
    monkeypatch.setattr(keys, "VERSION", "next")
    monkeypatch.setattr(keys.filing, "title_key", lambda title, *rest: keys.filing.sort_key(title[::-1]))
    assert titles(cast) == ["Ba", "Ab"]


def test_spellings_are_one_value_shown_as_a_public_document_has_it(cast):
    cast.add(keywords=["CORAL reefs"])
    browse_indexer.catch_up(cast.open)
    public = cast.add(keywords=["coral reefs"], public=True)
    assert (values(cast, "keyword"), values(cast, "keyword", "admin")) == ({"coral reefs": 1}, {"coral reefs": 2})
    assert len(titles(cast, "admin", "keyword", value="Ｃoral Reefs")) == 2
    edit.edit_document(cast.access(), public.pk, {"keywords": ["kelp"]})
    assert values(cast, "keyword") == {"kelp": 1}
    edit.edit_document(cast.access(), public.pk, {"keywords": ["Kelp"]})
    assert values(cast, "keyword") == {"Kelp": 1}


@pytest.mark.parametrize("damage", [lambda: Line.objects.last().delete(), lambda: Block.objects.update(public=9)])
def test_damage_is_found_and_a_rebuild_mends_it(cast, damage):
    cast.add("Kept", public=True, authors=["Author"])
    assert integrity.is_sound(cast.open)
    damage()
    assert not integrity.is_sound(cast.open)
    browse_indexer.rebuild(cast.open)
    assert integrity.is_sound(cast.open)
    assert titles(cast) == ["Kept"]


def test_followers_that_race_file_each_document_once(transactional_db, cast):
    for number in range(30):
        cast.add(f"Title {number}", public=True, authors=["Author"])

    def follow():
        try:
            browse_indexer.catch_up(cast.open)
        finally:
            connection.close()

    followers = [threading.Thread(target=follow) for _ in range(3)]
    for each in followers:
        each.start()
    for each in followers:
        each.join()
    assert browse_indexer.is_current(cast.open)
    assert values(cast, "author") == {"Author": 30}
    assert integrity.is_sound(cast.open)
