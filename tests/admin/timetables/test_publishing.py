import pytest
from django.urls import reverse

from tests.calendars import MATH1, MATH_ON_FRIDAY, on, published_term
from tests.factories import make_draft, make_term
from timetabling.actions.book import cancel_meeting

pytestmark = pytest.mark.django_db


def url(name, timetable):
    return reverse(f"admin:timetabling_timetable_{name}", args=[timetable.pk])


def test_a_draft_is_compared_with_the_published_version_or_any_other(office):
    term = published_term()
    term.courses.filter(code="MATH").update(name="<b>Maths")
    twin, draft = make_draft(term, MATH_ON_FRIDAY), make_draft(term, MATH_ON_FRIDAY)
    text = office.get(url("compare", draft)).text
    assert all(words in text for words in ("&lt;b&gt;Maths (MATH#1)", "Mon 08:00–10:00, A", "Fri 08:00–10:00, A"))
    assert "No session differs" in office.get(url("compare", draft), {"with": twin.pk}).text
    for other in ("9" * 30, "x", make_draft(make_term("other")).pk):
        assert "no such other timetable" in office.get(url("compare", draft), {"with": other}).text


def test_the_page_shows_the_list_first_and_publishes_from_the_date_given(office):
    term = published_term()
    cancel_meeting(term, MATH1, on(3))
    draft = make_draft(term, MATH_ON_FRIDAY)
    page = office.get(url("publish", draft))
    assert "MATH#1 on Mon 21 Sep 2037 cancelled" in page.text
    form = {"token": page.context["preview"].token, "effective": on(2)}
    assert "What changes from Mon 14 Sep 2037" in office.post(url("publish", draft), form | {"look": "1"}).text
    assert term.publications.count() == 1
    assert office.post(url("publish", draft), form).status_code == 302
    publication = term.publications.last()
    assert (publication.timetable, publication.effective_from) == (draft, on(2))
    assert publication.published_by.username == "office"


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        ({"token": "old"}, "has changed since"),
        ({"effective": "soon"}, "valid date"),
        ({"effective": "9999-12-31"}, "the term ends on"),
    ],
)
def test_a_stale_page_or_a_wrong_date_publishes_nothing(office, form, cause):
    term = published_term()
    draft = make_draft(term, MATH_ON_FRIDAY)
    token = office.get(url("publish", draft)).context["preview"].token
    assert cause in office.post(url("publish", draft), {"token": token} | form).text
    assert term.publications.count() == 1


def test_an_incomplete_draft_says_why_and_offers_no_button(office):
    text = office.get(url("publish", make_draft(make_term(), {}))).text
    assert "LAB#1 has no place" in text
    assert 'value="Publish"' not in text


def test_publishing_is_a_right_of_its_own(client_as):
    draft = make_draft(make_term())
    assert client_as("editor").post(url("publish", draft)).status_code == 403
    assert 'value="Publish"' in client_as("publisher").get(url("publish", draft)).text


def test_the_published_timetable_says_when_todays_data_break_it(office):
    term = published_term()
    address = url("publish", term.timetables.get())
    assert "agrees with today" in office.get(address).text
    term.times.create(kind="teacher", code="ADA", days="Mon")
    assert "no longer fits today" in office.get(address).text
