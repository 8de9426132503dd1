from django.apps import apps
from django.contrib.auth.models import Group

from timetabling.access.groups import GROUPS, create_groups


def rights(name):
    return set(Group.objects.get(name=name).permissions.values_list("codename", flat=True))


def test_every_group_may_view_everything(db):
    viewing = rights("Timetabling viewers")
    assert {"view_term", "view_session", "view_run", "view_activity"} <= viewing
    assert all(right.startswith("view_") for right in viewing)
    assert all(rights(name) >= viewing for name in GROUPS)


def test_editing_solving_and_publishing_are_separate(db):
    viewing = rights("Timetabling viewers")
    assert rights("Timetabling solvers") - viewing == {"solve_term"}
    assert rights("Timetabling publishers") - viewing == {"publish_term"}
    assert not rights("Timetabling editors") & {"solve_term", "publish_term", "add_eventbooking"}
    assert rights("Timetabling office") == set().union(*map(rights, GROUPS.keys() - {"Timetabling office"}))


def test_migrating_again_keeps_what_a_site_changed(db):
    Group.objects.get(name="Timetabling solvers").permissions.clear()
    create_groups(apps.get_app_config("timetabling"))
    assert rights("Timetabling solvers") == set()
