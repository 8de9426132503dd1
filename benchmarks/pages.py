"""Loads the students' pages with wrk on loopback, and prints a table.

    DATABASE_URL=postgres://.../scratch python -m benchmarks.pages WORKBOOK

It imports, solves and publishes the workbook in that database, serves it with gunicorn as in production, and asks for
the weeks of curricula, courses, teachers and rooms in a seeded random order. Each figure is the median of three rounds.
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
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPResponse
from itertools import islice
from pathlib import Path
from statistics import median
from tempfile import NamedTemporaryFile
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

import django
from django.core.management import call_command

if TYPE_CHECKING:
    from timetabling.published.term import PublishedTerm

TERM = "benchmark"
NO_PAGE = "/no-such-page/"
POPULAR = 200  # pages, and feeds, that are asked for again and again
CONNECTIONS = 8
ROUNDS = 3
MOST_A_SECOND = 10_000
SCRIPT = Path(__file__).with_suffix(".lua")
_ORDER = random.Random(1)

Figures = dict[str, float]


class LoadRow(NamedTuple):
    name: str
    lines: deque[str]  # as pages.lua reads them
    repeats: bool
    connections: int = CONNECTIONS


def main() -> None:
    options = _options()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "timetabling.site.settings")
    django.setup()
    term = _publish(options.workbook)
    with _server(options.gunicorn, options.workers) as origin:
        seconds, _body = _timed(origin + f"/terms/{TERM}/")
        print(f"First request to a new server, which loads the term: {seconds:.2f} s\n")
        _print_table(origin, _rows(origin, term), options.seconds)
        _print_largest_feeds(origin, term)


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("workbook", help=f"imported as the term “{TERM}”, unless that is published already")
    parser.add_argument("--seconds", type=int, default=2, help="for each row in each round (default 2)")
    parser.add_argument("--workers", type=int, default=3, help="gunicorn's processes (default 3)")
    parser.add_argument("--gunicorn", default=str(Path(sys.executable).with_name("gunicorn")), help="its path")
    options = parser.parse_args()
    if "DATABASE_URL" not in os.environ:
        parser.error("set DATABASE_URL to a scratch database: this publishes a term in it")
    for program in ("wrk", options.gunicorn):
        if not shutil.which(program):
            parser.error(f"{program} is not installed")
    return options


def _publish(workbook: str) -> "PublishedTerm":
    from timetabling.public.choices import find_published
    from timetabling.published.term import published

    call_command("migrate", verbosity=0)
    if published(TERM) is None:
        call_command("import_term", workbook, code=TERM, verbosity=0)
        call_command("solve_timetable", TERM, time_limit=5, seed=1, publish=True, verbosity=0)
    return find_published(TERM)


def _rows(origin: str, term: "PublishedTerm") -> list[LoadRow]:
    """The first is the yardstick: what the server, Django and the middleware cost without any page."""
    from timetabling.public.addresses import FEED, KINDS, Addresses

    addresses = Addresses(TERM)
    pages = [addresses.record(kind, record.code) for kind in KINDS for record in term.directory.of_kind(kind)]
    weeks = [f"{page}?week={day}" for page in pages for day in term.calendar.teaching_dates]
    _ORDER.shuffle(weeks)
    popular = _ORDER.sample(pages, min(POPULAR, len(pages)))
    feeds = [page + FEED for page in popular]
    polls = [f"{feed}\t{_etag(origin + feed)}" for feed in feeds]
    return [
        LoadRow("a plain 404", deque([NO_PAGE]), repeats=True),
        LoadRow("pages asked for again", deque(popular), repeats=True),
        LoadRow("unchanged pages (304)", deque(f"{page}\t{_etag(origin + page)}" for page in popular), repeats=True),
        LoadRow("feeds asked for again", deque(feeds), repeats=True),
        LoadRow("unchanged feeds (304)", deque(polls), repeats=True),
        LoadRow("pages not seen before", deque(weeks[::2]), repeats=False),
        LoadRow("pages not seen before, in Persian", deque(f"{week}&lang=fa" for week in weeks), repeats=False),
        LoadRow(
            "curricula not seen before",
            deque(f"{week}&lang=en" for week in weeks if "/curricula/" in week),
            repeats=False,
        ),
        LoadRow("pages not seen before", deque(weeks[1::2]), repeats=False, connections=1),
    ]


def _print_table(origin: str, rows: list[LoadRow], seconds: int) -> None:
    """The rows take turns, so that a slow spell of the machine does not fall on one of them."""
    for row in rows:  # until every worker has loaded the term, and seen what is asked for again
        _load(origin, row, 1)
    rounds = [[_load(origin, row, seconds) for row in rows] for _round in range(ROUNDS)]
    print("| requests | connections | a second | of the 404s | median, ms | 99%, ms | errors |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for position, row in enumerate(rows):
        own = [figures[position] for figures in rounds]
        rate, middle, slowest = (median(one[name] for one in own) for name in ("rate", "median", "p99"))
        share = median(figures[position]["rate"] / figures[0]["rate"] for figures in rounds)
        errors = sum(one["errors"] for one in own)
        print(
            f"| {row.name} | {row.connections} | {rate:.0f} | {share:.0%} | {middle:.1f} | {slowest:.1f} | {errors} |"
        )


def _print_largest_feeds(origin: str, term: "PublishedTerm") -> None:
    from timetabling.public.choices import MOST_CHOICES

    print()
    for kind in ("curriculum", "room"):
        codes = [record.code for record in term.directory.of_kind(kind)[:MOST_CHOICES]]
        seconds, body = _timed(f"{origin}/terms/{TERM}/my/calendar.ics?{urlencode({kind: codes}, doseq=True)}")
        events = body.count(b"BEGIN:VEVENT")
        print(f"A feed of {len(codes)} {kind} codes, {events} events, not seen before: {seconds:.2f} s")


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
    with _open(url) as response:
        return response.headers["ETag"]


def _timed(url: str) -> tuple[float, bytes]:
    started = time.perf_counter()
    with _open(url) as response:
        body = response.read()
    return time.perf_counter() - started, body


def _open(url: str) -> HTTPResponse:
    return build_opener(ProxyHandler({})).open(url, timeout=60)


def _load(origin: str, row: LoadRow, seconds: int) -> Figures:
    """Unless the row repeats, it loses the lines that were sent."""
    with NamedTemporaryFile("w") as file:
        print(*islice(row.lines, MOST_A_SECOND * seconds), sep="\n", file=file, flush=True)
        command = ["wrk", "-t1", f"-c{row.connections}", f"-d{seconds}s", "-s", str(SCRIPT), origin, "--", file.name]
        output = subprocess.run(command, capture_output=True, text=True, check=True, timeout=seconds + 60).stdout
    figures = json.loads(output.splitlines()[-1])
    if NO_PAGE in row.lines:
        figures["errors"] -= figures["requests"]  # wrk counts each 404 as one
    if not row.repeats:
        sent = figures["requests"] + row.connections + 1  # some were under way, and wrk makes one to try the script
        if sent > min(len(row.lines), MOST_A_SECOND * seconds):
            sys.exit(f"“{row.name}” ran out of pages: take a larger term, or fewer --seconds")
        for _line in range(sent):
            row.lines.popleft()
    return figures


if __name__ == "__main__":
    main()
