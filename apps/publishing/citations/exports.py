"""The citation formats on offer, and the downloads made in them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from django.http import HttpResponse, QueryDict
from django.utils.translation import gettext as _

from apps.browse import renamed
from apps.common.errors import NotFound
from apps.documents.models import Document
from apps.documents.people import bylines
from apps.publishing import records
from apps.publishing.citations import bibtex, csl, ris
from apps.repositories.policy import Access
from apps.search import service as search_service
from apps.search.params import SearchParams

MOST = 1_000


@dataclass(frozen=True)
class Format:
    label: str
    content_type: str
    write: Callable[[Iterable[records.Record]], str]


FORMATS = {
    "bib": Format("BibTeX", "application/x-bibtex", bibtex.write),
    "ris": Format("RIS", "application/x-research-info-systems", ris.write),
    "json": Format("CSL-JSON", "application/vnd.citationstyles.csl+json", csl.write),
}
"""The formats, by file extension."""


def of_document(document: Document, origin: str, extension: str) -> HttpResponse:
    return _download([document], origin, document.pk, extension)


def of_search(access: Access, origin: str, query: QueryDict, extension: str) -> HttpResponse:
    """The first `MOST` results, or one page of them if the query names a `page` or `per_page`."""
    params = renamed.followed(access, SearchParams.parse(query))
    if not query.get("page") and not query.get("per_page"):
        params = replace(params, per_page=MOST)
    results = search_service.search(access, params, snippets=False, facets=False)
    bylines.attach(documents := [hit.document for hit in results.hits])
    response = _download(documents, origin, access.repository.slug, extension)
    response["X-Total-Count"] = results.total
    return response


def _download(documents: Iterable[Document], origin: str, stem: str, extension: str) -> HttpResponse:
    if not (chosen := FORMATS.get(extension)):
        raise NotFound(_("Citations come as: %(names)s.") % {"names": ", ".join(FORMATS)})
    body = chosen.write(records.describe(document, origin) for document in documents)
    headers = {"Content-Disposition": f'attachment; filename="{stem}.{extension}"', "X-Robots-Tag": "noindex"}
    return HttpResponse(body, content_type=f"{chosen.content_type}; charset=utf-8", headers=headers)
