"""Real manage.py processes on the test database. Import the `processes` fixture to use them."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote, urlsplit

import pytest
from django.db import connection

ROOT = Path(__file__).resolve().parents[1]
PATIENCE = 180  # seconds; enough for a first compile on a busy machine


def wait_until(condition, timeout=PATIENCE):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still false after {timeout} s"
        time.sleep(0.05)
    return value


def database_url():
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite":
        return f"sqlite:///{name}"
    server = urlsplit(os.environ["DATABASE_URL"])
    return f"{server.scheme}://{server.netloc}/{quote(name)}?{server.query}"


class Process:
    """A command in a process group of its own. Its output goes to files, so that it never blocks on a pipe."""

    def __init__(self, words, environment, stem):
        self._out, self._err = stem.with_suffix(".out"), stem.with_suffix(".err")
        command = [sys.executable, "manage.py", *map(str, words)]
        if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:  # as in a shell's background job; a child inherits that
            signal.signal(signal.SIGINT, signal.default_int_handler)
        with self._out.open("w") as out, self._err.open("w") as err:
            self._popen = subprocess.Popen(
                command, cwd=ROOT, env=environment, stdout=out, stderr=err, start_new_session=True
            )
        self.pid = self._popen.pid

    @property
    def out(self):
        return self._out.read_text()

    @property
    def err(self):
        return self._err.read_text()

    @property
    def code(self):
        """The exit code, or None while it runs."""
        return self._popen.poll()

    def wait(self):
        return self._popen.wait(PATIENCE)

    def signal(self, number):
        """To the whole group, as a terminal and systemd send it."""
        with suppress(ProcessLookupError):
            os.killpg(self.pid, number)

    def signal_alone(self, number):
        """To the first process only, as Docker and kill send it."""
        self._popen.send_signal(number)

    def kill(self):
        self.signal(signal.SIGKILL)
        self.wait()


class Processes:
    def __init__(self, folder):
        self.folder = folder
        self.environment = os.environ | {"DATABASE_URL": database_url(), "DJANGO_SETTINGS_MODULE": "tests.settings"}
        self.environment.pop("PYTHONDONTWRITEBYTECODE", None)  # or each process compiles all our source again
        self.started = []

    def start(self, *words):
        self.started.append(Process(words, self.environment, self.folder / f"process{len(self.started)}"))
        return self.started[-1]

    def run(self, *words):
        process = self.start(*words)
        process.wait()
        return process

    def cluster(self):
        """A qcluster whose worker is ready."""
        process = self.start("qcluster")
        wait_until(lambda: "ready for work" in process.err or process.code is not None)
        assert process.code is None, process.err
        return process


@pytest.fixture
def processes(transactional_db, tmp_path):
    processes = Processes(tmp_path)
    yield processes
    for process in processes.started:
        process.kill()
        print(process.out, process.err)  # pytest shows it if the test failed
