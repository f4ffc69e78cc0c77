"""Atom and RSS feeds of a repository, a collection or a search, and the OpenSearch description that names them."""

from dataclasses import replace
from typing import Any
from xml.sax.xmlreader import AttributesImpl

from django.templatetags.static import static
from django.urls import reverse
from django.utils import feedgenerator
from django.utils.html import linebreaks
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.xmlutils import SimplerXMLGenerator

from apps.browse import collections, renamed
from apps.common import text
from apps.documents.models import Document
from apps.documents.people import names
from apps.publishing import announcements
from apps.publishing.markup import Content, Xml, element
from apps.repositories.policy import Access
from apps.search import latest
from apps.search import service as search_service
from apps.search.params import SearchParams

LENGTH = 50

_LONGEST_SUMMARY = 5_000
_MOST_AUTHORS = 100


class _Atom(feedgenerator.Atom1Feed):
    def add_item_elements(self, handler: SimplerXMLGenerator, item: dict[str, Any]) -> None:
        super().add_item_elements(handler, item)
        for name in item["authors"]:
            handler.startElement("author", AttributesImpl({}))
            handler.addQuickElement("name", name)
            handler.endElement("author")


class _Rss(feedgenerator.Rss201rev2Feed):
    def rss_attributes(self) -> dict[str, str]:
        return super().rss_attributes() | {"xmlns:dc": "http://purl.org/dc/elements/1.1/"}

    def add_item_elements(self, handler: SimplerXMLGenerator, item: dict[str, Any]) -> None:
        super().add_item_elements(handler, item)
        for name in item["authors"]:
            handler.addQuickElement("dc:creator", name)


def build(access: Access, origin: str, kind: str, params: SearchParams) -> _Atom | _Rss:
    repository = access.repository
    plain = SearchParams(collection=params.collection, per_page=params.per_page, preferred=params.preferred)
    if params != plain:
        subject, page, about = params.q or _("Search"), repository.get_absolute_url() + params.url(), ""
        documents = _found(access, renamed.followed(access, params))
    elif params.collection:
        collection = collections.follow(access, params.collection).collection
        subject, page, about = str(collection), collections.url(access, collection.path), collection.description
        documents = _latest(access, collection.path, params.per_page)
    else:
        subject, page, about = "", repository.get_absolute_url(), repository.description
        documents = _latest(access, "", params.per_page)
    title = text.line(f"{subject} · {repository.name}" if subject else repository.name)
    address = origin + reverse(f"publishing:{kind}", args=[repository.slug]) + params.url().rstrip("?")
    feed = (_Atom if kind == "atom" else _Rss)(
        title,
        origin + page,
        text.line(about) or title,
        author_name=text.line(repository.name),
        feed_url=address,
        feed_guid=address,
    )
    for document in documents:
        _add(feed, document, origin)
    return feed


def _latest(access: Access, path: str, count: int) -> list[Document]:
    """Return the latest documents by their last public change, as a thesis is often published long after deposit."""
    repository = access.repository
    announced = announcements.in_collection(repository, path) if path else announcements.every(repository)
    # Excluding the other states, where a filter would do, keeps SQLite on the index that gives the order.
    standing = announced.filter(public=True).exclude(state__in=[Document.State.TRASHED, Document.State.PURGED])
    ids = list(standing.reverse().values_list("pk", flat=True)[:count])
    found = Document.objects.select_related("repository").in_bulk(ids)
    return [found[pk] for pk in ids if access.may_view(found[pk])]


def _found(access: Access, params: SearchParams) -> list[Document]:
    """Return a search's latest hits. It never falls back to any-word matching: a subscriber waits for a real match."""
    strict = replace(params, match="all" if params.match == "auto" else params.match)
    if params.sort in ("", "newest"):
        return latest.hits(access, strict)
    return [hit.document for hit in search_service.search(access, strict, snippets=False, facets=False).hits]


def _add(feed: feedgenerator.SyndicationFeed, document: Document, origin: str) -> None:
    url = origin + document.get_absolute_url()
    summary = Truncator(text.paragraphs(document.description)).chars(_LONGEST_SUMMARY)
    feed.add_item(
        text.line(document.title),
        url,
        linebreaks(summary, autoescape=True) if summary else None,  # type: ignore[arg-type]
        unique_id=url,
        unique_id_is_permalink=True,
        pubdate=document.created,
        updateddate=document.announced if document.public else document.modified,
        categories=[text.line(each) for each in (document.category, *document.keywords) if each],
        authors=[text.line(names.shown(name)) for name in document.authors[:_MOST_AUTHORS]],
    )


def opensearch(access: Access, origin: str) -> Xml:
    repository = access.repository
    routes = {
        "text/html": "repository",
        "application/atom+xml": "publishing:atom",
        "application/rss+xml": "publishing:rss",
    }
    query = "?q={searchTerms}&page={startPage?}"
    fields: list[Content] = [
        element("ShortName", Truncator(repository.name).chars(16)),
        element("Description", _("Search %(repository)s") % {"repository": repository.name}),
        element("InputEncoding", "UTF-8"),
        element("Image", origin + static("web/mark.svg"), {"type": "image/svg+xml"}),
        [
            element("Url", "", {"type": kind, "template": origin + reverse(route, args=[repository.slug]) + query})
            for kind, route in routes.items()
        ],
    ]
    return element("OpenSearchDescription", fields, {"xmlns": "http://a9.com/-/spec/opensearch/1.1/"})
