"""E-mail addresses are for those who look after the record. The walk over all routes looks for them too."""

import pytest
from django.urls import reverse

from tests.access.campus import hire, logged_in


def listed(client, model, **query):
    response = client.get(reverse(f"admin:timetabling_{model}_changelist"), query)
    return [record.code for record in response.context["cl"].result_list]


def test_a_list_and_the_api_show_only_their_own(term, desk, api):
    html = desk.get(reverse("admin:timetabling_teacher_changelist")).text
    assert ("ada@maths.example" in html, "bob@" in html) == (True, False)
    assert [one["email"] for one in api.results("institutions/main/teachers/")] == ["ada@maths.example", ""]
    assert [one["email"] for one in api.results("terms/autumn/curricula/")] == ["", "", "y1b@maths.example"]


def test_the_institutions_office_sees_and_finds_them_all(term):
    registrar = logged_in(hire(term.institution))
    assert "bob@physics.example" in registrar.get(reverse("admin:timetabling_teacher_changelist")).text
    assert listed(registrar, "teacher", q="@physics") == ["BOB"]


def test_search_and_autocomplete_do_not_give_one_away(term, desk):
    assert listed(desk, "teacher", q="@physics") == []
    query = {"app_label": "timetabling", "model_name": "course", "field_name": "teachers"}
    found = [desk.get(reverse("admin:autocomplete"), query | {"term": text}).json() for text in ("Hooke", "@physics")]
    assert [len(answer["results"]) for answer in found] == [1, 0]


@pytest.mark.parametrize(
    ("model", "lookup"),
    [
        ("teacher", "email"),
        ("curriculum", "email"),
        ("course", "teachers__email"),
        ("absence", "teacher__email"),
        ("absence", "note"),
    ],
)
def test_a_filter_in_the_address_does_not_spell_one_out(term, desk, model, lookup):
    url = reverse(f"admin:timetabling_{model}_changelist")
    assert desk.get(url, {f"{lookup}__startswith": "b"}).status_code == 400


def test_sorting_does_not_tell_their_order(term, desk):
    def orders(address):
        term.teachers.filter(code="BOB").update(email=address)
        return [listed(desk, "teacher", o=column) for column in range(6)]

    assert orders("a@physics.example") == orders("z@physics.example")


def test_the_history_does_not_name_a_teachers_login(term, desk, office, django_user_model):
    django_user_model.objects.create(username="bob@physics.example")
    bob = term.teachers.get(code="BOB")
    office.post(reverse("admin:timetabling_teacher_account", args=[bob.pk]), {"name": "bob@physics.example"})
    history = desk.get(reverse("admin:timetabling_teacher_history", args=[bob.pk])).text
    assert ("Changed the login" in history, "bob@" in history) == (True, False)
