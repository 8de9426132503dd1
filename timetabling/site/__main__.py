"""The `timetabling` command, and manage.py."""

import os
import sys

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import Error as DatabaseError

from timetabling.store.health import explain_database_error


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "timetabling.site.settings")
    if not any(word.startswith("--settings") for word in sys.argv):
        try:
            settings.INSTALLED_APPS  # noqa: B018  Django would report a bad setting late, and with a traceback
        except ImproperlyConfigured as error:
            sys.exit(str(error))
    try:
        execute_from_command_line(sys.argv)
    except DatabaseError as error:  # in one of Django's own commands; ours explain it themselves
        if "--traceback" in sys.argv:
            raise
        sys.exit(explain_database_error(error))


if __name__ == "__main__":
    main()
