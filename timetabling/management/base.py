from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import Error as DatabaseError

from timetabling.errors import Refused
from timetabling.health import explain_database_error

EXIT_INCOMPLETE, EXIT_BUSY, EXIT_STOPPED = 3, 4, 5


class TimetablingCommand(BaseCommand):
    """A refusal, or a database that fails, becomes a message and exit code 1."""

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except Refused as refusal:
            raise CommandError(str(refusal)) from refusal
        except DatabaseError as error:
            raise CommandError(explain_database_error(error)) from error
