"""Times settling absences in a published term of the database: python -m benchmarks.settling TERM

The busiest room is closed, and the busiest teacher is away, from the term's start until that many meetings are hit or
the term ends. A spare room and a substitute are added. Each figure is a whole request of the admin, with notices to
every teacher and curriculum concerned. It rolls everything back, and sends nothing.
"""

import argparse
import os
import statistics
import time
from collections import Counter, defaultdict
from typing import Any

import django

Timings = dict[str, list[float]]  # in milliseconds


def absences_of(term: Any, count: int) -> dict[str, Any]:
    """For each remedy, an absence that hits about `count` meetings."""
    from timetabling.meetings.dated import meetings
    from timetabling.models import Absence

    published = [meeting for meeting in meetings(term) if meeting.happens]
    held = {
        "room": [(meeting.room.code, meeting.date) for meeting in published if meeting.room],
        "teacher": [(teacher.code, meeting.date) for meeting in published for teacher in meeting.teachers],
    }
    absences = {}
    for kind, uses in held.items():
        if not uses:
            raise SystemExit(f"{term.code} has no published meeting with a {kind}.")
        busiest = Counter(code for code, _day in uses).most_common(1)[0][0]
        days = [day for code, day in uses if code == busiest][:count]
        record = getattr(term.institution, f"{kind}s").get(code=busiest)
        absences[kind] = Absence(
            institution=term.institution, kind=kind, starts_on=days[0], ends_on=days[-1], **{kind: record}
        )
    return {"cancel": absences["room"], "rooms": absences["room"], "substitute": absences["teacher"]}


def add_spare_room(term: Any, closed: Any) -> None:
    """Like the closed one, so that every meeting finds a room however full the term is."""
    from timetabling.activity.recording import recording

    with recording(term, None):
        spare = term.rooms.create(institution=term.institution, code="benchmark", capacity=closed.capacity)
        spare.sets.set(closed.sets.all())
        spare.courses.set(closed.courses.all())


def measure(code: str, count: int, repeats: int) -> Timings:
    from django.contrib.auth import get_user_model
    from django.db import transaction
    from django.db.models import CharField, Value
    from django.db.models.functions import Concat
    from django.test import Client
    from django.urls import reverse

    from timetabling.absences.admin.settling_form import tick_of
    from timetabling.absences.unsettled import unsettled_meetings
    from timetabling.store.timetables import find_term

    term, client = find_term(code), Client(SERVER_NAME="localhost")
    client.force_login(
        get_user_model().objects.create_superuser("benchmark"), "django.contrib.auth.backends.ModelBackend"
    )
    substitute = term.teachers.create(institution=term.institution, code="benchmark")
    for records in (term.teachers, term.curricula):
        records.update(
            email=Concat(Value(records.model.__name__), "pk", Value("@example.org"), output_field=CharField())
        )
    timings: Timings = defaultdict(list)
    absences = absences_of(term, count)
    add_spare_room(term, absences["rooms"].room)
    for remedy, absence in list(absences.items()) * repeats:
        with transaction.atomic():
            absence.pk = None
            absence.save()
            address = reverse("admin:timetabling_absence_settle", args=[absence.pk])
            hit = unsettled_meetings(absence)
            began = time.perf_counter()
            client.get(address)
            listed = time.perf_counter()
            form = {"meetings": list(map(tick_of, hit)), "remedy": remedy, "substitute": substitute.pk, "notify": "on"}
            answer = client.post(address, form)
            settled = time.perf_counter()
            if answer.status_code != 302:
                raise SystemExit(f"The remedy {remedy} was not accepted.")
            timings[f"listing {len(hit)} of a {absence.kind}"].append(1000 * (listed - began))
            timings[f"{remedy}: {len(hit) - len(unsettled_meetings(absence))} settled"].append(
                1000 * (settled - listed)
            )
            transaction.set_rollback(True)
    return timings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("term")
    parser.add_argument("--meetings", type=int, default=200)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "timetabling.site.settings")
    django.setup()
    from django.db import transaction
    from django.test import override_settings

    from timetabling.common.errors import Refused

    try:
        with override_settings(TIMETABLING_NOTICES=True, TIMETABLING_SITE_URL="http://localhost"), transaction.atomic():
            timings = measure(arguments.term, arguments.meetings, arguments.repeats)
            transaction.set_rollback(True)
    except Refused as refusal:
        raise SystemExit(str(refusal)) from None
    print(f"{'ms':28}{'median':>8}{'worst':>8}")
    for name, clock in timings.items():
        print(f"{name:28}{statistics.median(clock):8.0f}{max(clock):8.0f}")


if __name__ == "__main__":
    main()
