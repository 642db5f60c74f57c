"""Odd values in addresses, forms and JSON never give a server error.

A seeded few are sent. `ODD_REQUESTS=n` sends about n to every route, as each kind of user, and
`ODD_ROUTES` is a pattern that narrows the routes by name.
"""

import json
import os
import re
from functools import partial
from random import Random
from urllib.parse import quote

from django.apps import apps
from django.test import Client
from django.urls import resolve
from django.utils import timezone

from contracts.models import Customer
from portal.logins.models import Access, Token
from portal.logins.tokens import issue
from portal.web import limits
from tests.office import make_user
from tests.walks import odd, routes
from tests.walks.test_access import FOR_STAFF, NO_SUCH_KEY, OWNED, ROUTES, address
from tests.walks.test_schema import SCHEMA

DEEP = int(os.environ.get("ODD_REQUESTS", 0))
KINDS = "move_out", "name_change", "plan_change", "lapse"
APPLYING = "?postcode=4200853&usage=30&offer=shizuoka-general:"


def callers():
    """Each with the routes that let it in. A superuser stands for every role."""
    holder, boss = make_user("odd@example.com"), make_user("boss@example.com", is_staff=True)
    boss.is_superuser = True
    boss.save()
    Access.objects.bulk_create(Access(user=holder, customer=c) for c in Customer.objects.all())
    secret = issue(Token(scope=Token.Scope.WRITE_READINGS, created_by=boss))
    for user, headers, names in [
        (None, {}, [*routes.PUBLIC, *routes.BY_MAILED_LINK]),
        (holder, {}, [*routes.SIGNED_IN, *OWNED, "apply", "apply_form", "calculator"]),
        (boss, {}, FOR_STAFF),
        (None, {"Authorization": f"Bearer {secret}"}, routes.BY_TOKEN),
    ]:
        client = Client(raise_request_exception=False, headers=headers)
        if user:
            client.force_login(user)
        yield from ((client, name) for name in names if name != "api:no_such_route")


def real_address(name, dice):
    view, model = resolve(address(name)).func, None
    if name in OWNED:
        model = apps.get_model(OWNED[name])
    elif hasattr(view, "model_admin"):
        model = view.model_admin.model
    elif ROUTES[name]:
        model = getattr(getattr(view, "view_class", None), "model", None)
    keys = {"kind": dice.choice(KINDS)}
    if records := model and list(model._default_manager.order_by("-pk")[:20]):
        record = dice.choice(records)
        keys |= {key: getattr(record, key, record.pk) for key in ROUTES[name]}
    return address(name, **keys) + APPLYING * (name == "apply_form")


def in_addresses(client, name, url, dice):
    for text in odd.TEXTS:
        if str(NO_SUCH_KEY) in address(name):
            yield partial(client.get, address(name).replace(str(NO_SUCH_KEY), quote(text)))
        names = dice.sample(odd.QUERY_NAMES, 6)
        yield partial(client.get, url, dict.fromkeys(names, text))
    if name.endswith("-list"):
        yield from (partial(client.get, url, {"cursor": each}) for each in odd.CURSORS)


def in_forms(client, url, dice):
    page = odd.undone(client, partial(client.get, url))
    if listing := page.context and page.context.get("cl"):
        filters = [name for each in listing.filter_specs for name in each.expected_parameters()]
        for name in "q", "q", "o", "p", *filters:
            yield from (partial(client.get, url, {name: text}) for text in odd.TEXTS)
    elif not (form := odd.form_on(page)):
        names = "total", "revoke", "language", "email", "upload"
        texts = dice.sample(odd.TEXTS, 2) if page.status_code in (200, 405) else ()
        yield from (partial(client.post, url, dict.fromkeys(names, text)) for text in texts)
    else:
        yield from in_fields(client, url, form, dice)


def in_fields(client, url, form, dice):
    sound = odd.filled(form, timezone.localdate()) | {"confirm": ""}
    for field in form:
        for text in odd.telling_for(field.field):
            # A page also takes its first entries from the address.
            send = client.get if dice.random() < 0.25 else partial(through_the_preview, client)
            yield partial(send, url, {**sound, field.html_name: text})


def through_the_preview(client, url, data):
    page = client.post(url, data)
    seen = page.status_code == 200 and page.context and page.context.get("seen")
    return client.post(url, data | {"seen": seen}) if seen else page


def in_json(client, url):
    for method, sound in odd.bodies_for(url, SCHEMA.raw_schema):
        send = partial(client.generic, method, url, content_type="application/json")
        for value in odd.JSON_VALUES:
            yield partial(send, value)
            for place in odd.places_in(sound):
                yield partial(send, json.dumps(place).replace('"ODD"', value))


def test_no_odd_value_is_a_server_error(sample, monkeypatch):
    monkeypatch.setattr(limits, "allow", lambda *_arguments: True)
    dice, faults = Random(DEEP), {}
    visits = [each for each in callers() if re.search(os.environ.get("ODD_ROUTES", ""), each[1])]
    for client, name in visits if DEEP else dice.sample(visits, min(25, len(visits))):
        url, is_api = real_address(name, dice), name.startswith("api:")
        most = DEEP or 3
        for made, share in [
            (in_addresses(client, name, url, dice), max(most // 8, 1)),
            (in_json(client, url), most * 6) if is_api else (in_forms(client, url, dice), most),
        ]:
            sends = list(made)
            for send in dice.sample(sends, min(share, len(sends))):
                answer = odd.undone(client, send)
                if answer.exc_info:
                    faults[name, repr(answer.exc_info[1])[:200]] = f"{send.args!s:.500}"
                elif is_api and answer.status_code >= 400:
                    assert answer["Content-Type"] == "application/json", send
    assert not faults
