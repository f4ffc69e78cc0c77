"""Logs the end of embargoes. The policy opens the files by the date alone; this tells indexes and harvesters."""

from django.utils import timezone

from apps.documents import log
from apps.documents.models import Change, Document
from apps.repositories.models import Repository
from apps.repositories.policy import Access


def open_due() -> bool:
    due = Document.objects.filter(opens__lte=timezone.localdate())
    repositories = list(Repository.objects.filter(pk__in=set(due.values_list("repository", flat=True)[:500])))
    for repository in repositories:
        with log.writing(Access.operator(repository)) as writer:
            documents = list(due.filter(repository=repository)[:500])
            for document in documents:
                writer.record(document, Change.Kind.OPENED)
            Document.objects.bulk_update(documents, log.STAMPS, batch_size=100)
    return bool(repositories)
