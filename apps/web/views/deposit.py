"""Adds and edits a document."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from apps.browse import collections
from apps.common import text, versions
from apps.common.errors import Forbidden, Invalid, NotFound, Stale, TooLarge, Unavailable
from apps.common.forms import errors_into, submitted
from apps.documents import metadata, queries, quotas
from apps.documents.actions import bulk
from apps.documents.actions.add import add_document
from apps.documents.actions.edit import FileChanges, edit_document
from apps.documents.models import Document
from apps.documents.uploads import Upload
from apps.repositories.decorators import in_repository
from apps.repositories.policy import UNDER_REVIEW, Access
from apps.web import changes, file_forms, front_matter
from apps.web.forms import DocumentForm, defaults, edits, flattened, unflattened

_COLLECTIONS_OFFERED = 500


@require_http_methods(["GET", "HEAD", "POST"])
@in_repository
def add(request: HttpRequest, access: Access) -> HttpResponse:
    access.require_add()
    # Where there is review, ticking `public` opens nothing yet, and it is what nearly every student wants.
    initial = {"collection": request.GET.get("collection"), "public": access.needs_review} | defaults(access.repository)
    form = DocumentForm(access.repository, submitted(request), initial=initial, awaits_acceptance=access.needs_review)
    if form.is_valid():
        with errors_into(form, TooLarge, Unavailable):
            document = add_document(access, unflattened(edits(form.cleaned_data, {}), {}), _new_uploads(request))
            messages.success(request, _news_of(document))
            return _saved(request, access, document)
    return _form_page(request, access, form)


def _news_of(added: Document) -> str:
    if not added.is_accepted:
        return _("The draft is saved. It is not submitted yet.")
    if added.public:
        return _("The document is saved.")
    return _("The document is saved. It is private until you make it public.")


@require_http_methods(["GET", "HEAD", "POST"])
@in_repository
def edit(request: HttpRequest, access: Access, id: str) -> HttpResponse:
    document = queries.viewable(access, id)
    # If its status has changed since its owner opened the form, the action refuses, and the form is shown again.
    if request.method != "POST" or not access.may_inspect(document):
        queries.require_correctable(access, document)
    before = flattened(metadata.values_as_asked(document))
    initial, awaits = before | {"version": document.version}, not document.is_accepted
    form = DocumentForm(access.repository, submitted(request), initial=initial, awaits_acceptance=awaits)
    if form.is_valid():
        values, version = unflattened(edits(form.cleaned_data, before), before), form.cleaned_data["version"]
        try:
            with errors_into(form, Forbidden, NotFound, TooLarge, Unavailable):
                document = edit_document(access, id, values, _file_changes(request, document), version=version)
                messages.success(request, _("Your changes are saved."))
                return _saved(request, access, document)
        except Stale:
            return _merged(request, access, queries.correctable(access, id), form.cleaned_data)
    return _form_page(request, access, form, document=document)


@require_POST
@in_repository
def publish(request: HttpRequest, access: Access, id: str) -> HttpResponse:
    try:
        document = bulk.publish(access, id, version=versions.parse(request.POST.get("version")))
    except Stale:
        messages.error(
            request, _("Someone else has changed this document, so it was not made public. Check it, and try again.")
        )
        return redirect(queries.editable(access, id))
    messages.success(request, _("The document is now public."))
    return redirect(document)


@require_POST
@in_repository
def inspect(request: HttpRequest, access: Access) -> JsonResponse:
    """What the form's script shows as soon as a file is chosen."""
    access.require_add()
    if not (uploads := _uploads(request, "file")):
        raise Invalid(_("Choose a file."))
    twins = queries.holding_same_bytes(access, [uploads[0].checksum()], but=text.line(request.POST.get("document", "")))
    found = {"duplicates": [{"title": twin.title, "url": twin.get_absolute_url()} for twin in twins]}
    is_new = not request.POST.get("document")
    return JsonResponse(found | front_matter.for_form(uploads[0]) if is_new else found)


def _uploads(request: HttpRequest, name: str) -> list[Upload]:
    return [Upload.from_request(file) for file in request.FILES.getlist(name)]


def _new_uploads(request: HttpRequest) -> list[Upload]:
    return Upload.each_from_request(request.FILES.getlist("file"), request.POST)


def _file_changes(request: HttpRequest, document: Document) -> FileChanges:
    """The form names files by number, as a name may not survive the journey in a field's name."""
    files = document.current_files
    replace = {file.name: new[0] for file in files if (new := _uploads(request, f"replace-{file.pk}"))}
    remove = [
        file.name for file in files if str(file.pk) in request.POST.getlist("remove") and file.name not in replace
    ]
    settings = file_forms.changed_settings(request.POST, files)
    return FileChanges(add=tuple(_new_uploads(request)), replace=replace, remove=tuple(remove), settings=settings)


def _saved(request: HttpRequest, access: Access, document: Document) -> HttpResponse:
    if request.FILES:
        checksums = document.files.filter(created=document.modified).values_list("sha256", flat=True)
        for twin in queries.holding_same_bytes(access, checksums, but=document.pk):
            messages.warning(request, _("The same file is already in “%(title)s”.") % {"title": twin.title[:200]})
    if access.may_review(document) and document.status in UNDER_REVIEW:
        return redirect("review:submission", access.repository.slug, document.pk)
    return redirect(document)


def _merged(request: HttpRequest, access: Access, document: Document, typed: dict[str, Any]) -> HttpResponse:
    """Refuse a stale edit, and show the form with this person's changes laid over the other's."""
    values = metadata.values_as_asked(document)
    missed = queries.changed_since(document, typed["version"])
    earlier = {"public" if name == "wants_public" else name: sides[0] for name, sides in missed.items()}
    opened = flattened(values | {name: value for name, value in earlier.items() if name in values})
    initial = flattened(values) | edits(typed, opened) | {"version": document.version}
    form = DocumentForm(access.repository, initial=initial, awaits_acceptance=not document.is_accepted)
    return _form_page(request, access, form, document=document, is_stale=True, missed=changes.differences(missed))


def _form_page(request: HttpRequest, access: Access, form: DocumentForm, **context: Any) -> HttpResponse:
    offered = collections.visible(access).values_list("path", flat=True)[:_COLLECTIONS_OFFERED]
    document = context.get("document")
    files = document.current_files if document else []
    context |= {
        "form": form,
        "only_the_record": document is not None and not access.may_follow(document),
        "collections": offered,
        "room": quotas.room(access),
        "files_were_sent": bool(request.FILES),
        "file_forms": file_forms.for_files(request.POST, files),
        "upload_form": file_forms.for_uploads(request.POST),
        "removing": request.POST.getlist("remove"),
    }
    status = 412 if "is_stale" in context else 422 if form.errors else 200
    if document and not access.may_correct(document):
        status = 403
    return render(request, "web/deposit.html", context, status=status)
