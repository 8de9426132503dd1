from datetime import UTC, time

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from solver import Placement
from tests.calendars import FRI, LAB, MATH1, MATH2, MATH_ON_FRIDAY, PHYS, THU, TUE, on, published_term, room
from tests.factories import PLACEMENTS, make_draft, make_term
from tests.single_meetings import cancel_meeting, move_meeting
from timetabling.dates.in_force import publications, versions_in_force
from timetabling.meetings.dated import meetings
from timetabling.meetings.selection import CodeSelection, selected_sessions
from timetabling.meetings.weekly import planned_sessions, weekly_sessions
from timetabling.publishing.actions.publish import publish
from timetabling.store.term_data import load_term

pytestmark = pytest.mark.django_db


def dates_of(term, key):
    return [meeting.date for meeting in meetings(term) if meeting.session.key == key]


def test_a_draft_has_no_meetings():
    term = make_term()
    make_draft(term)
    assert meetings(term) == []


def test_meetings_skip_holidays_and_keep_odd_weeks_after_a_recess():
    term = make_term(ends_on=on(6, TUE))
    term.holidays.create(starts_on=on(2), ends_on=on(2, FRI))
    term.holidays.create(starts_on=on(4), ends_on=on(4))
    publish(make_draft(term), user=None)
    assert dates_of(term, MATH1) == [on(1), on(3), on(5), on(6)]
    assert dates_of(term, LAB) == [on(1, THU), on(4, THU)]


def test_the_hour_stays_across_a_clock_change():
    monday = [one for one in meetings(published_term(), on(7), on(8)) if one.session.key == MATH1]
    assert [(one.start, one.starts_at.astimezone(UTC).hour) for one in monday] == [(time(8), 6), (time(8), 7)]


@pytest.mark.parametrize(
    ("selection", "expected"),
    [
        (CodeSelection(curricula=("Y1a",)), {MATH1, MATH2, PHYS, LAB}),
        (CodeSelection(curricula=("Y1b",)), {MATH1, MATH2, PHYS}),
        (CodeSelection(curricula=("Y1",)), {MATH1, MATH2, PHYS, LAB}),
        (CodeSelection(teachers=("BOB",)), {PHYS, LAB}),
        (CodeSelection(rooms=("A",), courses=("LAB",)), {MATH1, MATH2, LAB}),
        (CodeSelection(curricula=("unknown",)), set()),
        (CodeSelection(), set()),
    ],
)
def test_a_selection_is_a_union(selection, expected):
    term = published_term()
    assert {meeting.session.key for meeting in meetings(term, on(1), on(1, FRI), selection)} == expected
    stored = selected_sessions(term.timetables.get(), selection).values_list("course_code", "number")
    assert sorted(stored) == sorted(expected)


def test_a_later_version_leaves_earlier_weeks_as_they_were():
    term = published_term(ends_on=on(4, FRI))
    publish(make_draft(term, MATH_ON_FRIDAY), effective=on(3), user=None)
    assert dates_of(term, MATH1) == [on(1), on(2), on(3, FRI), on(4, FRI)]


def test_a_publication_overtakes_one_that_was_to_begin_later():
    term = published_term(ends_on=on(4, FRI))
    publish(make_draft(term, MATH_ON_FRIDAY), effective=on(4), user=None)
    publish(make_draft(term, PLACEMENTS | {MATH1: Placement(THU, 0, "A")}), effective=on(2), user=None)
    assert dates_of(term, MATH1) == [on(1), on(2, THU), on(3, THU), on(4, THU)]


def test_a_reader_keeps_the_versions_it_began_with():
    term = published_term()
    before, versions = meetings(term), versions_in_force(publications(term))
    publish(make_draft(term, MATH_ON_FRIDAY), effective=on(1), user=None)
    assert meetings(term, versions=versions) == before != meetings(term)


def test_only_names_show_through_later_edits():
    term = published_term()
    before = [(one.date, one.session.key, one.session.teachers, one.session.groups) for one in meetings(term)]
    term.holidays.create(starts_on=on(2), ends_on=on(3))
    term.courses.filter(code="MATH").update(name="Algebra")
    term.courses.get(code="MATH").teachers.clear()
    term.courses.filter(code="PHYS").delete()
    term.curricula.filter(code="Y1b").delete()
    assert [(one.date, one.session.key, one.session.teachers, one.session.groups) for one in meetings(term)] == before
    week = meetings(term, on(1), on(1, TUE), CodeSelection(curricula=("Y1b",)))
    assert [one.session.course.label for one in week] == ["Algebra", "Physics"]


def test_a_moved_meeting_shows_in_its_new_week_and_room_even_across_versions():
    term = published_term()
    publish(make_draft(term, MATH_ON_FRIDAY), effective=on(3), user=None)
    move_meeting(term, MATH1, on(2), new_date=on(4), room=room("B"), note="Strike")

    def shown(week, code, **options):
        found = meetings(term, on(week), on(week), CodeSelection(rooms=(code,)), **options)
        return [(one.session.key, one.status, one.usual_date, one.note) for one in found]

    assert shown(4, "B") == [(MATH1, "moved", on(2), "Strike")]
    assert shown(4, "A") == shown(2, "A") == []
    assert shown(2, "A", vacated=True) == [(MATH1, "vacated", on(2), "Strike")]
    assert {one.session.key for one in meetings(term, on(4), on(4, FRI), CodeSelection(rooms=("B",)))} == {MATH1, PHYS}


def test_queries_do_not_grow_with_weeks_versions_or_changes():
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert meetings(term, selection=CodeSelection(curricula=("Y1a",)))
        return len([query for query in captured if query["sql"].startswith("SELECT")])

    term = published_term()
    assert queries() == 12
    counts = set()
    for week in (3, 5, 7):
        publish(make_draft(term), effective=on(week), user=None)
        cancel_meeting(term, MATH1, on(week))
        move_meeting(term, PHYS, on(week, TUE), room=room("A"))
        counts.add(queries())
    assert counts == {20}  # a second version adds those for its differences, and a third adds none


def test_a_pattern_reads_the_same_before_and_after_saving():
    term = make_term()
    draft = make_draft(term)
    assert planned_sessions(load_term(term), PLACEMENTS) == weekly_sessions([draft.pk])[draft.pk]
