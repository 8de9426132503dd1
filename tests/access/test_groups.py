from django.contrib.auth.models import Group, Permission
from django.core.management.sql import emit_post_migrate_signal, emit_pre_migrate_signal

from timetabling.access.groups import GROUPS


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
    assert rights("Timetabling publishers") - viewing == {"publish_term", "change_notice"}
    assert not rights("Timetabling editors") & {"solve_term", "publish_term", "add_eventbooking"}
    assert rights("Timetabling office") == set().union(*map(rights, GROUPS.keys() - {"Timetabling office"}))


def migrate():
    """As with nothing left to apply."""
    emit_pre_migrate_signal(0, False, "default")
    emit_post_migrate_signal(0, False, "default")


def test_migrating_again_keeps_what_a_site_changed(db):
    Group.objects.get(name="Timetabling solvers").permissions.clear()
    migrate()
    assert rights("Timetabling solvers") == set()


def test_a_new_models_permissions_reach_the_groups_once(db):
    editors = Group.objects.get(name="Timetabling editors")
    editors.permissions.remove(Permission.objects.get(codename="delete_term"))
    before = {name: rights(name) for name in GROUPS}
    Permission.objects.filter(content_type__model="holiday").delete()  # as if that model were new
    migrate()
    assert {name: rights(name) for name in GROUPS} == before
    editors.permissions.remove(Permission.objects.get(codename="add_holiday"))
    migrate()
    assert "add_holiday" not in rights("Timetabling editors")
