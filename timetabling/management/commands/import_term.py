from collections.abc import Iterator
from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from timetabling.actions.import_term import Report, import_term
from timetabling.actions.import_term.changes import ADDED, action_label
from timetabling.files.itc import FORMULATIONS
from timetabling.management.base import TimetablingCommand

LISTED_ADDITIONS = 10  # in each sheet; changes and removals are all listed


class Command(TimetablingCommand):
    help = "Add a term from a workbook, a FET file or an ITC-2007 instance, or update it by code."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "path", help="a folder or zip of CSV files, or one .csv, .xlsx, .xls, .ods, .fet, .ctt or .ectt"
        )
        parser.add_argument("--code", help="the term's code, instead of the one in the file")
        parser.add_argument(
            "--formulation", default="UD2", type=str.upper, choices=FORMULATIONS, help="the rules for an ITC instance"
        )
        parser.add_argument("--encoding", help="the code page of files that are not Unicode, such as cp1256")
        parser.add_argument(
            "--skip-unsupported",
            action="store_true",
            help="leave out a FET file's hard constraints that no rule expresses",
        )
        parser.add_argument("--dry-run", action="store_true", help="show what would change, and change nothing")

    def handle(self, *args: Any, **options: Any) -> None:
        choices = ("code", "formulation", "encoding", "skip_unsupported", "dry_run")
        report = import_term(options["path"], **{name: options[name] for name in choices})
        # What was guessed or ignored, or alters another term, is said even at -v 0.
        lines = [_("Note: %(note)s") % {"note": note} for note in report.notes]
        if options["verbosity"] or options["dry_run"]:
            lines = [*_changes(report, every_addition=options["verbosity"] > 1), *lines, _outcome(report)]
        else:
            lines += (f"{change.sheet.name}: {change}" for change in report.changes if change.shared_with)
        for line in lines:
            self.stdout.write(line)


def _changes(report: Report, *, every_addition: bool) -> Iterator[str]:
    for sheet, changes in report.by_sheet().items():
        yield f"{sheet}: {report.totals(sheet)}"
        additions = sum(change.action == ADDED for change in changes)
        list_additions = every_addition or (additions <= LISTED_ADDITIONS and not report.is_new)
        for change in changes:
            if change.action != ADDED or change.differs or list_additions:
                yield f"  {action_label(change.action)} {change}"


def _outcome(report: Report) -> str:
    if not report.changes:
        return _("Term %(code)s is up to date: nothing changed.") % {"code": report.code}
    if not report.applied:
        return _("Dry run for term %(code)s: nothing was written.") % {"code": report.code}
    return _("Imported term %(code)s.") % {"code": report.code}
