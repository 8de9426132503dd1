import logging
import os
import secrets
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import waitress
from django.contrib.auth import get_user_model
from django.core.management import CommandParser, call_command
from django.core.wsgi import get_wsgi_application
from django.urls import reverse
from django.utils.translation import gettext as _

from timetabling.common.errors import Refused
from timetabling.management.base import TimetablingCommand

HOST = "127.0.0.1"
MAX_REQUEST_BYTES = 100 * 2**20
WORKER_GRACE_SECONDS = 30  # for a solve to save its best timetable
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Command(TimetablingCommand):
    help = "Start the site and a worker on this computer. On first use, make a staff login and print its password."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 takes any free port")

    def handle(self, *args: Any, port: int, verbosity: int, **options: Any) -> None:
        server = _listen(port)  # first, so that a password is never printed by a start that then fails
        call_command("migrate", verbosity=0, interactive=False)
        for stop in STOP_SIGNALS:
            signal.signal(stop, signal.default_int_handler)
        with _worker(max(verbosity - 1, 0)), suppress(KeyboardInterrupt):
            self._greet(f"http://{HOST}:{server.effective_port}")
            server.run()

    def _greet(self, site: str) -> None:
        lines = [
            _("Staff:    %(url)s") % {"url": site + reverse("admin:timetabling_term_changelist")},
            _("Students: %(url)s") % {"url": site + "/"},
            _first_login() or _("A lost password is replaced by the command “changepassword NAME”."),
            _("Press Ctrl-C to stop."),
        ]
        self.stdout.write("\n".join(lines))
        self.stdout.flush()


def _listen(port: int) -> Any:
    if not 0 <= port < 2**16:
        raise Refused(_("A port is a number from 0 to 65535."))
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # it warns whenever a request has to wait
    application = get_wsgi_application()
    try:
        return waitress.create_server(
            application, host=HOST, port=port, threads=8, max_request_body_size=MAX_REQUEST_BYTES
        )
    except OSError as error:
        message = _("Cannot listen on port %(port)s: %(cause)s. Choose another: --port 8001, or make serve PORT=8001.")
        raise Refused(message % {"port": port, "cause": error.strerror}) from None


def _first_login() -> str:
    users = get_user_model().objects
    if users.filter(is_staff=True).exists() or users.filter(username="admin").exists():
        return ""
    password = secrets.token_hex(10)
    users.create_superuser("admin", password=password)
    return _("Log in as admin with the password %(password)s (shown only this once).") % {"password": password}


@contextmanager
def _worker(verbosity: int) -> Iterator[None]:
    """The queue's processes, in a group of their own so that they get one signal, from us."""
    command = [sys.executable, "-m", "timetabling.site", "qcluster", f"--verbosity={verbosity}"]
    worker = subprocess.Popen(command, start_new_session=True)
    try:
        yield
    finally:
        # After a second Ctrl-C, or the grace, the worker is killed.
        with suppress(ProcessLookupError, subprocess.TimeoutExpired, KeyboardInterrupt):
            os.killpg(worker.pid, signal.SIGINT)
            worker.wait(WORKER_GRACE_SECONDS)
        with suppress(ProcessLookupError):
            os.killpg(worker.pid, signal.SIGKILL)
        worker.wait()
