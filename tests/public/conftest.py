import time
from types import SimpleNamespace

import pytest
from django.template.loader import render_to_string

from tests.factories import make_term
from tests.public.reading import release
from timetabling.public.form_letters import render_as_form_letter


@pytest.fixture
def term(db):
    """Published: Mathematics on Monday and Wednesday, Physics on Tuesday, and Y1a's lab on odd Thursdays."""
    term = make_term(name="Autumn 2037")
    release(term)
    return term


@pytest.fixture
def stopwatch(monkeypatch):
    """Time stands still for what a process keeps, until the test adds to `stopwatch.seconds`."""
    watch = SimpleNamespace(seconds=time.monotonic())
    monkeypatch.setattr("timetabling.published.recent.monotonic", lambda: watch.seconds)
    return watch


@pytest.fixture(autouse=True)
def form_letters_are_true_to_their_templates(monkeypatch):
    """On every page that these tests ask for. It fails if a template filters or compares one of its blanks."""

    def checked(name, context, fixed, version):
        filled = render_as_form_letter(name, context, fixed, version)
        assert filled == render_to_string(name, context | fixed)
        return filled

    monkeypatch.setattr("timetabling.public.frame.render_as_form_letter", checked)
