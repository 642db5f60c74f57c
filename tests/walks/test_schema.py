"""schemathesis, against the committed OpenAPI file and the real application."""

import os
from pathlib import Path

import pytest
import schemathesis
from django.core.wsgi import get_wsgi_application
from django.db import connection
from hypothesis import given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance

from contracts.models import Customer
from portal.logins.models import Access, Token
from portal.logins.tokens import issue
from portal.web import limits
from tests.office import make_user

SCHEMA = schemathesis.openapi.from_path(Path(__file__).parents[2] / "docs/openapi.yaml")
SCHEMA.app = get_wsgi_application()
OPERATIONS = [result.ok() for result in SCHEMA.get_all_operations()]


@pytest.fixture
def secrets(sample, monkeypatch):
    monkeypatch.setattr(limits, "allow", lambda *_arguments: True)
    user = make_user("program@example.com")
    for customer in Customer.objects.all():
        Access.objects.create(user=user, customer=customer)
    # The test's transaction must outlast each request.
    monkeypatch.setattr(connection, "close_if_unusable_or_obsolete", lambda: None)
    return {scope: issue(Token(scope=scope, created_by=user)) for scope in Token.Scope}


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda each: each.label)
def test_no_request_is_a_server_error_and_each_answer_fits_the_file(secrets, client, operation):
    kind = operation.path.split("/")[3]
    scope = "readings:write" if kind in ("readings", "hourly", "logger") else "account:write"
    headers = {"Authorization": f"Bearer {secrets[scope]}"}
    # Made-up keys would find nothing, so the address names real records.
    records = (
        client.get(f"/api/v1/{kind}/", headers=headers).json()["results"]
        if "{" in operation.path
        else []
    )
    modes = schemathesis.GenerationMode

    @settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", 12)))
    @given(
        st.one_of(operation.as_strategy(mode) for mode in (modes.POSITIVE, modes.NEGATIVE)),
        st.sampled_from(records or [{}]),
    )
    def holds(case, record):
        case.path_parameters = {name: record[name] for name in case.path_parameters or ()}
        case.cookies = {}
        case.call_and_validate(
            headers=headers, checks=[not_a_server_error, response_schema_conformance]
        )

    holds()
