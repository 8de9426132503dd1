"""Loads the students' pages with wrk on loopback, and prints a table.

    DATABASE_URL=postgres://.../scratch python -m benchmarks.pages WORKBOOK

It imports, solves and publishes the workbook in that database, serves it with gunicorn as in production, and asks for
the weeks of curricula, courses, teachers and rooms in a seeded random order.
"""

import argparse
import json
import os
import random
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from urllib.request import ProxyHandler, Request, build_opener

import django
from django.core.management import call_command

TERM = "benchmark"
FEEDS = 200
CONNECTIONS = 8
SCRIPT = Path(__file__).with_suffix(".lua")
_ORDER = random.Random(1)


def main() -> None:
    options = _options()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "timetabling.site.settings")
    django.setup()
    _publish(options.workbook)
    weeks, feeds = _addresses()
    with _server(options.gunicorn, options.workers) as origin:
        started = time.perf_counter()
        _etag(origin + weeks[0])
        print(f"First request to a new server, which loads the term: {time.perf_counter() - started:.2f} s")
        print(f"{len(weeks)} different week pages, {options.workers} workers, {options.seconds} s a row\n")
        polls = [f"{feed}\t{_etag(origin + feed)}" for feed in feeds]
        one_week = sorted({week.partition("?")[0] for week in weeks if "/curricula/" in week})
        _wrk(origin, weeks, CONNECTIONS, 2)  # until every worker has loaded the term
        print("| requests | connections | a second | median, ms | 99%, ms | errors |\n|---|--:|--:|--:|--:|--:|")
        for name, lines, connections in (
            ("week pages", weeks, 1),
            ("week pages", weeks, CONNECTIONS),
            ("one week of every curriculum", one_week, CONNECTIONS),
            ("week pages in Persian", [f"{week}&lang=fa" for week in weeks], CONNECTIONS),
            ("feeds", feeds, CONNECTIONS),
            ("unchanged feeds (304)", polls, CONNECTIONS),
        ):
            figures = _wrk(origin, lines, connections, options.seconds)
            print(f"| {name} | {connections} |", "{rate:.0f} | {median:.1f} | {p99:.1f} | {errors} |".format(**figures))


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("workbook", help=f"imported as the term “{TERM}”, unless that is published already")
    parser.add_argument("--seconds", type=int, default=10, help="for each row of the table (default 10)")
    parser.add_argument("--workers", type=int, default=3, help="gunicorn's processes (default 3)")
    parser.add_argument("--gunicorn", default=str(Path(sys.executable).with_name("gunicorn")), help="its path")
    options = parser.parse_args()
    if "DATABASE_URL" not in os.environ:
        parser.error("set DATABASE_URL to a scratch database: this publishes a term in it")
    for program in ("wrk", options.gunicorn):
        if not shutil.which(program):
            parser.error(f"{program} is not installed")
    return options


def _publish(workbook: str) -> None:
    from timetabling.published.term import published

    call_command("migrate", verbosity=0)
    if published(TERM) is None:
        call_command("import_term", workbook, code=TERM, verbosity=0)
        call_command("solve_timetable", TERM, time_limit=5, seed=1, publish=True, verbosity=0)


def _addresses() -> tuple[list[str], list[str]]:
    """Every week of every record, and some of their feeds."""
    from timetabling.public.addresses import FEED, KINDS, Addresses
    from timetabling.public.choices import find_published

    term, addresses = find_published(TERM), Addresses(TERM)
    pages = [addresses.record(kind, record.code) for kind in KINDS for record in term.directory.of_kind(kind)]
    weeks = [f"{page}?week={start}" for page in pages for start in term.calendar.weeks]
    return weeks, [page + FEED for page in _ORDER.sample(pages, min(FEEDS, len(pages)))]


@contextmanager
def _server(gunicorn: str, workers: int) -> Iterator[str]:
    """The socket listens before gunicorn starts, so a first request simply waits for it."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        origin = f"http://127.0.0.1:{listener.getsockname()[1]}"
        flags = [f"--bind=fd://{listener.fileno()}", f"--workers={workers}", "--preload", "--log-level=warning"]
        server = subprocess.Popen([gunicorn, *flags, "timetabling.site.wsgi"], pass_fds=[listener.fileno()])
    try:
        _etag(f"{origin}/static/timetabling/public.css")
        yield origin
    finally:
        server.terminate()
        server.wait(60)


def _etag(url: str) -> str:
    with build_opener(ProxyHandler({})).open(Request(url), timeout=60) as response:
        return response.headers["ETag"]


def _wrk(origin: str, lines: list[str], connections: int, seconds: int) -> dict[str, float]:
    with NamedTemporaryFile("w") as file:
        # In a new order each time, or a row would begin with the pages that the server has kept from the last.
        print(*_ORDER.sample(lines, len(lines)), sep="\n", file=file, flush=True)
        command = ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "-s", str(SCRIPT), origin, "--", file.name]
        output = subprocess.run(command, capture_output=True, text=True, check=True, timeout=seconds + 60).stdout
    return json.loads(output.splitlines()[-1])


if __name__ == "__main__":
    main()
