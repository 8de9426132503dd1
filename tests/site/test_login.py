from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F

from timetabling.site.proxy import client_address


@pytest.fixture
def log_in(client, settings, user_as):
    settings.AXES_ENABLED = True
    user_as("editor"), user_as("viewer")

    def attempt(name, password, page="/admin/login/", address="127.0.0.1"):
        return client.post(page, {"username": name, "password": password}, REMOTE_ADDR=address)

    return attempt


@pytest.mark.parametrize("page", ["/admin/login/", "/login/"])
def test_wrong_passwords_lock_one_name_at_one_address_for_a_while(log_in, page):
    assert [log_in("editor", "wrong", page).status_code for _ in range(5)] == [200, 200, 200, 200, 429]
    locked = log_in("editor", "editor", page)
    assert locked.status_code == 429 and "15 minutes" in locked.text

    assert log_in("viewer", "viewer", page).status_code == 302
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert log_in("editor", "editor", page).status_code == 302


def test_a_locked_name_can_log_in_elsewhere(log_in):
    for _ in range(5):
        log_in("editor", "wrong")
    assert log_in("editor", "editor", address="127.0.0.2").status_code == 302


@pytest.mark.parametrize(("name", "password"), [("a\0b", "x"), ("x" * 5000, "x"), ("editor", "a\0b"), ("", "")])
def test_odd_credentials_are_just_wrong(log_in, name, password):
    assert log_in(name, password).status_code == 200


@pytest.mark.parametrize(
    ("header", "address"), [("127.0.0.9, 127.0.0.2", "127.0.0.2"), ("nonsense", "127.0.0.1"), ("", "127.0.0.1")]
)
def test_behind_a_proxy_only_its_own_entry_counts(rf, header, address):
    assert client_address(rf.get("/", headers={"X-Forwarded-For": header})) == address


def test_a_page_beyond_ones_rights_says_so_and_leads_back(client_as):
    refused = client_as("viewer").get("/admin/timetabling/term/add/")
    assert refused.status_code == 403
    assert "is not open to you" in refused.text
    assert 'href="/admin/"' in refused.text
