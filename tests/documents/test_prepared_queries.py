"""A prepared queryset gives what the ORM gives."""

from django.db.models import F, Q

from apps.common import prepared
from apps.documents.models import Document


@prepared.objects
def titled(titles, year, *, public):
    found = Document.objects.filter(title__in=titles, year__gte=year, public=public)
    return found.annotate(decade=F("year") - F("year") % 10).order_by("title")


@prepared.rows
def titles(repository, *, nothing=False):
    found = Document.objects.filter(Q(pk__in=[]) if nothing else Q(), repository=repository)
    return found.order_by("title").values_list("title", "year")


def test_objects_have_converted_fields_and_annotations(cast):
    added = cast.add("100%s of reefs", year=2014, public=True, authors=["Orla Lindqvist"])
    cast.add("Kelp", year=1999, public=True)
    cast.add("Tides", year=2020)
    [found] = titled(["100%s of reefs", "Kelp", "Tides", "') OR 1=1 --"], 2000, public=True)
    assert (found.pk, found.authors, found.created, found.decade) == (added.pk, added.authors, added.created, 2010)
    assert found.public is True
    assert [each.title for each in titled(["Tides"], 2000, public=False)] == ["Tides"]


def test_an_empty_list_asks_the_database_nothing(cast, django_assert_num_queries):
    with django_assert_num_queries(0):
        assert titled([], 2000, public=True) == []
        assert titles(1, nothing=True) == []


def test_rows_can_be_sliced(cast):
    added = [cast.add(title, year=2001) for title in "cabd"]
    assert list(titles(added[0].repository_id, window=slice(1, 3))) == [("b", 2001), ("c", 2001)]
    assert len(titles(added[0].repository_id)) == 4
