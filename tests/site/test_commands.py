"""The ready-made site's own settings, in real processes."""

import os
import re
import signal
import socket

import pytest
import requests
from django.core.management import CommandError, call_command

from tests.processes import ROOT, processes, wait_until  # noqa: F401


@pytest.fixture
def site(processes):  # noqa: F811
    processes.environment["DJANGO_SETTINGS_MODULE"] = "timetabling.site.settings"
    return processes


def test_a_bad_setting_is_one_line(site):
    site.environment["TIME_ZONE"] = "Mars/Olympus"
    command = site.run("check_term", "autumn")
    assert command.code == 1
    assert command.err == "TIME_ZONE is “Mars/Olympus”, but must be a name such as Europe/Berlin.\n"


@pytest.mark.parametrize("words", [("check_term", "autumn"), ("clearsessions",), ("qcluster",)])
def test_an_unmigrated_database_is_one_line(site, tmp_path, words):
    site.environment["DATABASE_URL"] = f"sqlite:///{tmp_path}/empty.sqlite3"
    command = site.run(*words)
    assert command.code == 1
    assert "“migrate”" in command.err and command.err.count("\n") == 1


def test_the_documented_environment_passes_the_deployment_checks(site):
    documented = dict(re.findall(r"^(\w+)=(.*)$", (ROOT / "deploy" / "environment").read_text(), re.MULTILINE))
    local = ("DATABASE_URL", "TIMETABLING_DATA_DIR")
    site.environment |= {name: value for name, value in documented.items() if name not in local}
    assert site.run("check", "--deploy").out == "System check identified no issues (0 silenced).\n"


def test_serve_starts_a_site_and_a_worker_with_a_login_and_leaves_nothing_running(site):
    serve = site.start("serve", "--port", "0", "--verbosity", "2")
    wait_until(lambda: "Ctrl-C" in serve.out or serve.code is not None)
    try:
        home = re.search(r"(http://127\.0\.0\.1:\d+)/admin/\S+", serve.out)
        password = re.search(r"password (\w{20})", serve.out)[1]
        with requests.Session() as browser:
            browser.trust_env = False
            login = browser.get(home[0])
            form = {"username": "admin", "password": password, "csrfmiddlewaretoken": browser.cookies["csrftoken"]}
            assert browser.post(login.url, form).url == home[0]
            assert browser.get(home[1] + "/static/timetabling/admin.css").ok
            wait_until(lambda: browser.get(home[1] + "/health/").ok)
    finally:
        serve.signal(signal.SIGTERM)
    assert serve.wait() == 0
    assert "has stopped" in serve.err and "Traceback" not in serve.err
    with pytest.raises(ProcessLookupError):
        os.kill(int(re.search(r"ready for work at (\d+)", serve.err)[1]), 0)


def test_serve_names_a_port_that_is_taken():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(CommandError, match="Cannot listen on port"):
        call_command("serve", port=taken.getsockname()[1])
