"""A document's page and its history."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from apps.documents import queries, related
from apps.documents.actions import withdrawal
from apps.documents.models import Document
from apps.documents.people import bylines
from apps.documents.people.identities import AUTHOR
from apps.extraction.results import Status
from apps.publishing import signposting, usage
from apps.repositories.decorators import in_repository
from apps.repositories.policy import Access
from apps.search.aids import similar
from apps.search.params import clean_query
from apps.search.snippets import within_document
from apps.web import changes, entries, tables

MATCHES_AT_FIRST = 5
AUTHORS_AT_FIRST = 20


@require_safe
@in_repository
def show(request: HttpRequest, access: Access, id: str) -> HttpResponse:
    try:
        document = queries.viewable(access, id, tell_gone=True)
    except queries.Withdrawn as withdrawn:
        return render(request, "web/tombstone.html", {"withdrawn": withdrawn}, status=withdrawn.status)
    related.attach([document], access.repository)
    related.attach_files([document])
    bylines.attach([document])
    context = context_for(access, document, clean_query(request.GET.get("q", "")))
    response = render(request, "web/document.html", context)
    response["Link"] = signposting.document_links(request, access, document)
    if "X-Refresh" not in request.headers:
        usage.count_view(request, document)
    return response


def context_for(access: Access, document: Document, typed: str) -> dict[str, Any]:
    """All that the document's page shows to this access. `typed` is a search inside the document."""
    files = access.readable_files(document)
    matches = entries.quotes(within_document.search_inside(access, document, typed) if typed else (), files)
    authors = tables.people(access, document, AUTHOR)
    return {
        "document": document,
        "authors": authors[:AUTHORS_AT_FIRST],
        "more_authors": authors[AUTHORS_AT_FIRST:],
        "may_edit": access.may_edit(document),
        "may_withdraw": access.may_manage and withdrawal.may_be_withdrawn(document),
        "files": files,
        "lacks_members_files": access.lacks_members_files(document),
        "reads_everything": access.may_inspect(document),
        "has_text": any(file.text_status in (Status.OK, Status.OCR) for file in files),
        "record": tables.record(access, document),
        "typed": typed,
        "matches": matches,
        "first_matches": matches[:MATCHES_AT_FIRST],
        "more_matches": matches[MATCHES_AT_FIRST:],
        "similar": similar.similar(access, document, brief=True),
    }


@require_safe
@in_repository
def history(request: HttpRequest, access: Access, id: str) -> HttpResponse:
    document = queries.inspectable(access, id)
    pages = Paginator(queries.history(access, id), 50).get_page(request.GET.get("page"))
    context = {
        "document": document,
        "may_edit": access.may_edit(document),
        "pages": pages,
        "entries": [(change, changes.differences(change.details)) for change in pages],
        "earlier": queries.earlier_files(access, document),
    }
    return render(request, "web/history.html", context)
