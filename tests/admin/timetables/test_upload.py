import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.factories import PLACEMENTS, make_draft, make_term
from timetabling.actions.export_timetable import export_timetable
from timetabling.store.term_data import load_term
from timetabling.store.timetables import read_layout

HEADER = b"course,session,day,start,room\n"


@pytest.fixture
def term(db):
    return make_term()


def upload(client, term, name, content):
    address = reverse("admin:timetabling_term_upload", args=[term.pk])
    return client.post(address, {"file": SimpleUploadedFile(name, content)}, follow=True)


def test_a_downloaded_timetable_comes_back_as_a_new_draft(office, term):
    first = make_draft(term)
    response = upload(office, term, "mine.xlsx", export_timetable(first, "xlsx", None))
    draft = term.timetables.exclude(pk=first.pk).get()
    assert response.request["PATH_INFO"] == reverse("admin:timetabling_timetable_score", args=[draft.pk])
    assert (draft.note, draft.created_by.username) == ("Imported from mine.xlsx", "office")
    assert read_layout(draft, load_term(term)).placements == PLACEMENTS


def test_a_partial_timetable_is_kept_and_its_faults_are_listed(office, term):
    response = upload(office, term, "t.csv", HEADER + b"MATH,1,Mon,08:00,A\n")
    assert "cannot be published" in response.text
    assert "has no place" in response.text
    assert term.timetables.get().unplaced == 3


def test_a_file_with_errors_saves_nothing(office, term):
    response = upload(office, term, "t.csv", HEADER + b"MATHS,1,Mon,08:00,A\n")
    assert "did you mean MATH" in response.text
    assert not term.timetables.exists()
