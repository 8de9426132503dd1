from collections.abc import Iterator
from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from timetabling.actions.import_term import Report, import_term
from timetabling.actions.import_term.changes import ADDED, action_label
from timetabling.actions.import_term.section_list import ListChoices
from timetabling.common.errors import Refused
from timetabling.files.itc import FORMULATIONS
from timetabling.management.base import TimetablingCommand
from timetabling.sections.actions.drafting import Drafted

LISTED_ADDITIONS = 10  # in each sheet; changes and removals are all listed


class Command(TimetablingCommand):
    help = "Add a term from a workbook, a section list, a FET file or an ITC instance, or update it by code."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "path", help="a folder or zip of CSV files, or one .csv, .xlsx, .xls, .ods, .fet, .ctt, .ectt or .xml"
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
        parser.add_argument(
            "--allow-removals", action="store_true", help="let the file take much away from a published term"
        )
        parser.add_argument(
            "--overwrite", action="store_true", help="let an old export replace what others have changed since"
        )
        parser.add_argument(
            "--allow-other-term",
            action="store_true",
            help="with --code: let the workbook of another term, with other dates, replace this one's data",
        )
        parser.add_argument(
            "--map",
            action="append",
            default=[],
            metavar="FIELD=HEADER",
            help="which column of a section list holds a field; FIELD= for none. The institution remembers it",
        )
        parser.add_argument("--term", default="", help="which term to take from a section list that holds several")
        parser.add_argument("--accept-clashes", action="store_true", help="accept all of a section list's own clashes")

    def handle(self, *args: Any, **options: Any) -> None:
        choices = {name: options[name] for name in ("code", "formulation", "encoding", "skip_unsupported", "dry_run")}
        answers = {name: options[name] for name in ("allow_removals", "allow_other_term")}
        choices["list_choices"] = ListChoices(
            headers=_headers(options["map"]), term=options["term"], accept_clashes=options["accept_clashes"]
        )
        report = import_term(options["path"], **choices, **answers, overwrite=options["overwrite"], user=None)
        talkative = options["verbosity"] or options["dry_run"]
        if talkative:
            for line in _changes(report, every_addition=options["verbosity"] > 1):
                self.stdout.write(line)
        self._warn_of(report, answers)
        if talkative:
            self.stdout.write(_outcome(report))
        if report.drafted:
            self._tell_of(report.drafted, talkative)

    def _tell_of(self, drafted: Drafted, talkative: bool) -> None:
        if talkative:
            self.stdout.write(drafted.summary)
        for warning in drafted.warnings:
            self.warn(warning)
        if drafted.left:
            self.warn(_("to accept them all, import it again with --accept-clashes; the admin lists them."))

    def _warn_of(self, report: Report, answers: dict[str, bool]) -> None:
        for note in report.notes:
            self.note(note)
        for change in report.changes:
            if change.shared_with:
                self.warn(f"{change.sheet.name}: {change}")
        if refusal := report.questions.refusal(**answers):  # only a dry run gets this far
            self.warn(_("without --dry-run, this would be refused: %(refusal)s") % {"refusal": refusal})
        elif not answers["allow_removals"]:
            for lookalike in report.questions.lookalikes:
                self.warn(lookalike.question)


def _headers(pairs: list[str]) -> dict[str, str]:
    headers = {}
    for pair in pairs:
        name, equals, header = pair.partition("=")
        if not equals:
            raise Refused(_("--map takes FIELD=HEADER, such as limit=Seats, not “%(text)s”.") % {"text": pair})
        headers[name] = header
    return headers


def _changes(report: Report, *, every_addition: bool) -> Iterator[str]:
    for sheet, changes in report.by_sheet().items():
        yield f"{sheet}: {report.totals(sheet)}"
        additions = sum(change.action == ADDED for change in changes)
        list_additions = every_addition or (additions <= LISTED_ADDITIONS and not report.is_new)
        for change in changes:
            if change.action != ADDED or change.differs or list_additions:
                yield f"  {action_label(change.action)} {change}"


def _outcome(report: Report) -> str:
    if not report.has_changes:
        return _("Term %(code)s is up to date: nothing changed.") % {"code": report.code}
    if not report.applied:
        return _("Dry run for term %(code)s: nothing was written.") % {"code": report.code}
    return _("Imported term %(code)s.") % {"code": report.code}
