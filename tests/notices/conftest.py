import pytest

from tests.factories import make_term
from tests.mail import turn_notices_on
from tests.public.reading import release
from timetabling.models import Teacher


@pytest.fixture
def unpublished(db):
    """Everyone has an address, but for Year 1 as a whole. Cy teaches nothing."""
    term = make_term(name="Autumn")
    Teacher.objects.create(institution=term.institution, code="CY", name="Cy Young")
    for record in [*Teacher.objects.all(), *term.curricula.exclude(code="Y1")]:
        record.email = f"{record.code.lower()}@example.edu"
        record.save()
    return term


@pytest.fixture
def term(unpublished, settings):
    """Published before notices were turned on."""
    release(unpublished)
    turn_notices_on(settings)
    return unpublished
