"""FAIR Signposting: typed links that lead a program from a document's page to its files and metadata."""

from django.http import HttpRequest

from apps.common.addresses import absolute
from apps.documents.models import Document, File
from apps.repositories.policy import Access


def document_links(request: HttpRequest, access: Access, document: Document) -> str:
    return f'<{absolute(request, document.get_absolute_url())}>; rel="cite-as"'


def file_links(request: HttpRequest, file: File) -> str:
    return f'<{absolute(request, file.document.get_absolute_url())}>; rel="collection"; type="text/html"'
