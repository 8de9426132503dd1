import pytest
from django.urls import reverse

from tests.factories import make_draft, make_term
from timetabling.models import Run, Term

SPRING = {"code": "spring", "starts_on": "2038-02-01", "ends_on": "2038-05-28"}


@pytest.fixture
def term(db):
    return make_term()


def address(term):
    return reverse("admin:timetabling_term_copy", args=[term.pk])


def test_the_solver_starts_from_the_old_timetable(office, term):
    draft = make_draft(term)
    assert office.get(address(term)).context["form"]["timetable"].value() == draft.pk
    response = office.post(address(term), SPRING | {"timetable": draft.pk, "solve": "on"})
    run = Run.objects.get()
    assert (run.term.code, run.status, run.start) == ("spring", "queued", run.term.timetables.get())
    assert response.url == reverse("admin:timetabling_run_change", args=[run.pk])


def test_an_editor_may_copy_but_not_solve(client_as, term):
    response = client_as("editor").post(address(term), SPRING | {"solve": "on"})
    assert response.url == reverse("admin:timetabling_term_home", args=[Term.objects.get(code="spring").pk])
    assert not Run.objects.exists()


@pytest.mark.parametrize(
    ("field", "value"), [("code", "AUTUMN"), ("code", "a\0b"), ("ends_on", "2038-01-01"), ("ends_on", "9999-12-31")]
)
def test_mistakes_are_shown_at_their_fields(office, term, field, value):
    assert list(office.post(address(term), SPRING | {field: value}).context["form"].errors) == [field]
    assert Term.objects.count() == 1
