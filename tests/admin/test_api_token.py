import re

from django.test import Client
from django.urls import reverse


def test_a_token_is_shown_once_and_works_until_it_is_replaced_or_revoked(office):
    page = reverse("admin:timetabling_api_token")

    def make():
        return re.search("Token [0-9a-f]{40}", office.post(page, {"make": ""}).text)[0]

    def works(token):
        return Client().get("/api/v1/terms/", headers={"Authorization": token}).status_code == 200

    first = make()
    assert works(first) and first not in office.get(page).text
    second = make()
    assert works(second) and not works(first)
    office.post(page, {"revoke": ""})
    assert not works(second)
