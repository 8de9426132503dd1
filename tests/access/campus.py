"""A term of two departments, and people with jobs in them."""

from django.contrib.auth import get_user_model
from django.contrib.auth.models import Group
from django.test import Client

from tests.factories import make_term
from timetabling.models import Job


def make_campus(code="autumn", **fields):
    """Maths looks after ADA, MATH, Y1b and room A. Physics has BOB, PHYS, LAB and Y1a. The office keeps Y1 and B."""
    term = make_term(code, **fields)
    institution = term.institution
    maths = institution.departments.create(code="maths", name="Mathematics")
    physics = institution.departments.create(code="physics", name="Physics")
    institution.teachers.filter(code="ADA").update(department=maths, email="ada@maths.example")
    institution.teachers.filter(code="BOB").update(department=physics, email="bob@physics.example")
    institution.rooms.filter(code="A").update(department=maths)
    term.curricula.filter(code="Y1b").update(department=maths, email="y1b@maths.example")
    term.curricula.filter(code="Y1a").update(department=physics, email="y1a@physics.example")
    term.courses.filter(code="MATH").update(department=maths)
    term.courses.exclude(code="MATH").update(department=physics)
    return term


def hire(institution, department=None, role="office", name=None):
    """Staff whose only rights are a job's. Their name and password are `name`, or else the department's code."""
    name = name or department or institution.code
    user, created = get_user_model().objects.get_or_create(username=name, is_staff=True)
    if created:
        user.set_password(name)
        user.save()
    Job.objects.create(
        user=user,
        group=Group.objects.get(name=f"Timetabling {role}"),
        institution=institution,
        department=department and institution.departments.get(code=department),
    )
    return user


def logged_in(user):
    client = Client()
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client
