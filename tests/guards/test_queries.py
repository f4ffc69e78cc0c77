"""The number of SQL queries of each page, which must not grow with the rows that it shows."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.browse.index import indexer as browse_indexer
from apps.documents.actions import edit, trash
from tests.search.helpers import fill_site_index

PAGES = {
    ("visitor", "/"): 6,
    ("visitor", "/search/?q=heron"): 9,
    ("visitor", "/api/v1/documents?q=heron"): 10,
    ("visitor", "/r/open/"): 5,
    ("visitor", "/r/open/?q=heron"): 7,
    ("visitor", "/api/v1/repositories/open/documents?q=heron"): 9,
    ("visitor", "/r/open/d/{id}/"): 18,
    ("visitor", "/r/open/d/{id}/text.txt"): 3,
    ("visitor", "/r/open/browse/title/"): 7,
    ("visitor", "/r/open/browse/author/"): 5,
    ("visitor", "/r/open/browse/collection/"): 5,
    ("visitor", "/r/open/browse/collection/Birds/"): 12,
    ("visitor", "/r/open/feed.atom"): 3,
    ("visitor", "/r/open/oai?verb=ListRecords&metadataPrefix=jpcoar_2.0"): 7,
    ("visitor", "/r/open/cite.bib?q=heron"): 7,
    ("visitor", "/sitemap.xml"): 6,
    ("owner", "/r/open/mine/"): 11,
    ("owner", "/r/open/mine/trash/"): 7,
    ("owner", "/r/open/d/{id}/edit/"): 9,
    ("owner", "/r/open/d/{id}/history/"): 9,
    ("admin", "/r/open/manage/"): 26,
    ("admin", "/r/open/manage/documents/"): 11,
    ("admin", "/r/open/manage/collections/"): 7,
    ("admin", "/r/open/manage/members/"): 7,
    ("admin", "/r/open/manage/usage/"): 7,
    ("superuser", "/accounts/"): 4,
}


def test_each_page_takes_its_number_of_queries_with_few_rows_and_with_many(cast):
    first = cast.add("heron", text="heron wades", public=True, collection="Birds")
    for numbers in (range(3), range(3, 16)):
        for number in numbers:
            home = ["Birds", f"Birds/{number}"][number % 2]
            cast.add(f"heron {number}", text="heron wades", authors=[f"A{number}"], collection=home, public=True)
            trash.trash_document(cast.access(), cast.add().pk)
            edit.edit_document(cast.access(), first.pk, {"year": 2000 + number})
        cast.settle()
        fill_site_index()
        browse_indexer.catch_up(cast.open)
        counted = {}
        for who, path in PAGES:
            client = cast.client(who)
            with CaptureQueriesContext(connection) as queries:
                response = client.get(path.format(id=first.pk))
                assert response.status_code == 200, path
                b"".join(response)
            counted[who, path] = sum(each["sql"].lstrip("( ").startswith("SELECT") for each in queries)
        assert counted == PAGES
