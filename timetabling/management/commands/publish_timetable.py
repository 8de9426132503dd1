from argparse import ArgumentTypeError
from datetime import date
from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from timetabling.actions.publish import publish
from timetabling.management.base import TimetablingCommand
from timetabling.versions import find_term, find_timetable


def iso_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(_("“%(text)s” is not a date such as 2027-03-15") % {"text": text}) from None


class Command(TimetablingCommand):
    help = "Check a timetable against today's data, other terms and bookings, and publish it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("term", metavar="TERM", help="the term's code")
        parser.add_argument(
            "--timetable", metavar="WHICH", default="latest", help="a timetable's id, published or latest (the default)"
        )
        parser.add_argument(
            "--effective",
            metavar="DATE",
            type=iso_date,
            help="the date from which it holds, as YYYY-MM-DD (default: today; a first version holds from the start)",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        timetable = find_timetable(find_term(options["term"]), str(options["timetable"]))
        effective = options["effective"]
        # call_command() hands a keyword over unparsed.
        outcome = publish(timetable, effective=iso_date(effective) if isinstance(effective, str) else effective)
        if options["verbosity"]:
            self.stdout.write("\n".join([str(outcome), *outcome.remarks]))
