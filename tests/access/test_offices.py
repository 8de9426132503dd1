"""An institution's office, and a site's own group from before there were jobs."""

from django.contrib.auth.models import Permission, User
from django.urls import reverse

from tests.access.campus import hire, logged_in
from tests.api.conftest import Api
from tests.factories import make_term
from tests.workbooks import CLEAN, save
from timetabling.actions.import_term import import_term

FIRST_SHEETS = ("term", "period", "holiday", "room", "teacher", "curriculum", "course", "timepreference", "rule")


def test_a_new_term_goes_to_the_only_institution_in_which_they_may_add_one(term, tmp_path):
    other = make_term("winter", "other").institution
    registrar = hire(other)
    path = save(tmp_path, term=CLEAN["term"].replace(",science", ","))
    assert import_term(path, user=registrar).term.institution == other
    made = Api(registrar).post("terms/", {"code": "y", "starts_on": "2038-02-01", "ends_on": "2038-06-01"})
    assert (made.status_code, made.json().get("institution")) == (201, "other")


def test_a_sites_own_group_needs_no_permission_for_later_sheets(db):
    term, clerk = make_term(), User.objects.create(username="clerk", is_staff=True)
    models = (*FIRST_SHEETS, "institution", "roomset")
    clerk.user_permissions.set(Permission.objects.filter(content_type__model__in=models))
    for name, args in (("term_export", [term.pk]), ("import", []), ("sample", [])):
        assert logged_in(clerk).get(reverse(f"admin:timetabling_{name}", args=args)).status_code == 200, name
