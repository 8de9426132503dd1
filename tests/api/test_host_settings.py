"""A project's REST_FRAMEWORK changes none of our answers."""

import pytest

HOSTS = {
    "COERCE_BIGINT_TO_STRING": True,
    "DATE_FORMAT": "%d/%m/%Y",
    "DATETIME_FORMAT": "%d/%m/%Y %H.%M",
    "TIME_FORMAT": "%H.%M",
}
OF_A_TERM = ["", "periods/", "holidays/", "times/", "rules/", "courses/", "timetables/", "timetables/latest/sessions/"]


@pytest.mark.usefixtures("published")
def test_ids_dates_and_times_are_written_as_ever(erp, term, settings):
    term.holidays.create(starts_on=term.ends_on, ends_on=term.ends_on)
    term.times.create(kind="teacher", code="ADA", days="Fri", penalty=1)
    addresses = [*(f"terms/autumn/{part}" for part in OF_A_TERM), "published/autumn/", "published/autumn/sessions/"]

    def answers():
        return {address: erp.get(address).json() for address in addresses}

    usual = answers()
    assert usual["terms/autumn/holidays/"]["results"][0]["id"] == term.holidays.get().pk
    settings.REST_FRAMEWORK = HOSTS
    assert answers() == usual
