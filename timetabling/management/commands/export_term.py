from pathlib import Path
from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from timetabling.actions.export_term import export_term
from timetabling.management.base import TimetablingCommand
from timetabling.store.timetables import find_term


class Command(TimetablingCommand):
    help = "Write a term as a workbook that import_term reads back."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("term", help="the term's code")
        parser.add_argument("--output", required=True, type=Path, help="a folder for CSV files, or an .xlsx or .zip")

    def handle(self, *args: Any, **options: Any) -> None:
        export_term(find_term(options["term"]), options["output"])
        if options["verbosity"]:
            self.stdout.write(_("Wrote %(path)s.") % {"path": options["output"]})
