"""Two people at once, as real processes. Each stops between its check and its write until the other has had time to
do the same, so without the lock both checks would pass."""

from datetime import time

from solver import Placement
from tests.calendars import ART, FRI, MATH1, MATH_ON_FRIDAY, MON, THU, arts_term, on, published_term, room
from tests.factories import PLACEMENTS, make_draft, make_term
from timetabling.actions.publish import preview
from timetabling.dates.meetings import meetings
from timetabling.models import EventBooking, MeetingChange, Timetable

SCRIPT = """
import datetime, pathlib, time
from django.db import connection
from solver import SessionKey
from timetabling.actions.book import book_room, move_meeting
from timetabling.actions.publish import publish
from timetabling.common.errors import Refused

def meet(place, patience):
    folder = pathlib.Path({folder!r})
    (folder / f"{{place}}-{number}").touch()
    deadline = time.monotonic() + patience
    while len(list(folder.glob(place + "-*"))) < 2 and time.monotonic() < deadline:
        time.sleep(0.005)

def before_the_first_write(execute, sql, *rest, written=[]):
    if sql.startswith(("INSERT", "UPDATE")) and not written:
        written.append(sql)
        meet("checked", 0.5)
    return execute(sql, *rest)

connection.ensure_connection()
meet("ready", 120)
try:
    with connection.execute_wrapper(before_the_first_write):
        {action}
    print("done")
except Refused as refusal:
    print("refused:", refusal)
"""


def at_once(processes, *actions):
    """What each says; one that is done comes first."""
    scripts = [
        SCRIPT.format(folder=str(processes.folder), number=number, action=action)
        for number, action in enumerate(actions)
    ]
    started = [processes.start("shell", "-v0", "-c", script) for script in scripts]
    assert [process.wait() for process in started] == [0, 0]
    return sorted(process.out.strip() for process in started)


def publishing(timetable, token=None):
    return f"publish(Timetable.objects.get(pk={timetable.pk}), token={token!r})"


def booking(title):
    when = f"{on(2, FRI)!r}, {time(8)!r}, {time(9)!r}"
    return f"book_room(Room.objects.get(pk={room('A').pk}), {when}, title={title!r})"


def two_drafts():
    term = published_term()
    return term, [make_draft(term, PLACEMENTS | {MATH1: Placement(day, 0, "A")}) for day in (THU, FRI)]


def test_two_commands_for_one_term_take_turns(processes):
    term, drafts = two_drafts()
    assert at_once(processes, *map(publishing, drafts)) == ["done", "done"]
    assert term.timetables.get(status="published") == term.publications.last().timetable
    assert term.timetables.filter(status="superseded").count() == 2
    assert len([one for one in meetings(term, on(1), on(1, FRI)) if one.session.key == MATH1]) == 1


def test_of_two_people_with_a_preview_each_the_second_is_sent_back_to_it(processes):
    term, drafts = two_drafts()
    first, second = at_once(processes, *(publishing(draft, preview(draft).token) for draft in drafts))
    assert (first, "has changed since" in second) == ("done", True)
    assert term.publications.count() == 2


def test_of_two_terms_that_want_one_room_one_is_published(processes):
    drafts = make_draft(make_term()), make_draft(arts_term(), {ART: Placement(MON, 0, "A")})
    first, second = at_once(processes, *map(publishing, drafts))
    assert (first, "has room A" in second) == ("done", True)
    assert Timetable.objects.filter(status="published").count() == 1


def test_of_two_bookings_one_is_made(processes):
    published_term()
    first, second = at_once(processes, booking("Talk"), booking("Party"))
    assert (first, f"“{EventBooking.objects.get().title}” has room A" in second) == ("done", True)


def test_of_a_booking_and_a_move_one_gets_the_room(processes):
    published_term()
    move = f"move_meeting(Term.objects.get(), {MATH1!r}, {on(2)!r}, new_date={on(2, FRI)!r})"
    first, second = at_once(processes, booking("Talk"), move)
    assert (first, "has room A" in second) == ("done", True)
    assert EventBooking.objects.count() + MeetingChange.objects.count() == 1


def test_of_a_booking_and_a_publication_one_gets_the_room(processes):
    term = published_term()
    first, second = at_once(processes, booking("Talk"), publishing(make_draft(term, MATH_ON_FRIDAY)))
    assert (first, "has room A" in second) == ("done", True)
    assert EventBooking.objects.count() + term.publications.count() == 2
