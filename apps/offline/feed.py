"""The changes since a copy was made, a page at a time. docs/details/offline.md describes the answers."""

import re
from typing import Any

from django.db.models import Exists, OuterRef
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.common.errors import Invalid, NotFound
from apps.documents import log, queries
from apps.documents.models import File, Page
from apps.offline import records
from apps.offline.copy import terms
from apps.offline.copy.shards import FORMAT, fingerprint
from apps.offline.records import Item
from apps.repositories.models import Repository
from apps.repositories.policy import Access, open_files

CHANGES_IN_PAGE = 200
PASSAGES_IN_PAGE = 50

_TEXT_IN_PAGE = 1_000_000
_TEXT_INLINE = 8_000


def cursor_at(repository: Repository, sequence: int) -> str:
    """A place in the log, with a check that tells this log from one that was restored or recovered since."""
    entry = repository.changes.filter(sequence=sequence).values_list("document", "time").first()
    return f"{sequence}-{fingerprint(repr((repository.uid, entry and (entry[0], int(entry[1].timestamp())))))}"


def changes(repository: Repository, cursor: str, stemming: str = "") -> dict[str, Any]:
    """With `stemming`, add the stems in that language of the words that the changed documents hold."""
    if not re.fullmatch(r"[0-9]{1,18}-\w{10}", cursor):
        raise Invalid(fields={"since": _("Give the cursor of a copy, or of an earlier answer.")})
    head, since = log.head(repository), int(cursor.partition("-")[0])
    if restart := since > head or cursor != cursor_at(repository, since):
        since = 0
    # `announced` is null for a document that was never public.
    later = repository.documents.filter(sequence__gt=since, sequence__lte=head, announced__isnull=False)
    rows = list(later.order_by("sequence").values_list("pk", "sequence", "narrowed")[:CHANGES_IN_PAGE])
    readable = records.with_files(repository, [row[0] for row in rows])
    sent = records.items(repository, records.within(readable, _TEXT_IN_PAGE))
    reached = rows[-1][1] if len(rows) == CHANGES_IN_PAGE else head
    if len(sent) < len(readable):
        reached = next(sequence for pk, sequence, _narrowed in rows if pk == sent[-1].document.pk)
    is_open = {document.pk for document in readable}
    paths = [item.document.collection_path for item in sent] + _described(repository, since, reached)
    return {
        "format": FORMAT,
        "restart": restart,
        "records": [item.record for item in sent],
        # One that was never narrowed has been under embargo from the start, and is in no copy.
        "gone": [pk for pk, sequence, narrowed in rows if sequence <= reached and narrowed and pk not in is_open],
        "collections": records.collections_around(repository, paths),
        "texts": _short_texts(sent),
        "stems": _stems(sent, stemming) if stemming else [],
        "cursor": cursor_at(repository, reached),
        "more": reached < head,
        "date": timezone.localdate().isoformat(),
    }


def text(repository: Repository, document_id: str, sha256: str, start: int) -> dict[str, Any]:
    """Some pages of one file's text. A copy asks only for text that it does not have."""
    document = queries.readable(Access.any_member(repository), document_id)
    file = next((file for file in open_files(document) if file.sha256 == sha256), None)
    pages = Page.objects.filter(file=file, position__gte=start).order_by("position").values_list("text", flat=True)
    found = list(pages[: PASSAGES_IN_PAGE + 1]) if file else []
    return {"format": FORMAT, "pages": found[:PASSAGES_IN_PAGE], "more": len(found) > PASSAGES_IN_PAGE}


def file(repository: Repository, document_id: str, sha256: str) -> File:
    document = queries.readable(Access.any_member(repository), document_id)
    for each in open_files(document):
        if each.sha256 == sha256:
            return each
    raise NotFound(_("This document has no such file."))


def _described(repository: Repository, since: int, reached: int) -> list[str]:
    """The collections that changed, of those that hold something readable."""
    changed = list(
        repository.collections.filter(sequence__gt=since, sequence__lte=reached).values_list("path", flat=True)
    )
    if not changed:
        return []
    filled = repository.collections.filter(Exists(records.readable(repository).filter(collection=OuterRef("pk"))))
    known = {each["path"] for each in records.collections_around(repository, filled.values_list("path", flat=True))}
    return [path for path in changed if path in known]


def _short_texts(sent: list[Item]) -> dict[str, Any]:
    files = (each for item in sent for each in zip(item.record["files"], item.texts, strict=True))
    return {file["digest"]: pages for file, pages in files if pages and sum(map(len, pages)) <= _TEXT_INLINE}


def _stems(sent: list[Item], language: str) -> list[tuple[str, str]]:
    found = {term for item in sent for term in terms.analyse(item.record, item.texts).terms}
    return sorted((word, stem) for word, stem in terms.stems(found, language).items() if word != stem)
