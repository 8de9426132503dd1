import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from solver import Placement, SessionKey
from tests.factories import PLACEMENTS, make_draft, make_term
from timetabling.models import Activity

TERM_LISTS = ["room", "teacher", "curriculum", "course", "period", "timetable", "session", "roombooking", "activity"]


def listed(client, model, **query):
    return client.get(reverse(f"admin:timetabling_{model}_changelist"), query)


def grow(term, user):
    """One more row in every list."""
    n = term.courses.count()
    room = term.rooms.create(institution=term.institution, code=f"R{n}", capacity=50)
    room.sets.create(institution=term.institution, code=f"S{n}")
    course = term.courses.create(code=f"C{n}", sessions="1")
    course.teachers.add(term.teachers.create(institution=term.institution, code=f"T{n}"))
    course.curricula.create(term=term, code=f"G{n}").part_of.add(term.curricula.get(code="Y1"))
    course.rooms.add(room)
    make_draft(term, PLACEMENTS | {SessionKey(course.code, 1): Placement(4, 0, room.code)}, user=user)
    Activity.record(make_term(f"term{n}"), user, "edited", "Something")


def test_no_list_makes_more_queries_for_more_rows(office, user_as):
    def queries():
        counts = {}
        for model in [*TERM_LISTS, "term", "roomset", "institution"]:
            with CaptureQueriesContext(connection) as made:
                assert listed(office, model).status_code == 200
            counts[model] = len(made)
        return counts

    term = make_term()
    grow(term, user_as("office"))
    before = queries()
    grow(term, user_as("office"))
    assert queries() == before


def test_a_terms_list_holds_only_its_own_rows(office):
    term, other = make_term(), make_term("other", "elsewhere")
    for each in (term, other):
        Activity.record(each, None, "edited", "Something", make_draft(each))
    for model in TERM_LISTS:
        own = listed(office, model, term__id__exact=term.pk).context["cl"].result_count
        assert 0 < own == listed(office, model).context["cl"].result_count / 2, model


def test_courses_are_found_by_teacher_and_by_what_they_lack(office):
    make_term().courses.create(code="ART", sessions="1")
    assert [course.code for course in listed(office, "course", q="hooke").context["cl"].result_list] == ["LAB", "PHYS"]
    assert [course.code for course in listed(office, "course", without="teachers").context["cl"].result_list] == ["ART"]


@pytest.mark.parametrize(
    ("model", "query"),
    [
        ("room", {"building": "\0"}),
        ("course", {"term__id__exact": "9" * 30}),
        ("course", {"room_sets__id__exact": "9" * 30}),
        ("session", {"timetable": "x"}),
        ("timetable", {"q": "9" * 30}),
        ("activity", {"at__gte": "99999-01-01"}),
    ],
)
def test_a_mistyped_address_is_no_server_error(office, model, query):
    make_draft(make_term())
    assert listed(office, model, **query).status_code in (200, 302, 400)


def test_the_list_of_timetables_marks_a_draft_whose_term_has_changed(office):
    term = make_term()
    make_draft(term)
    assert "term changed since" not in listed(office, "timetable", term__id__exact=term.pk).text
    term.courses.filter(code="LAB").update(sessions="1")
    assert "term changed since" in listed(office, "timetable", term__id__exact=term.pk).text


@pytest.mark.parametrize("model", ["course", "room"])
def test_a_terms_list_is_filtered_by_its_own_institutions_room_sets(office, model):
    term = make_term()
    term.institution.room_sets.create(code="halls")
    term.institution.room_sets.create(code="labs")
    other = make_term("other", "elsewhere")
    foreign = other.institution.room_sets.create(code="studios")
    foreign.rooms.add(other.rooms.first())
    other.courses.first().room_sets.add(foreign)
    page = listed(office, model, term__id__exact=term.pk).text
    assert "labs" in page
    assert "studios" not in page


def test_the_front_page_lists_the_offices_records_first(admin_client):
    page = admin_client.get(reverse("admin:index")).text
    assert page.index("Records of all terms") < page.index("People and rights") < page.index("Worker queue")


def test_room_sets_opened_from_a_term_are_its_institutions(office):
    term, other = make_term(), make_term("other", "sample")
    term.institution.room_sets.create(code="halls")
    other.institution.room_sets.create(code="studios").rooms.set(other.rooms.all())
    sets = office.get(listed(office, "room", term__id__exact=other.pk).context["sets_url"])
    assert [(each.code, each.room_count) for each in sets.context["cl"].result_list] == [("studios", 2)]
    assert [tab.label for tab in sets.context["term_tabs"] if tab.current] == ["Rooms"]
    adding = office.get(re.search(r'href="([^"]+)" class="addlink"', sets.text)[1])
    assert adding.context["adminform"].form.owner == other.institution


def test_a_search_keeps_the_term_and_offers_no_way_out_of_it(office):
    term = make_term()
    page = listed(office, "course", term__id__exact=term.pk, q="hooke").text
    assert 'name="q" value="hooke"' in page
    assert f'name="term__id__exact" value="{term.pk}"' in page
    assert "Show all" not in page


def test_room_bookings_point_to_event_bookings(office):
    assert f'href="{reverse("admin:timetabling_eventbooking_changelist")}"' in listed(office, "roombooking").text


@pytest.mark.django_db
def test_renaming_and_a_refused_deletion_keep_the_lists_search(office):
    term = make_term()
    make_draft(term)
    pk, kept = term.rooms.first().pk, {"_changelist_filters": "q=hall"}
    page = office.get(reverse("admin:timetabling_room_change", args=[pk], query=kept))
    (rename,) = [link.url for link in page.context["record_links"] if link.label == "Rename"]
    refused = office.get(reverse("admin:timetabling_room_delete", args=[pk], query=kept))
    for answer in (office.post(rename, {"code": "HALL"}), refused):
        assert answer.url.endswith("_changelist_filters=q%3Dhall")
