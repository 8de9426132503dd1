import pytest

from tests.access.campus import hire, logged_in, make_campus
from tests.api.conftest import Api


@pytest.fixture
def term(db):
    return make_campus()


@pytest.fixture
def secretary(term):
    return hire(term.institution, "maths")


@pytest.fixture
def desk(secretary):
    """The secretary's browser."""
    return logged_in(secretary)


@pytest.fixture
def api(secretary):
    return Api(secretary)
