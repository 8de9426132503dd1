from typing import Any

from django.core.management import BaseCommand, CommandError

from timetabling.errors import Refused

EXIT_INCOMPLETE, EXIT_BUSY, EXIT_STOPPED = 3, 4, 5


class TimetablingCommand(BaseCommand):
    """A refusal becomes a message and exit code 1."""

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except Refused as refusal:
            raise CommandError(str(refusal)) from refusal
