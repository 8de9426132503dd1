import pytest
from django.urls import reverse

from tests.factories import make_draft, make_term


@pytest.fixture
def draft(db):
    return make_draft(make_term())


@pytest.fixture
def download(client_as, draft):
    return lambda **query: client_as("viewer").get(
        reverse("admin:timetabling_timetable_download", args=[draft.pk]), query
    )


def test_one_teachers_list_downloads_under_a_telling_name(download, draft):
    assert "Bob Hooke (BOB)" in download().text
    response = download(format="csv", owner="teacher:BOB")
    assert response["Content-Disposition"] == f'attachment; filename="autumn-timetable-{draft.pk}-bob.csv"'
    assert [line.split(b",")[0] for line in response.getvalue().splitlines()] == [b"course", b"LAB", b"PHYS"]


@pytest.mark.parametrize(("extension", "start"), [("xlsx", b"PK"), ("ics", b"BEGIN:VCALENDAR")])
def test_the_whole_term_downloads(download, extension, start):
    assert download(format=extension).getvalue().startswith(start)


def test_what_cannot_be_written_is_explained_on_the_page(download):
    assert "cannot hold session LAB#1" in download(format="sol").text
    assert list(download(format="pdf", owner="teacher:EVE").context["form"].errors) == ["owner", "format"]
