"""A notice says only what differs from what its reader was last told."""

from datetime import time

import pytest

from solver import Placement
from tests.calendars import away
from tests.notices.test_letters import cy, told
from tests.public.reading import MATH1, MATH2, PHYS, release, week
from timetabling.absences.actions.settle import Remedy, Settlement, settle
from timetabling.models import Room, Teacher
from timetabling.rescheduling.actions import AddExtra, Alter, Cancel, change_meetings

ON_FRIDAY = {PHYS: Placement(4, 0, "B")}
MOVED_TO_FRIDAY = "[Moved] Physics: now Friday 08:00–11:00, B; was Tuesday 08:00–11:00, B"
WEEKS = (10, 11, 12)


def lines():
    """The items of each notice since the last call."""
    return {
        name: [line[2:] for line in notice.body.splitlines() if line.startswith("- ")]
        for name, notice in told().items()
    }


def room(code):
    return Room.objects.get(code=code)


def alter_physics(term, **changes):
    change_meetings(term, [Alter(PHYS, week(number, 1), **changes) for number in WEEKS], notify=False, user=None)


def test_a_class_that_moves_to_another_day_is_not_cancelled_on_the_old_one(term):
    alter_physics(term, room=room("A"))
    release(term, ON_FRIDAY, effective=week(9))
    assert lines() == {name: [MOVED_TO_FRIDAY] for name in ("bob", "y1a", "y1b")}


def test_a_substitute_who_follows_the_class_to_another_day_hears_that_it_has_moved(term):
    settle(
        away(Teacher.objects.get(code="BOB"), week(10), week(10, 4)), Settlement(Remedy.SUBSTITUTE, *cy()), user=None
    )
    told()
    release(term, ON_FRIDAY, effective=week(9))
    found = lines()
    assert found["cy"] == ["[Moved] Physics: now Friday 13 Nov, 08:00–11:00, B; was 08:00–11:00, B"]
    assert [line.partition("]")[0] for line in found["y1a"]] == ["[Moved", "[Substitute"]


def test_another_teacher_is_named_once_and_not_for_each_changed_meeting(term):
    alter_physics(term, room=room("A"))
    change_meetings(term, [AddExtra("PHYS", week(12, 4), time(9), time(10))], notify=False, user=None)
    term.courses.get(code="PHYS").teachers.set(cy())
    release(term, effective=week(9))
    found = lines()
    assert found["y1a"] == ["[Changed] Physics: now Cy Young, Year 1; was Bob Hooke, Year 1"]
    assert found["bob"] == ["[Dropped] Physics: Tuesday 08:00–11:00, B"]
    assert len(found["cy"]) == 1 + len(WEEKS) + 1  # to the new teacher, all of it is news


def test_meetings_that_were_in_the_sessions_new_room_already_get_no_line(term):
    alter_physics(term, room=room("A"))
    release(term, {PHYS: Placement(1, 0, "A")}, effective=week(9))
    assert lines()["y1a"] == ["[Moved] Physics: now Tuesday 08:00–11:00, A; was Tuesday 08:00–11:00, B"]


def test_a_meeting_that_keeps_its_own_room_at_the_new_hour_is_named(term):
    change_meetings(term, [Alter(MATH1, week(11), room=room("B"))], notify=False, user=None)
    release(term, {MATH1: Placement(0, 2, "A")}, effective=week(9))
    assert lines()["y1a"][1:] == ["[Moved] Mathematics: now 10:00–12:00, B; was 08:00–10:00, B"]


def test_only_the_substitute_hears_of_each_meeting_that_follows_to_another_hour(term):
    change_meetings(term, [Alter(MATH1, week(number), teachers=cy()) for number in WEEKS], notify=False, user=None)
    release(term, {MATH1: Placement(0, 2, "A")}, effective=week(9))
    assert {name: len(own) for name, own in lines().items()} == {"ada": 1, "y1a": 1, "y1b": 1, "cy": len(WEEKS)}


@pytest.mark.parametrize(
    ("wish", "tag"),
    [
        (Cancel(PHYS, week(10, 1)), "[Takes place after all]"),
        (Alter(PHYS, week(10, 1), date=week(11, 4)), "[As planned"),
    ],
)
def test_a_cancelled_or_postponed_meeting_that_a_version_puts_back_is_named(term, wish, tag):
    change_meetings(term, [wish], notify=False, user=None)
    release(term, {PHYS: Placement(0, 0, "B"), MATH1: Placement(1, 0, "A")}, effective=week(9))
    assert lines()["bob"][1].startswith(tag)


def test_a_teacher_who_was_relieved_hears_that_they_teach_again(term):
    change_meetings(term, [Alter(PHYS, week(10, 1), teachers=cy())], notify=False, user=None)
    release(term, ON_FRIDAY, effective=week(9))
    found = lines()
    assert found["bob"][1].endswith("taught by Bob Hooke in place of Cy Young")
    assert (found["cy"], found["y1a"]) == (["[Cancelled] Physics: 08:00–11:00"], [MOVED_TO_FRIDAY])


def test_two_sessions_that_trade_numbers_leave_their_changes_unsaid(term):
    change_meetings(term, [Cancel(MATH1, week(10)), Alter(MATH2, week(10, 2), teachers=cy())], notify=False, user=None)
    release(term, {MATH1: Placement(2, 0, "A"), MATH2: Placement(0, 0, "A")}, effective=week(9))
    assert lines() == {}


def test_sessions_that_move_up_by_one_are_told_as_one_move(term):
    release(term, {MATH1: Placement(2, 0, "A"), MATH2: Placement(4, 0, "A")}, effective=week(9))
    assert lines()["ada"] == ["[Moved] Mathematics: now Friday 08:00–10:00, A; was Monday 08:00–10:00, A"]


def test_a_substitute_is_not_told_where_the_meeting_would_have_been(term):
    change_meetings(term, [Alter(PHYS, week(10, 1), date=week(10, 4), teachers=cy())], user=None)
    notice = told()["cy"]
    assert "Friday 13 November 2037\n- [Substitute] Physics: 08:00–11:00, B; taught by Cy Young" in notice.body


def test_a_holiday_on_the_usual_date_of_a_moved_meeting_calls_off_only_its_new_date(term):
    change_meetings(term, [Alter(PHYS, week(10, 1), date=week(10, 4), start=time(13))], user=None)
    lines()
    term.holidays.create(starts_on=week(10, 1), ends_on=week(10, 1))
    release(term, effective=week(10))
    assert lines()["bob"] == ["[Cancelled] Physics: 13:00–16:00"]
