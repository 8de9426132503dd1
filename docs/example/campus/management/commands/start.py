import signal
import subprocess
import sys
from datetime import timedelta
from typing import Any

from django.core.management import BaseCommand, call_command
from django.db import transaction
from django.utils import timezone

from campus import sample, timetable
from campus.models import Lesson, Person
from timetabling import erp


class Command(BaseCommand):
    help = "Make the example college, solve and publish its timetable, and serve it with a worker."

    def add_arguments(self, parser: Any) -> None:
        parser.add_argument("--port", default="8000")

    def handle(self, *args: Any, port: str, **options: Any) -> None:
        call_command("migrate", verbosity=0)
        if not Person.objects.exists():
            today = timezone.localdate()
            with transaction.atomic():
                sample.fill()
                timetable.sync(**sample.office_sheets(today - timedelta(today.weekday())))
        if not Lesson.objects.exists():
            self.stdout.write("Solving. The first time, the solver is compiled, which takes a minute.")
            self.stdout.write(erp.solve(timetable.TERM, time_limit=2, publish=True).message)
        self.stdout.write(f"Log in as s1@, t1@ or office@example.edu, with the password “{sample.PASSWORD}”.")
        # The office's solves wait for a worker.
        with subprocess.Popen([sys.executable, sys.argv[0], "qcluster"]) as worker:
            signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the worker is not left behind
            try:
                call_command("runserver", port, use_reloader=False)
            finally:
                worker.terminate()
