"""Times the checks and the week-grid editor on a term of the database: python -m benchmarks.editor TERM

It edits a copy of the term's latest timetable, as a temporary user, and rolls everything back.
"""

import argparse
import json
import os
import statistics
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from random import Random

import django

from solver import SessionKey

Timings = dict[str, list[tuple[float, float]]]  # seconds on the clock and of the processor


@contextmanager
def timed(timings: Timings, name: str) -> Iterator[None]:
    clock, processor = time.perf_counter(), time.process_time()
    yield
    timings[name].append((time.perf_counter() - clock, time.process_time() - processor))


def measure(code: str, repeats: int) -> Timings:
    from django.contrib.auth import get_user_model
    from django.test import Client
    from django.urls import reverse

    from timetabling.actions.check import check_term
    from timetabling.actions.edit import copy_as_draft, open_sheet
    from timetabling.admin.timetables.editor.focus import home_of
    from timetabling.store.timetables import find_term, find_timetable

    timings: Timings = defaultdict(list)
    draft = copy_as_draft(find_timetable(find_term(code)))
    sheet, client = open_sheet(draft), Client(SERVER_NAME="localhost")
    client.force_login(
        get_user_model().objects.create_superuser("benchmark"), "django.contrib.auth.backends.ModelBackend"
    )

    def address(key: SessionKey, revision: int) -> str:
        query = home_of(sheet, [key])._asdict() | {"session": str(key), "revision": revision}
        return reverse("admin:timetabling_timetable_edit_session", args=[draft.pk], query=query)

    for _ in range(3):
        with timed(timings, "checks"):
            check_term(replace(sheet.data, problem=replace(sheet.data.problem)))  # with nothing worked out yet
    client.get(reverse("admin:timetabling_timetable_edit", args=[draft.pk]))
    revision = 0
    if not (movable := sorted(set(sheet.layout.placements) - sheet.layout.pinned)):
        raise SystemExit(f"The latest timetable of {code} has no session that may move.")
    for key in Random(1).choices(movable, k=repeats):
        with timed(timings, "picking up"):
            places = client.get(address(key, revision)).json()["places"]
        moves = [offer["edit"] for offer in places.values() if "edit" in offer]
        edits = {"unplacing": json.dumps({"move": {str(key): None}})}
        for name, edit in ({"moving": moves[0], **edits, "placing the last": moves[0]} if moves else {}).items():
            with timed(timings, name):
                answer = client.post(address(key, revision), {"edit": edit}).json()
            if "error" in answer:
                raise SystemExit(answer["error"])
            revision += 1
    return timings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("term")
    parser.add_argument("--repeats", type=int, default=20)
    arguments = parser.parse_args()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "timetabling.site.settings")
    django.setup()
    from django.db import transaction

    from timetabling.common.errors import Refused

    try:
        with transaction.atomic():
            timings = measure(arguments.term, arguments.repeats)
            transaction.set_rollback(True)
    except Refused as refusal:
        raise SystemExit(str(refusal)) from None
    print(f"{'ms':18}{'median':>8}{'worst':>8}{'median CPU':>12}{'worst CPU':>12}")
    for name, pairs in timings.items():
        clock, processor = ([1000 * seconds for seconds in column] for column in zip(*pairs, strict=True))
        medians = statistics.median(clock), statistics.median(processor)
        print(f"{name:18}{medians[0]:8.0f}{max(clock):8.0f}{medians[1]:12.0f}{max(processor):12.0f}")


if __name__ == "__main__":
    main()
