"""Upload a workbook, see what it would change, confirm; and download a term or the template."""

from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _

from timetabling.access import rights
from timetabling.access.groups import EXPORTING
from timetabling.actions.export_term import term_file
from timetabling.actions.import_term import Report, import_term
from timetabling.actions.import_term.changes import ADDED, CHANGED, REMOVED, RecordChange, action_label
from timetabling.actions.import_term.lookalikes import Lookalike, PerhapsRenamed
from timetabling.actions.import_term.questions import Questions
from timetabling.admin.base.model_admin import requested_term
from timetabling.admin.base.navigation import page_url
from timetabling.admin.base.pages import render_page, site_page, term_page
from timetabling.admin.base.upload_form import UploadForm
from timetabling.admin.base.widgets import as_id
from timetabling.common.errors import Refused
from timetabling.files.workbook.template import template_bytes
from timetabling.meetings.wording import abridged
from timetabling.models import Term, Upload
from timetabling.sections.admin.columns import as_choices
from timetabling.sections.admin.importing import after_import, columns_page, columns_step
from timetabling.store.sheets import SHARED_SHEETS

KEPT_FOR = timedelta(days=1)
LISTED_ADDITIONS = 200  # in each sheet; changes and removals are all listed
CONTENT_TYPES = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}
_TONES = {ADDED: "tt-good", CHANGED: "tt-warn", REMOVED: "tt-bad"}


@site_page(
    "import/",
    name="import",
    permission=("timetabling.change_term", *EXPORTING),
    jobs=("timetabling.change_course", *EXPORTING),
)
def import_page(request: HttpRequest) -> HttpResponseBase:
    term = requested_term(request)
    sent = request.method == "POST" and "upload" not in request.POST  # else it confirms a stored upload
    if sent:
        form = UploadForm(request.POST, request.FILES)
    elif term:
        form = UploadForm(initial={"code": term.code})
    else:
        form = UploadForm()
    refusal = None
    try:
        if sent and form.is_valid():
            upload = form.upload(request.user)
            Upload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
            return columns_page(request, upload) or _first_preview(request, upload)
        if request.method == "POST" and not sent:
            return _confirm(request)
    except Refused as refused:
        refusal = refused
    context: dict[str, Any] = {"form": form, "refusal": refusal, "template_url": page_url(request, "template")}
    context["only_own_rows"] = not rights.may_some(request.user, "change_term", term)
    if term:
        context["export_url"] = page_url(request, "term_export", term.pk)
    return render_page(request, "timetabling/admin/import.html", context, title=_("Import a workbook"), term=term)


@site_page("template/", name="template", permission="timetabling.view_term", jobs=True)
def template_download(request: HttpRequest) -> HttpResponse:
    return _download(template_bytes(), "term-template", ".xlsx")


@term_page("export/", name="export", permission=EXPORTING, jobs=True)
def term_download(request: HttpRequest, term: Term) -> HttpResponse:
    if (suffix := "." + request.GET.get("format", "xlsx")) not in CONTENT_TYPES:
        raise BadRequest("The format is xlsx or zip.")
    content = term_file(term, suffix, user=request.user)
    return _download(content, slugify(term.code, allow_unicode=True) or "term", suffix)


def _download(content: bytes, stem: str, suffix: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=stem + suffix)
    return HttpResponse(content, CONTENT_TYPES[suffix], headers={"Content-Disposition": disposition})


def _import(upload: Upload, **options: Any) -> Report:
    with TemporaryDirectory() as folder:
        (path := Path(folder, upload.name)).write_bytes(upload.content)
        choices: dict[str, Any] = {
            "code": upload.code or None,
            "encoding": upload.encoding or None,
            "formulation": upload.formulation,
            "skip_unsupported": upload.skip_unsupported,
            "overwrite": upload.overwrite,
            "list_choices": as_choices(upload.list_choices),
        }
        return import_term(path, user=upload.user, **choices, **options)


def _lookalikes(upload: Upload) -> list[Lookalike]:
    try:
        return _import(upload, dry_run=True).questions.lookalikes
    except PerhapsRenamed as refused:
        return refused.lookalikes


def _first_preview(request: HttpRequest, upload: Upload) -> HttpResponse:
    try:
        return _preview(request, upload, _import(upload, dry_run=True))
    except PerhapsRenamed as refused:
        upload.save()
        context = {"upload": upload, "refusal": refused}
        title, term = _("Import a workbook"), requested_term(request)
        return render_page(request, "timetabling/admin/import_renamed.html", context, title=title, term=term)


def _preview(request: HttpRequest, upload: Upload, report: Report, *, renaming: bool = False) -> HttpResponse:
    if report.has_changes and upload.pk is None:
        upload.save()
    context = {
        "upload": upload,
        "report": report,
        "renaming": renaming,
        "sheets": [_sheet(report, name, changes) for name, changes in report.by_sheet().items()],
        "shared": [change for change in report.changes if change.shared_with],
    }
    title = _("Preview the changes")
    return render_page(request, "timetabling/admin/import_preview.html", context, title=title, term=report.term)


def _sheet(report: Report, name: str, changes: list[RecordChange]) -> dict[str, Any]:
    # Plain additions may be thousands, and say the least. So they come last, and only the first are listed.
    additions, others = [], []
    for change in changes:
        if change.action == ADDED and not change.differs:
            additions.append(change)
        else:
            others.append(change)
    listed = others + additions[:LISTED_ADDITIONS]
    return {
        "name": name,
        "totals": report.totals(name),
        "open": name == "term" or bool(others) or (len(additions) <= 10 and not report.is_new),
        "rows": [(action_label(change.action), _TONES[change.action], change) for change in listed],
        "more": len(changes) - len(listed),
        "unlinks": name in SHARED_SHEETS and any(change.action == REMOVED for change in changes),
    }


def _is_answered(questions: Questions, request: HttpRequest) -> bool:
    boxes = {
        "allow_removals": questions.removals,
        "allow_other_term": questions.other_term,
        "not_renamed": questions.lookalikes,
    }
    return all(name in request.POST for name, asked in boxes.items() if asked)


def _confirm(request: HttpRequest) -> HttpResponseBase:
    upload = Upload.objects.filter(pk=as_id(request.POST["upload"]) or 0, user=request.user.pk).first()
    if upload is None:
        raise Refused(_("That upload has been imported already, or has expired. Upload the file again."))
    if "cancel" in request.POST:
        upload.delete()
        return redirect(request.get_full_path())
    if "columns" in request.POST and upload.list_choices is not None:
        return columns_step(request, upload, _first_preview)
    if "own_term" in request.POST:
        upload.code = ""
        upload.save()
        return _first_preview(request, upload)
    renaming = "rename" in request.POST or "renaming" in request.POST
    renamed = _lookalikes(upload) if renaming else []
    report = _import(upload, dry_run=True, renamed=renamed)
    if "rename" in request.POST:
        return _preview(request, upload, report, renaming=True)
    if report.digest == request.POST.get("digest"):
        if not _is_answered(report.questions, request):
            messages.warning(request, _("Nothing was imported yet. Please answer the question below."))
            return _preview(request, upload, report, renaming=renaming)
        report = _import(upload, expected=report.digest, renamed=renamed, allow_removals=True, allow_other_term=True)
    if not (report.applied and report.term):
        messages.warning(request, _("The term has changed since you saw the preview. Please look at it again."))
        return _preview(request, upload, report, renaming=renaming)
    upload.delete()
    messages.success(
        request, _("Imported term %(code)s: %(totals)s.") % {"code": report.code, "totals": report.totals()}
    )
    for line in abridged([f"{note}." for note in report.waiting]):
        messages.warning(request, line)
    if report.drafted:
        return after_import(request, report.drafted)
    return redirect(page_url(request, "term_home", report.term.pk) or request.path)
