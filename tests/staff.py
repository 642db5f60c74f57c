"""Doing a task in the admin, as a clerk would."""

import re

from django.test import Client
from django.urls import reverse

from portal.accounts.roles import ensure_roles
from tests.office import make_user


def preview(client, name, /, *args, **data):
    """The page that comes back from the first press of the button."""
    return client.post(reverse(f"staff:{name}", args=args), {"reason": "見本の理由"} | data)


def do(client, name, /, *args, **data):
    """All the way: through the preview, or a colleague's approval."""
    page = preview(client, name, *args, **data)
    if page.status_code == 200:
        assert not page.context["form"].errors, page.context["form"].errors
        page = preview(client, name, *args, seen=page.context["seen"], **data)
    assert page.status_code == 302
    assert "login" not in page.url
    asked = re.fullmatch(r"/admin/portal/approval/(\d+)/change/", page.url)
    if asked and name not in ("approve", "decline"):
        do(colleague_of(client), "approve", asked[1])
    return page


def refusal(client, name, /, *args, **data):
    errors = preview(client, name, *args, **data).context["form"].errors
    return " ".join(message for messages in errors.values() for message in messages)


def signed_in(email, role):
    ensure_roles()
    client = Client()
    client.user = make_user(email, role=role, is_staff=True)
    client.force_login(client.user)
    return client


def colleague_of(client):
    if not hasattr(client, "colleague"):
        client.colleague = Client()
        client.colleague.force_login(
            make_user(f"{id(client)}@example.com", is_staff=True, is_superuser=True)
        )
    return client.colleague
