"""A real OpenID provider, on loopback."""

from contextlib import contextmanager
from dataclasses import replace
from urllib.parse import urlsplit

import oidc_provider_mock
import pytest
import requests

from timetabling.site.sso.config import VERIFIED_ADDRESS, SignOn


class Provider:
    def __init__(self, address, settings):
        self.address, self.settings = address, settings
        settings.SINGLE_SIGN_ON = SignOn(address, "timetabling", "a secret")
        settings.TIMETABLING_VERIFIED_ADDRESS = VERIFIED_ADDRESS

    def configure(self, **changes):
        self.settings.SINGLE_SIGN_ON = replace(self.settings.SINGLE_SIGN_ON, **changes)

    def knows(self, subject, **claims):
        requests.put(f"{self.address}/users/{subject}", json=claims, timeout=30).raise_for_status()

    def way_back(self, client, form, start="/sso/"):
        """Where the provider sends the client once its form is filled in."""
        there = client.get(start)["Location"]
        assert there.startswith(self.address)
        back = urlsplit(requests.post(there, form, allow_redirects=False, timeout=30).headers["Location"])
        return f"{back.path}?{back.query}"

    def sign_in(self, client, subject, start="/sso/", **claims):
        self.knows(subject, **claims)
        return client.get(self.way_back(client, {"sub": subject}, start))


@contextmanager
def running_provider(**options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # or the provider insists on HTTPS
        patch.setenv("no_proxy", "localhost,127.0.0.1")
        with oidc_provider_mock.run_server_in_thread(require_nonce=True, **options) as server:
            yield f"http://localhost:{server.server_port}"
