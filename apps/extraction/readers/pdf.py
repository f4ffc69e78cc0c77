"""Reads PDF, page by page."""

import pypdfium2 as pdfium

from apps.extraction import thumbnails
from apps.extraction.readers import Reading, Source
from apps.extraction.results import Reason, Status, UnreadableError


def read(source: Source) -> Reading:
    try:
        document = pdfium.PdfDocument(source.path)
    except pdfium.PdfiumError as error:
        if error.err_code == 4:
            raise UnreadableError(Reason.PASSWORD, Status.LOCKED) from error
        raise
    with document:
        pages = [page.get_textpage().get_text_range().replace("\ufffe", "-\n") for page in document]
        return Reading(pages, thumbnails.thumbnail(document[0].render(0.4).to_pil()))
