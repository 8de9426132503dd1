"""Imports a term: read the file, check it against what is stored, list the changes, write them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from timetabling.actions.import_term.changes import compare
from timetabling.actions.import_term.checking import check_workbook
from timetabling.actions.import_term.lookalikes import Lookalike, PerhapsRenamed, find_lookalikes
from timetabling.actions.import_term.merging import Merge
from timetabling.actions.import_term.opening import OpenedFile, keep_other_sets, open_file
from timetabling.actions.import_term.own_rows import check_permissions, own_rows_of
from timetabling.actions.import_term.questions import questions_about
from timetabling.actions.import_term.renaming import note_newcomers, rename_records
from timetabling.actions.import_term.report import Report
from timetabling.actions.import_term.section_list import ListChoices
from timetabling.actions.import_term.target import Target, find_target
from timetabling.actions.import_term.writing import write_changes
from timetabling.activity.recording import recording
from timetabling.common.errors import Refused
from timetabling.files.fet import FET_SUFFIX, read_fet
from timetabling.files.itc import ITC_SUFFIXES, read_instance
from timetabling.files.itc2019 import ITC_2019_SUFFIX, read_itc_2019
from timetabling.files.workbook.remarks import Remark, Remarks
from timetabling.files.workbook.sheets import Workbook
from timetabling.models import Activity, Term
from timetabling.store.database import consistent_reads, institution_lock
from timetabling.students.following import following
from timetabling.validation.text import tidy

__all__ = ["Report", "compare_workbook", "import_term", "import_workbook"]


def import_term(
    path: str | Path,
    *,
    code: str | None = None,
    formulation: str = "UD2",
    encoding: str | None = None,
    skip_unsupported: bool = False,
    dry_run: bool = False,
    allow_removals: bool = False,
    allow_other_term: bool = False,
    renamed: Sequence[Lookalike] = (),
    overwrite: bool = False,
    list_choices: ListChoices | None = None,
    user: Any,
    expected: str | None = None,
) -> Report:
    """Adds the term, or updates it by code. With any error, nothing is written.

    `expected` is the `digest` of a dry run: if the changes are no longer those, this is a dry run too.
    `allow_removals`, `allow_other_term` and `renamed` answer the `questions` of a dry run.
    With `overwrite`, an old export replaces what others have changed since.
    """
    path, remarks, opened = Path(path), Remarks(), None
    if path.suffix.lower() in ITC_SUFFIXES:
        book = read_instance(path, code, formulation, encoding, remarks)
    elif path.suffix.lower() == ITC_2019_SUFFIX:
        book = read_itc_2019(path, code, encoding, remarks)
    elif path.suffix.lower() == FET_SUFFIX:
        book = read_fet(path, code, encoding, skip_unsupported, remarks)
    else:
        opened = open_file(path, encoding, code, list_choices or ListChoices(), remarks, user)
        book = opened.book
        if opened.section_list:
            opened.section_list.read(code, tidy(path.resolve().stem))
            code = code or opened.section_list.code_for_import
    return import_workbook(
        book,
        remarks,
        tidy(path.resolve().name),
        code=code,
        dry_run=dry_run,
        allow_removals=allow_removals,
        allow_other_term=allow_other_term,
        renamed=renamed,
        overwrite=overwrite,
        user=user,
        expected=expected,
        opened=opened,
    )


def import_workbook(
    book: Workbook,
    remarks: Remarks,
    source: str,
    *,
    code: str | None,
    dry_run: bool = False,
    allow_removals: bool = False,
    allow_other_term: bool = False,
    renamed: Sequence[Lookalike] = (),
    overwrite: bool = False,
    user: Any,
    expected: str | None = None,
    opened: OpenedFile | None = None,
) -> Report:
    """As `import_term`, of sheets that have been read. The activity says that they came from `source`."""
    target = find_target(book, code, remarks, user)
    section_list = opened.section_list if opened else None
    if overwrite:
        target.revision = ""
    try:
        with institution_lock(target.institution.pk), following() as seating:
            target.load()
            term = target.term or Term(institution=target.institution)
            with recording(term, user, only=(), action=Activity.Action.IMPORTED) as recorder:
                report = _prepare(book, target, remarks, user, renamed, opened)
                if dry_run or expected not in (None, report.digest):
                    transaction.set_rollback(True)  # of the renamings
                    return report
                refusal = report.questions.refusal(allow_removals=allow_removals, allow_other_term=allow_other_term)
                if refusal:
                    raise refusal
                if report.has_changes:
                    recorder.watch_owner(term)
                    recorder.heading.summary = f"{source}: {report.totals()}"
                    recorder.heading.from_export = target.revision
                    write_changes(report.changes, target, term)
                if section_list:
                    section_list.store(term)
                note_newcomers(target, term)
                report.term, report.applied = term, True
            if section_list:
                report.drafted = section_list.draft(term, overwrite=overwrite, user=user)
    except IntegrityError as error:
        raise Refused(_("Someone else changed this term or institution just now. Import it again.")) from error
    text = _("%(code)s has no free seat, so %(student)s waits for one")
    report.waiting = [Remark("", 0, "", text % {"code": code, "student": student}) for student, code in seating.waiting]
    report.notes += report.waiting
    return report


def compare_workbook(book: Workbook, remarks: Remarks, *, code: str, user: Any) -> Report:
    """A dry run that takes no lock and writes nothing at all. So the sheets must not rename anything."""
    with consistent_reads():
        target = find_target(book, code, remarks, user)
        target.load()
        return _prepare(book, target, remarks, user, ())


def _prepare(
    book: Workbook,
    target: Target,
    remarks: Remarks,
    user: Any,
    renamed: Sequence[Lookalike],
    opened: OpenedFile | None = None,
) -> Report:
    """What the import would change. Only the renamings are written."""
    own = own_rows_of(user, book, target, remarks)
    section_list = opened.section_list if opened else None
    if opened and opened.features is not None:
        keep_other_sets(book, target, opened.features)
    if section_list:
        section_list.fill(target, user)
    merge = Merge(book, target, remarks)
    merge.leave_out_erased_students()
    merge.follow_renamings()
    rename_records(book, target, remarks, user, renamed)
    merge.bring_up_to_date(own)
    check_workbook(book, target, remarks, own)
    lookalikes = []
    if not section_list:  # there a new number is a new section
        lookalikes = find_lookalikes(book, target)
    if remarks.errors and lookalikes:
        raise PerhapsRenamed(remarks, lookalikes)
    remarks.refuse_if_errors()
    new_list = section_list.finish(target) if section_list else ""
    changes = compare(book, target)
    if own:
        changes = own.without_tidying(changes)
        own.refuse_others(changes)
    else:
        check_permissions(user, changes, target)
    questions = questions_about(changes, lookalikes, target, own)
    return Report(target.code, target.term, changes, remarks.notes, questions, new_list=new_list)
