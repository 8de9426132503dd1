"""An ITC-2019 problem becomes an ordinary term, and a faulty one is refused in words."""

import re
from random import Random

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from solver.validation import validate_problem
from tests.admin.data.test_import_export import confirm
from tests.files.itc2019.samples import mutated, problem_xml
from timetabling.actions.check import check_term
from timetabling.actions.import_term import import_term
from timetabling.common.errors import Refused
from timetabling.models import Term
from timetabling.store.term_data import load_term

pytestmark = pytest.mark.django_db


@pytest.fixture
def imported(tmp_path):
    def run(text, **options):
        path = tmp_path / "small.xml"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return import_term(path, user=None, **options)

    return run


def test_classes_are_courses_and_those_with_the_same_times_share_a_pattern(imported):
    term = imported(problem_xml()).term
    columns = ("code", "sessions", "modules", "track", "part", "requires", "limit", "needs_room")
    assert list(term.courses.order_by("code").values_list(*columns)) == [
        ("1", "P1", "7", "1", "1", "", 3, True),
        ("2", "P1", "7", "1", "2", "1", 1, True),
        ("3", "R 10:00-11:40", "7", "1", "2", "1", 2, False),
        ("4", "P2", "7", "2", "3", "", 0, False),
        ("5", "M 10:00-10:50", "8", "", "4", "", None, True),
    ]
    assert sorted(term.patterns.values_list("code", "days", "starts", "minutes", "weeks", "penalty")) == [
        ("P1", "Mon;Wed", "08:00;09:00", 50, "", 0),
        ("P1", "Tue", "08:00", 110, "weeks 1-2", 8),
        ("P2", "Fri", "23:00", 59, "weeks 3-4", 2),
    ]
    assert sorted(term.enrolments.values_list("student", "module")) == [("1", "7"), ("1", "8"), ("2", "7")]
    assert term.students.count() == 3


def test_the_term_has_the_files_weeks_and_no_rule_but_its_own(imported):
    term = imported(problem_xml()).term
    assert sorted(term.rules.values_list("rule", "codes", "value", "weight")) == [
        ("avoid_rooms", "1;2", "2", 6),
        ("max_block", "1;2;5", "3h;20min", None),
        ("no_overlap", "1;2", "", None),
        ("pairs_apart", "1;2", "30min", 30),
        ("student_clashes", "", "", 5),
    ]
    problem = load_term(term).problem
    assert (problem.days, problem.weeks, problem.travel_minutes("2", "1")) == (5, 4, 15)
    assert {(time.hours, time.weeks) for time in problem.times_in("1")} == {
        (((4, 0, 1440),), frozenset()),
        (((0, 720, 780),), frozenset({1, 2})),
        (((1, 720, 780),), frozenset({2})),
    }


def test_importing_it_again_changes_nothing(imported):
    imported(problem_xml())
    assert imported("\ufeff" + problem_xml().replace("\n", "\r\n")).changes == []


def test_the_term_comes_back_whole_from_a_workbook(imported, tmp_path):
    term = imported(problem_xml()).term
    call_command("export_term", term.code, output=tmp_path / "term.xlsx", verbosity=0)
    assert import_term(tmp_path / "term.xlsx", user=None).changes == []


def test_a_distribution_without_classes_holds_for_none(imported):
    text = problem_xml(distributions='<distribution type="SameRoom" required="true"/>', students="")
    assert [rule.rule for rule in imported(text).term.rules.all()] == ["avoid_rooms"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("</problem>", "", "not well-formed XML"),
        ("problem", "solution", "is an ITC-2019 solution"),
        ("problem", "html", "holds <html> in place of <problem>"),
        ('"problem.dtd"', '"problem.dtd" [<!ENTITY a "b">]', "declares XML entities"),
        ('nrWeeks="4"', 'nrWeeks="400"', "line 3: <problem> nrWeeks “400” is more than 62"),
        ('slotsPerDay="288"', 'slotsPerDay="24"', "a slot lasts five minutes"),
        ('days="00010"', 'days="0001"', "is not 5 digits"),
        ('days="00010"', 'days="00000"', "needs a day, a week and a length"),
        ('length="22"', 'length="222"', "runs past midnight"),
        ('limit="3"', 'limit="-3"', "is not a whole number"),
        ('limit="3"', "", "<class> lacks its limit"),
        ('class id="2" limit', 'class id="1" limit', "too"),
        ('parent="1"', 'parent="5"', "is no class of another subpart"),
        ('<room id="2" penalty="0"/>', "", "<class> holds no <room>"),
        ('travel room="2"', 'travel room="9"', "is no room of this file"),
        ('<course id="8"/>', '<course id="9"/>', "is no course of this file"),
        ("NotOverlap", "Nearby", "is no distribution"),
        ("MaxBlock(36,4)", "MaxBlock(36)", "it takes 2"),
        ('penalty="6"', 'penalty="6000000"', "once it is weighted"),
        ("<travel", "<journey", "<journey> does not belong in <room>"),
    ],
)
def test_a_fault_is_named(imported, old, new, cause):
    with pytest.raises(Refused, match=re.escape(cause)):
        imported(problem_xml().replace(old, new))
    assert not Term.objects.exists()


def test_a_mutated_file_gives_a_term_or_a_refusal(imported):
    outcomes = set()
    for seed in range(100):
        try:
            term = imported(mutated(problem_xml(), Random(seed)), code=f"t{seed}").term
        except Refused as refusal:
            assert "small.xml" in " ".join([refusal.message, *map(str, refusal.details)]), seed
            outcomes.add("refused")
        else:
            validate_problem(load_term(term).problem)
            outcomes.add("imported")
    assert outcomes == {"imported", "refused"}


def test_the_admin_previews_and_imports_a_problem(office):
    def upload(text):
        file = SimpleUploadedFile("Small.XML", text.encode())
        return office.post(reverse("admin:timetabling_import"), {"workbook": file, "code": "trial"})

    assert "Small.XML" in upload(problem_xml()[:-30]).context["refusal"].message
    preview = upload(problem_xml())
    assert "This adds the new term trial" in preview.text and not Term.objects.exists()
    assert "Imported term trial" in office.get(confirm(office, preview).url).text
    term = Term.objects.get()
    assert (term.courses.count(), term.students.count(), term.enrolments.count()) == (5, 3, 3)
    assert not upload(problem_xml()).context["report"].has_changes


@pytest.mark.parametrize(
    ("parts", "is_idle"),
    [
        ({}, False),
        ({"students": ""}, True),
        (
            {
                "students": "",
                "distributions": '<distribution type="SameAttendees" required="true">'
                '<class id="1"/><class id="2"/></distribution>',
            },
            False,
        ),
    ],
)
def test_only_the_checks_say_that_seats_do_not_count_and_travel_counts_for_attendees(imported, parts, is_idle):
    report = imported(problem_xml(**parts))
    assert "room_capacity" not in " ".join(map(str, report.notes))
    warnings = " ".join(map(str, check_term(load_term(report.term))))
    assert warnings.count("room_capacity") == 1 and ("travel times have no effect" in warnings) == is_idle
