"""Times a term with many students, from its import to their pages: python -m benchmarks.students

It invents the term, and works in a database of its own that it deletes afterwards.
"""

import argparse
import csv
import os
import random
import resource
import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import django

MODULES_EACH = 5
LABS = 4  # beside its lecture, so that a module has five courses
NEIGHBOURS = 12  # a student chooses among so many modules, as within one subject
LATE = 20
PAGES = 5


def invent(students: int, courses: int, seed: int) -> dict[str, list[list[Any]]]:
    """Each sheet with its header. A module's labs have a tenth more seats than it has students."""
    chance, modules = random.Random(seed), courses // (LABS + 1)
    sizes, enrolments = [0] * modules, []
    for student in range(students):
        subject = chance.randrange(modules)
        for offset in chance.sample(range(NEIGHBOURS), MODULES_EACH):
            module = (subject + offset) % modules
            sizes[module] += 1
            enrolments.append([f"S{student}", f"M{module}"])
    rows: list[list[Any]] = [["code", "teachers", "students", "sessions", "modules", "part", "limit"]]
    for module, size in enumerate(sizes):
        limit = size * 11 // (10 * LABS) + 2
        rows.append([f"M{module}", f"T{module}", size, 1, f"M{module}", "", ""])
        for lab in range(LABS):
            rows.append([f"M{module}-{lab}", f"A{module}", limit, 1, f"M{module}", "lab", limit])
    halls = [[f"H{number}", max(sizes)] for number in range(modules // 25 + 1)]
    labs = [[f"L{number}", max(sizes) // 3 + 2] for number in range(modules * LABS // 25 + 1)]
    people = [[f"S{number}", f"Student {number}", f"s{number}"] for number in range(students + LATE)]
    return {
        "term": [["code", "starts_on", "ends_on", "days"], ["students", "2037-09-07", "2037-12-18", "Mon-Fri"]],
        "periods": [["start", "end"], *([f"{hour:02}:00", f"{hour:02}:50"] for hour in range(8, 18))],
        "rooms": [["code", "capacity"], *halls, *labs],
        "courses": rows,
        "students": [["code", "name", "login"], *people],
        "enrolments": [["student", "module"], *enrolments],
    }


@contextmanager
def timed(name: str) -> Iterator[None]:
    began, used = time.perf_counter(), time.process_time()
    yield
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    seconds, processor = time.perf_counter() - began, time.process_time() - used
    print(f"{name}: {seconds:.2f} s, {processor:.2f} s of processor time, at most {megabytes} MB so far", flush=True)


def repeat(name: str, act: Callable[[int], object], count: int = LATE) -> None:
    times = []
    for number in range(count):
        began = time.process_time()
        act(number)
        times.append(1000 * (time.process_time() - began))
    print(f"{name}: median {statistics.median(times):.0f} ms, at most {max(times):.0f} ms of processor time")


def measure(folder: Path, students: int, seconds: float) -> None:
    from django.core.management import call_command

    from timetabling.actions.import_term import import_term
    from timetabling.models import Term
    from timetabling.publishing.actions.publish import publish
    from timetabling.students.actions import enrol

    call_command("migrate", verbosity=0)
    with timed("import"):
        import_term(folder, user=None)
    term = Term.objects.get()
    with timed("solve"):
        call_command("solve_timetable", term.code, time_limit=seconds, workers=1, seed=1, verbosity=0)
    figures = term.runs.get().figures
    print(f"  of which searching: {figures['phase1_seconds'] + figures['phase2_seconds']:.2f} s")
    print(f"  students with clashes: {figures['students_with_clashes']}")
    with timed("publish"):
        publish(term.timetables.get(), user=None)
    repeat("a late enrolment", lambda number: enrol(term, f"S{students + number}", module=f"M{number}", user=None))
    measure_pages(term)


def measure_pages(term: Any) -> None:
    """Each request is about another student, in a process that has served the page before."""
    from django.contrib.auth import get_user_model
    from django.test import Client
    from django.urls import reverse

    from timetabling.students.accounts import feed_path

    def client_of(user: Any) -> Client:
        client = Client(SERVER_NAME="localhost")
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        return client

    def get(name: str, clients: list[Client], addresses: list[str]) -> None:
        def ask(number: int) -> None:
            status = clients[number % len(clients)].get(addresses[number % len(addresses)]).status_code
            if status != 200:
                raise SystemExit(f"{name}: status {status}")

        ask(PAGES)
        repeat(name, ask, PAGES)

    users, people = get_user_model().objects, list(term.students.all()[: PAGES + 1])
    own = [client_of(users.create_user(one.login)) for one in people]
    office, version = [client_of(users.create_superuser("office"))], term.timetables.get().pk
    get("a student's own page", own, [reverse("timetabling:own_studies", args=[term.code])])
    get("their feed", own, [feed_path(one) for one in people])
    week = reverse("admin:timetabling_timetable_students_week", args=[version])
    get("their week in the admin", office, [f"{week}?student={one.code}" for one in people])
    get("their record", office, [reverse("admin:timetabling_student_change", args=[one.pk]) for one in people])
    get("the list of students", office, [reverse("admin:timetabling_student_changelist", query={"term": term.pk})])
    get("a timetable's Students tab", office, [reverse("admin:timetabling_timetable_students", args=[version])])
    get("the term's home page", office, [reverse("admin:timetabling_term_home", args=[term.pk])])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--students", type=int, default=30_000)
    parser.add_argument("--courses", type=int, default=5000)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="only write the workbook")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        folder = options.write or Path(scratch, "workbook")
        folder.mkdir(parents=True, exist_ok=True)
        for name, rows in invent(options.students, options.courses, options.seed).items():
            with (folder / f"{name}.csv").open("w", newline="") as file:
                csv.writer(file).writerows(rows)
        if not options.write:
            os.environ["DATABASE_URL"] = f"sqlite:///{scratch}/benchmark.sqlite3"
            os.environ.setdefault("DJANGO_SETTINGS_MODULE", "timetabling.site.settings")
            django.setup()
            measure(folder, options.students, options.time_limit)


if __name__ == "__main__":
    main()
