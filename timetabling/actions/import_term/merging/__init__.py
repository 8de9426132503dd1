"""Imports an old export without undoing what others have changed since.

Three states meet: the term as the file knew it, the file, and the term now. The file's rows are brought up to date
before the usual checks, which then see an ordinary workbook.
"""

from copy import deepcopy

from django.utils.translation import gettext as _

from timetabling.actions.import_term.checking import check_workbook
from timetabling.actions.import_term.merging.exported import Exported
from timetabling.actions.import_term.merging.sheets import SheetMerge
from timetabling.actions.import_term.own_rows import OwnRows
from timetabling.actions.import_term.target import Target
from timetabling.activity.forgetting import STUDENT_COLUMNS
from timetabling.activity.since import erased_since, is_revision_of, without_others_changes
from timetabling.files.workbook.remarks import Remarks
from timetabling.files.workbook.sheets import Workbook
from timetabling.store.sheets import SHEETS, WAS
from timetabling.validation.records import Record
from timetabling.validation.text import Codes


class Merge:
    """It does nothing unless the file is an export of this term, and others have changed the term since."""

    def __init__(self, book: Workbook, target: Target, remarks: Remarks) -> None:
        self.book, self.target, self.remarks = book, target, remarks
        self.exported: Exported | None = None
        self.renamed: dict[str, dict[str, str]] = {}
        if not (target.term and is_revision_of(target.term, target.revision)):
            target.revision = ""
        elif records := without_others_changes(target.term, target.revision):
            self.exported = Exported(target, records)

    def leave_out_erased_students(self) -> None:
        if not (self.target.term and self.target.revision):
            return
        columns = {name: column for name, column in STUDENT_COLUMNS.items() if self.book.sheets.get(name)}
        present, absent = Codes(self.target.known["students"], ""), set[str]()
        for name, column in columns.items():
            absent.update(row[column] for row in self.book.sheets[name] if row.get(column))
        absent = {code for code in absent if not present.get(code)}
        erased = erased_since(self.target.term, self.target.revision, absent)
        for name, column in columns.items():
            rows = self.book.sheets[name]
            if lines := [row.line for row in rows if row.get(column) in erased]:
                rows[:] = [row for row in rows if row.get(column) not in erased]
                text = _(
                    "left out, as this student has been deleted since the export; to add them again, use a new one"
                )
                self.remarks.note_rows(text, self.book.labels.get(name, name), lines, column)

    def follow_renamings(self) -> None:
        """Gives the file's rows today's codes. Call it before the file's own `was` is acted on."""
        if self.exported is None:
            return
        self.renamed = self.exported.renamed()
        for name, codes in self.renamed.items():
            for former in codes.keys() & self.target.known[name].keys():
                text = _("since this file was exported, the code %(code)s has gone to another record; export it again")
                self.remarks.error(text % {"code": former}, self.book.labels.get(name, name))
            for row in self.book.sheets.get(name, ()):
                self._follow(name, row, codes)
        self.remarks.refuse_if_errors()

    def _follow(self, name: str, row: Record, codes: dict[str, str]) -> None:
        former = Codes(codes, "").get(row.get(WAS.name) or row.get("code") or "")
        if former is None:
            return
        if row.values.pop(WAS.name, "") and Codes([codes[former]], "").get(row.get("code") or "") is None:
            text = _("this file renames %(code)s, and somebody has renamed it to %(now)s since the export")
            self.remarks.error(text % {"code": former, "now": codes[former]}, self.book.labels[name], row.line, "code")
        row.values["code"] = codes[former]

    def bring_up_to_date(self, own: OwnRows | None) -> None:
        if self.exported is None:
            return
        for name, codes in self.renamed.items():
            self.target.former_codes[name] = codes | self.target.former_codes.get(name, {})
        then = self.exported.as_target()
        # Only the checks can say how a cell reads. What is wrong with one, they say later, of the merged file.
        checked = deepcopy(self.book)
        copies = {name: list(rows) for name, rows in checked.sheets.items()}
        check_workbook(checked, then, Remarks(), None)
        kept, earlier_errors = [], len(self.remarks.errors)
        for name, rows in self.book.sheets.items():
            if name == "students" and (own or (not rows and self.book.sheets.get("enrolments"))):
                continue  # the checks pass such a sheet over
            taken = set(map(id, checked.sheets.get(name, ())))  # without the courses that are not to be scheduled
            pairs = []
            for row, copy in zip(rows, copies[name], strict=True):
                if id(copy) in taken:
                    pairs.append((row, copy))
            merge = SheetMerge(SHEETS[name], self.book, self.remarks, own)
            if merge.run(pairs, then.stored[name], self.target.stored[name]):
                kept.append(name)
        if len(self.remarks.errors) > earlier_errors:
            advice = _("to take the file as it is, and lose others' changes, choose to overwrite (--overwrite)")
            self.remarks.note(advice)
            self.remarks.refuse_if_errors()
        if kept:
            text = _("kept what others have changed since this file was exported, in: %(sheets)s")
            self.remarks.note(text % {"sheets": ", ".join(kept)})
