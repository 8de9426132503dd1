from dataclasses import FrozenInstanceError
from datetime import time

import pytest
from django.db import transaction

from tests.calendars import FRI, MATH_ON_FRIDAY, on, published_term
from tests.factories import make_draft, make_term
from timetabling import erp
from timetabling.actions.remove import remove
from timetabling.actions.rename import rename
from timetabling.activity.actions import undo_entry
from timetabling.published.term import PublishedTerm
from timetabling.rescheduling.actions import AddExtra, change_meetings
from timetabling.signals import meetings_changed

pytestmark = pytest.mark.django_db


def monday(week=2):
    (meeting,) = erp.meetings("autumn", course="math", first=on(week), last=on(week))
    return meeting


def test_a_solve_in_the_foreground_publishes(register):
    make_term()
    assert erp.meetings("autumn") == []
    run = erp.solve("autumn", iterations=2000, publish=True)
    assert (run.status, run.finished, run.published, run.penalty, run.fraction) == ("complete", True, True, 0, 1)
    assert erp.run("autumn", run.id) == run
    assert not erp.publish("autumn").changed
    assert len(erp.sessions("autumn", teacher="BOB")) == 2
    assert register.signals == 1
    register.check()


def test_inside_a_transaction_only_the_background_can_solve():
    make_term()
    with pytest.raises(erp.Refused, match="background=True"):
        erp.solve("autumn")
    with pytest.raises(erp.Invalid, match="time_limit"):
        erp.solve("autumn", time_limit=-1, background=True)
    run = erp.solve("autumn", background=True)
    assert (run.status, run.phase, run.finished, run.penalty) == ("queued", "queued", False, None)
    assert erp.stop("autumn", run.id).status == "stopped"


def test_a_meeting_has_its_feeds_uid_and_keeps_it_when_it_moves(client):
    published_term()
    usual = monday()
    assert (usual.course, usual.room, usual.teachers, usual.status) == ("MATH", "A", ("ADA",), "scheduled")
    assert usual.starts_at.isoformat() == "2037-09-14T08:00:00+02:00"
    assert usual.uid in client.get("/terms/autumn/rooms/A/calendar.ics").text
    with pytest.raises(FrozenInstanceError):
        usual.room = "B"
    moved = erp.move_meeting("autumn", usual.uid, date=on(2, FRI), start=time(9), room="b").meeting
    assert (moved.uid, moved.status, moved.room, moved.ends_at.time()) == (usual.uid, "moved", "B", time(11))
    assert erp.meetings("autumn", room="A", first=on(2), last=on(2)) == []
    assert erp.cancel_meeting("autumn", usual.uid, note="Ill").meeting.status == "cancelled"
    assert erp.restore_meeting("autumn", usual.uid).meeting == usual


def test_refusals_are_ours(user_as):
    published_term()
    for refused in (
        lambda: erp.meetings("winter"),
        lambda: erp.cancel_meeting("autumn", "no such"),
        lambda: erp.move_meeting("autumn", monday().uid, room="Z"),
        lambda: erp.move_meeting("autumn", monday().uid, date=on(2, 1)),
        lambda: erp.cancel_meeting("autumn", monday().uid, user=user_as("viewer")),
        lambda: erp.publish("autumn", user=user_as("editor")),
        lambda: erp.solve("autumn", background=True, user=user_as("viewer")),
        lambda: erp.add_absence("autumn", first=on(2)),
        lambda: erp.add_absence("autumn", teacher="ADA", first=on(2), last=on(1)),
        lambda: erp.absences("autumn", user=user_as("nobody")),
        lambda: erp.book_room("autumn", "A", on(2), time(8), time(9), title="Talk"),
        lambda: erp.book_room("autumn", "B", on(2), time(8), time(9), title="Talk", user=user_as("viewer")),
    ):
        with pytest.raises(erp.Refused):
            refused()
    assert monday().status == "scheduled"


def test_an_absence_is_settled_and_taken_back(user_as):
    published_term()
    absence = erp.add_absence("autumn", teacher="ADA", first=on(2), last=on(2, FRI), note="Flu")
    assert (absence.kind, absence.code, absence.unsettled) == ("teacher", "ADA", 2)
    assert [one.note for one in erp.absences("autumn", user=user_as("viewer"))] == [""]
    assert erp.settle_absence("autumn", absence.id, "substitute", substitute="BOB").unsettled == 0
    assert monday().teachers == ("BOB",)
    erp.remove_absence("autumn", absence.id, take_back=True)
    assert (monday().teachers, erp.absences("autumn")) == (("ADA",), [])


def test_a_free_room_is_booked_and_freed():
    published_term()
    when = on(2), time(8), time(9)
    assert [room.code for room in erp.free_rooms("autumn", *when)] == ["B"]
    booking = erp.book_room("autumn", "B", *when, title="Talk")
    assert (erp.bookings("autumn", room="B"), erp.free_rooms("autumn", *when)) == ([booking], [])
    erp.cancel_booking("autumn", booking.id)
    assert erp.bookings("autumn") == []


def test_the_signal_follows_renamings_deletions_and_their_undoing(register):
    term = published_term()
    erp.cancel_meeting("autumn", monday().uid)
    for step in (
        lambda: rename(term.rooms.get(code="A"), "Aula", user=None),
        lambda: rename(term.teachers.get(code="ADA"), "AB", user=None),
        lambda: rename(term.courses.get(code="MATH"), "MA1", user=None),
        lambda: undo_entry(term.activities.first(), user=None),
        lambda: remove(term.courses.get(code="MATH"), user=None),
        lambda: erp.publish("autumn", "published", on(2)),
    ):
        step()
        register.check()
    assert register.signals >= 7


def test_a_dated_change_lays_out_only_its_own_course(register, monkeypatch):
    published_term()
    uid = monday().uid
    with monkeypatch.context() as patch:
        patch.delattr(PublishedTerm, "every_meeting")
        assert erp.cancel_meeting("autumn", uid).meeting.status == "cancelled"
        assert erp.move_meeting("autumn", uid, date=on(2, FRI), teachers="BOB").meeting.teachers == ("BOB",)
        assert erp.move_meeting("autumn", uid, teachers=[]).meeting.teachers == ()
    assert register.signals == 4
    register.check()


def test_an_extra_meeting_is_found_by_its_uid(register):
    term = published_term()
    change_meetings(term, [AddExtra("MATH", on(2, FRI), time(9))], user=None)
    (extra,) = [meeting for meeting in erp.meetings("autumn") if meeting.extra]
    assert erp.cancel_meeting("autumn", extra.uid).meeting.status == "cancelled"
    register.check()


def test_the_signal_waits_for_the_hosts_commit_and_goes_with_its_rollback(register):
    term = published_term()
    with transaction.atomic():
        erp.cancel_meeting("autumn", monday().uid)
        assert monday().status == "cancelled"
        transaction.set_rollback(True)
    assert (register.signals, monday().status) == (1, "scheduled")
    with transaction.atomic():
        erp.cancel_meeting("autumn", monday().uid)
        erp.publish("autumn", make_draft(term, MATH_ON_FRIDAY).pk, on(3))
        assert register.signals == 1
    assert register.signals == 3
    erp.cancel_meeting("autumn", monday().uid)  # it is so already
    assert register.signals == 3
    register.check()


def test_a_receiver_that_raises_breaks_nothing(register, caplog):
    def broken(**signal):
        raise RuntimeError("the host's own fault")

    meetings_changed.disconnect(register.follow_meetings)
    meetings_changed.connect(broken)
    meetings_changed.connect(register.follow_meetings)
    try:
        published_term()
        assert erp.cancel_meeting("autumn", monday().uid).meeting.status == "cancelled"
    finally:
        meetings_changed.disconnect(broken)
    assert "the host's own fault" in caplog.text
    register.check()
