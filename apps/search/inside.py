"""Searches inside one document. No engine is involved, so this works during an outage too."""

from apps.documents.models import Document
from apps.repositories.policy import Access
from apps.search.asking import read_query
from apps.search.highlights import on_pages
from apps.search.params import clean_query
from apps.search.results import Snippet
from apps.search.texts import Text, load
from engines.marking import Marker


def search_inside(access: Access, document: Document, q: str) -> tuple[Snippet, ...]:
    """The best passage of every page that holds a word or phrase of the query, in reading order."""
    query = read_query(access.repository, clean_query(q))
    marker = Marker(query, any_word=False)
    if not marker or not access.may_read(document):
        return ()
    text = Text(document, query.analyser)
    if not text.has_map:
        load([text])
        leads = text.every_page()
    else:
        leads = marker.all_pages(text.map)
        load([], {text: leads})
    return tuple(snippet for _, snippet in on_pages(text, leads, marker))
