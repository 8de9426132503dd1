"""The ready-made site behind a real pgbouncer in transaction mode."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import psycopg
import pytest
from django.db import connection

from tests.calendars import published_term
from tests.processes import wait_until

SERVER_CONNECTIONS = 3
CONFIGURATION = """
[databases]
{NAME} = host={HOST} port={PORT} user={USER} {password}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
; so that no transaction gets the connection of the one before it
server_round_robin = 1
"""


def connect(port):
    with suppress(psycopg.OperationalError):
        return psycopg.connect(host="127.0.0.1", port=port, dbname=connection.settings_dict["NAME"])


@pytest.fixture
def pgbouncer(postgresql, transactional_db):
    """Its port."""
    if not (program := shutil.which("pgbouncer")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs pgbouncer on PATH")
    database = connection.settings_dict
    if not all(database[part] for part in ("HOST", "PORT", "USER")):
        pytest.skip("needs a host, a port and a user in DATABASE_URL")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    password = f"password='{database['PASSWORD']}'" if database["PASSWORD"] else ""
    user = "nobody" if os.geteuid() == 0 else None  # it refuses to run as root
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "pgbouncer.ini"
        file.write_text(CONFIGURATION.format(**database, port=port, password=password))
        if user:
            shutil.chown(folder, user)
        with subprocess.Popen([program, "--quiet", file], user=user) as process:
            try:
                with ExitStack() as transactions:
                    for _ in range(SERVER_CONNECTIONS):
                        client = wait_until(lambda: process.poll() is not None or connect(port))
                        assert process.poll() is None
                        transactions.enter_context(client).execute("SELECT 1")
                yield port
            finally:
                process.kill()


@pytest.fixture
def pooled(pgbouncer):
    """The test's own connection goes through it."""
    connection.close()
    with pytest.MonkeyPatch.context() as patch, closing(connection):
        patch.setitem(connection.settings_dict, "HOST", "127.0.0.1")
        patch.setitem(connection.settings_dict, "PORT", pgbouncer)
        with connection.cursor() as cursor:
            backends = {cursor.execute("SELECT pg_backend_pid()").fetchone() for _ in range(SERVER_CONNECTIONS)}
        assert len(backends) > 1
        yield


def test_the_admins_forms_open_and_save(pooled, office):
    term = published_term()
    course = term.courses.get(code="MATH")
    for address in (f"course/{course.pk}/change/", f"term/{term.pk}/change/", "eventbooking/add/", "room/add/"):
        assert office.get(f"/admin/timetabling/{address}").status_code == 200
    form = {"title": "Talk", "room": term.rooms.first().pk, "date": "2037-09-12", "start": "08:00", "end": "09:00"}
    assert office.post("/admin/timetabling/eventbooking/add/", form).status_code == 302
    assert term.rooms.first().events.get().title == "Talk"


def test_a_worker_solves_and_publishes(pgbouncer, processes):
    term = published_term()
    term.times.create(kind="teacher", code="BOB", days="Tue")
    processes.environment["DATABASE_URL"] = f"postgres://any@127.0.0.1:{pgbouncer}/{connection.settings_dict['NAME']}"
    processes.cluster()
    assert processes.run("solve_timetable", term.code, "--background", "--publish", "--iterations", 3000).code == 0
    wait_until(lambda: not term.runs.get().active)
    assert term.runs.get().timetable.status == "published"
    assert term.publications.count() == 2
