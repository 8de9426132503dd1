import os
import subprocess
import sys

from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.validation import validate_schema
from rest_framework.authtoken.models import Token

from timetabling.api.schema import openapi_schema

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
SHORT = ("--phases", "fuzzing", "--max-examples", "3", "--include-tag-regex", "published|courses|times|runs|timetables")
LONG = ("--phases", "coverage,fuzzing", "--max-examples", "20")
# Most generated requests name records that exist, so that they get past the 404.
SCHEMATHESIS = """
[dictionaries.terms]
values = ["autumn"]
[dictionaries.institutions]
values = ["main"]
[dictionaries.codes]
values = ["autumn", "main", "A", "ADA", "Y1a", "MATH", "NEW"]
[dictionaries.timetables]
values = ["latest", "published"]
[dictionaries.ids]
values = [1, 2, 3, 5, 8]
[parameters]
"path.id" = { dictionary = "ids", probability = 0.8 }
"path.term" = { dictionary = "terms", probability = 0.95 }
"path.institution" = { dictionary = "institutions", probability = 0.95 }
"path.code" = { dictionary = "codes", probability = 0.8 }
"path.which" = { dictionary = "timetables", probability = 0.8 }
"""


def test_the_schema_is_valid_and_made_without_warnings(anyone):
    openapi_schema.cache_clear()
    schema = anyone.get("schema/").json()
    assert not GENERATOR_STATS
    validate_schema(schema)
    assert schema["servers"] == [{"url": "/api/v1"}]


def test_our_routes_stay_out_of_the_projects_own_schema():
    assert SchemaGenerator().get_schema(public=True)["paths"] == {}


def test_the_page_works_offline_and_can_try_a_request(page, published, live_server):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto("/api/v1/docs/")
    page.get_by_text("List the terms that have a published timetable.").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    page.locator(".live-responses-table").get_by_text("Europe/Berlin").wait_for()
    assert all(url.startswith((live_server.url, "data:")) for url in requests)


def test_generated_requests_get_documented_answers_and_no_500(live_server, published, user_as, tmp_path):
    """With FUZZ=long it takes minutes, and tries every operation with boundary values as well."""
    (tmp_path / "schemathesis.toml").write_text(SCHEMATHESIS)
    command = [
        *(sys.executable, "-m", "schemathesis.cli", "run", f"{live_server.url}/api/v1/schema/"),
        *("--header", f"Authorization: Token {Token.objects.create(user=user_as('office')).key}"),
        *("--checks", CHECKS, "--seed", "1", "--generation-database", "none", "--suppress-health-check", "all"),
        *(LONG if os.environ.get("FUZZ") == "long" else SHORT),
    ]
    assert subprocess.run(command, cwd=tmp_path).returncode == 0
