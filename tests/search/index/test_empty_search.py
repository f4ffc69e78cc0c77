"""A large repository's empty search is answered from what the indexer kept, and is as right as any other."""

from contextlib import nullcontext
from dataclasses import replace

import pytest

from apps.documents.actions.edit import edit_document
from apps.jobs.catch_up import catch_up
from apps.repositories.models import Repository
from apps.search import tasks
from apps.search.index import empty_search, indexer
from apps.search.index import updates as index_updates
from apps.search.models import EmptySearch, Index
from engines.embedded.engine import EmbeddedEngine
from tests.search.helpers import add, found

READERS = ("visitor", "colleague", "owner", "admin")


@pytest.fixture
def documents(cast, monkeypatch):
    monkeypatch.setattr(empty_search, "LARGE", 1)
    return [
        add(cast, f"Work {number}", year=2000 + number % 2, authors=[f"Author {number}"], public=number > 0)
        for number in range(5)
    ]


@pytest.fixture
def engine_requests(monkeypatch):
    requests, search = [], EmbeddedEngine.search
    monkeypatch.setattr(EmbeddedEngine, "search", lambda *given: requests.append(given[2]) or search(*given))
    return requests


def answers(cast, **params):
    every = [found(cast, "", who, **params) for who in READERS]
    return [replace(each, hits=[hit.document.title for hit in each.hits]) for each in every]


@pytest.mark.parametrize("params", [{}, {"per_page": 2, "page": 2}, {"sort": "title"}, {"year_from": 2001}])
def test_each_reader_gets_what_the_engine_would_answer(cast, documents, params):
    kept = answers(cast, **params)
    assert EmptySearch.objects.all().delete()[0] == 2
    assert kept == answers(cast, **params)


@pytest.mark.parametrize("who", ["visitor", "admin"])
def test_the_first_one_after_a_change_does_not_ask_the_engine(cast, documents, engine_requests, who):
    add(cast, "The newest")
    engine_requests.clear()
    assert found(cast, "", who).hits[0].document.title == "The newest"
    assert engine_requests == []


def test_nor_does_the_first_one_after_an_import(cast, documents, engine_requests, monkeypatch):
    monkeypatch.setattr(indexer, "_FEW_DOCUMENTS", 0)
    add(cast, "The newest")
    assert found(cast).total == 5
    add(cast, "Newer still", index=False)
    catch_up(cast.open, lambda _name: nullcontext())
    engine_requests.clear()
    assert found(cast).total == 6
    assert engine_requests == []


def test_the_worker_renews_it_after_many_changes_and_after_a_change_of_facets(cast, documents, monkeypatch):
    def kept():
        tasks.check_indexes("embedded")
        return EmptySearch.objects.get(everything=False)

    monkeypatch.setattr(tasks, "_turns", {})
    monkeypatch.setattr(indexer, "_FEW_DOCUMENTS", 0)
    add(cast, "One of many")
    assert kept().total == 5
    Repository.objects.filter(pk=cast.open.pk).update(fields=[{"name": "site", "label": "Site", "facet": True}])
    assert "extra.site" in dict(kept().sizes)
    monkeypatch.setattr(empty_search, "store", lambda *_: pytest.fail("It was counted again with nothing changed."))
    kept()


def test_a_command_passes_over_the_index_of_an_engine_that_the_site_no_longer_has(cast, documents):
    Index.objects.create(repository=cast.open, engine="solr", name="left", role=Index.Role.LIVE, cursor=1_000)
    add(cast, "The newest", index=False)
    catch_up(cast.open, lambda _name: nullcontext())
    assert found(cast).total == 5


def test_a_closed_document_leaves_the_counts_before_the_indexer_has_run(cast, documents):
    edit_document(cast.access(), documents[1].pk, {"public": False})
    for _ in range(2):
        results = found(cast, page=2)
        assert (results.total, {each.value for each in results.facets["authors"]}) == (
            3,
            {"Author 2", "Author 3", "Author 4"},
        )
        index_updates.catch_up(cast.open)


def test_a_facet_that_was_added_since_is_counted(cast, documents):
    Repository.objects.filter(pk=cast.open.pk).update(fields=[{"name": "site", "label": "Site"}])
    cast.open.refresh_from_db()
    add(cast, "Reef", extra={"site": ["North"]})
    cast.open.fields[0]["facet"] = True
    cast.open.save()
    assert [each.value for each in found(cast).facets["extra.site"]] == ["North"]
