from datetime import date, time

import pytest
from django.core.exceptions import ValidationError

from tests.factories import make_term
from timetabling.models import Course, Holiday, Period, Room, RoomSet, Rule, Teacher, Term, TimePreference
from timetabling.validation import check_links, check_periods


@pytest.fixture
def term(db):
    return make_term()


def errors(check, *arguments, **links):
    with pytest.raises(ValidationError) as caught:
        check(*arguments, **links)
    return {field: " ".join(messages) for field, messages in caught.value.message_dict.items()}


def test_clean_stores_the_canonical_spelling(term):
    rule = Rule(term=term, rule="prefer_rooms", kind="sessions", codes="math #2, lab", value="a, b")
    course = Course(term=term, code=" CS۱ ", name="A\0  b", sessions="2 + 1 Odd")
    preference = TimePreference(term=term, kind="teacher", code="ada", days="monday, TUE")
    holiday = Holiday(term=term, starts_on=date(2037, 10, 1))
    for instance in (rule, course, preference, holiday):
        instance.full_clean()
    assert (rule.codes, rule.value) == ("MATH#2;LAB", "A;B")
    assert (course.code, course.name, course.sessions) == ("CS1", "A b", "2+1 odd")
    assert (preference.code, preference.days, holiday.ends_on) == ("ADA", "Mon;Tue", date(2037, 10, 1))


def test_each_model_refuses_what_the_import_refuses(term):
    owned, shared = {"term": term}, {"institution": term.institution}
    dates = {"code": "t", "starts_on": date(2037, 2, 1), **shared}
    for instance, field, cause in [
        (Term(**dates, ends_on=date(2037, 1, 1)), "ends_on", "before it starts"),
        (Term(**dates, ends_on=date(9999, 1, 1)), "ends_on", "between the years"),
        (Term(**dates, ends_on=date(2037, 3, 1), time_zone="Mars/Base"), "time_zone", "No time zone"),
        (Room(**shared, code="a", capacity=1), "code", "A is in use"),
        (Room(**shared, code="None", capacity=1), "code", "stands for no room"),
        (Room(**shared, code="C", capacity=10**7), "capacity", "too large"),
        (RoomSet(**shared, code="wet, dry"), "code", "comma"),
        (Teacher(**shared, code="A;B"), "code", "semicolon"),
        (Course(**owned, code="X#1", sessions="1"), "code", "name a session"),
        (Period(**owned, start=time(8, 30), end=time(9)), "start", "overlaps 08:00-09:00"),
        (TimePreference(**owned, kind="course", code="MATH#3"), "code", "no session 3"),
        (TimePreference(**owned, kind="all", days="Sun"), "days", "not a teaching day"),
        (Rule(**owned, rule="max_days", kind="teacher"), "value", "max_days needs a value"),
        (Rule(**owned, rule="free_period_between", kind="teacher", value="12-13"), "value", "covers no period"),
    ]:
        assert cause in errors(instance.full_clean)[field]


@pytest.mark.parametrize("model", [Term, Room, Course, Period, Holiday, TimePreference, Rule])
def test_an_empty_record_is_invalid_and_no_crash(db, model):
    assert "This field cannot be" in " ".join(errors(model().full_clean).values())


def test_a_stored_record_keeps_its_code_and_its_term(term):
    course = term.courses.get(code="MATH")
    course.full_clean()
    course.code, course.term = "MATHS", make_term("other")
    assert errors(course.full_clean).keys() == {"code", "term"}


def test_a_formset_can_shift_every_period_but_not_strand_a_rule(term):
    periods = list(term.periods.all())
    for period in periods:
        period.start, period.end = period.start.replace(minute=30), period.end.replace(minute=30)
        period.in_formset = True
        period.full_clean()
    check_periods(term, periods)
    term.rules.create(rule="free_period_between", kind="teacher", value="08:00-08:30")
    with pytest.raises(ValidationError, match="would cover no period"):
        check_periods(term, periods)


def test_links_stay_within_the_term_and_make_no_cycle(term):
    other = make_term("other", institution="elsewhere")
    course, year = term.courses.get(code="MATH"), term.curricula.get(code="Y1")
    spare = Room.objects.create(institution=term.institution, code="SPARE", capacity=1)
    check_links(course, teachers=term.teachers.all(), curricula=[year], rooms=term.rooms.all())
    assert "another institution" in errors(check_links, course, teachers=other.teachers.all())["teachers"]
    assert "another term" in errors(check_links, course, curricula=other.curricula.all())["curricula"]
    assert "not one of the term's rooms" in errors(check_links, course, rooms=[spare])["rooms"]
    assert "Y1 → Y1a → Y1" in errors(check_links, year, part_of=[term.curricula.get(code="Y1a")])["part_of"]
    assert "MATH still uses ADA" in errors(check_links, term, teachers=term.teachers.filter(code="BOB"))["teachers"]
