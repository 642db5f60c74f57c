"""Odd values, and the requests that carry one to a route."""

import json
import re
from base64 import b64encode
from contextlib import suppress
from copy import deepcopy

from django import forms
from django.db import transaction
from django.utils import timezone

TEXTS = [
    *("\0", "a\0b", "", " ", "\n", "%", "%(a)s", "{0}", "'\"\\", "\u202e😀", "あ" * 300),
    *("0", "-1", "1.5", "²", "٣", "①", "9" * 10, "9" * 19, "9" * 40, "9" * 5000),
    *("NaN", "Infinity", "1e999", "1e-999", "0001-01-01", "9999-12-31", "1950-01-01"),
    *("2098-12-31", "0001-01", "9999-12", "2026-02-30", "9999-12-31 23:59", "//[", "[]"),
]
JSON_VALUES = [
    *map(json.dumps, TEXTS),
    *('"\\ud800"', '{"\\ud800": 1}', "null", "true", "[]", "{}", "[[]]", "[{}]", "[null]"),
    *("1e999", "NaN", "-1", "1.5", "9" * 40, "[" + "9" * 40 + "]", "9" * 5000),
    *("[" * 900 + "]" * 900, "[" * 100_000),
]
CURSORS = [b64encode(f"p={text}&r={n % 2}".encode()).decode() for n, text in enumerate(TEXTS)]
QUERY_NAMES = """
    contract page p q o cursor year month moving offer postcode usage next conditions lang version
    format term date id id__in _changelist_filters _to_field bank
""".split()


def undone(client, send):
    """The answer, with whatever it stored taken back."""
    cookies = deepcopy(client.cookies)
    with transaction.atomic():
        answer = send()
        transaction.set_rollback(True)
    client.cookies = cookies
    return answer


def form_on(page):
    form = page.context and page.context.get("form")
    return form if isinstance(form, forms.BaseForm) else None


def telling_for(field):
    """Those that the field lets through, since they reach the operation, and one more."""
    yield TEXTS[-1]
    for text in () if isinstance(field, forms.BooleanField | forms.FileField) else TEXTS:
        with suppress(forms.ValidationError):
            # Free text comes back as it went in, and a few kinds of it are enough.
            if "\0" not in text and (field.clean(text) != text or text in ("%", "あ" * 300, "²")):
                yield text


def filled(form, today):
    """Entries that the form takes, as far as they can be guessed, so that one odd one gets far."""
    return {each.html_name: _entry(each, today) for each in form}


def _entry(bound, today):
    field = bound.field
    if bound.value() not in (None, "", []):
        return bound.value()
    if isinstance(field, forms.ChoiceField):
        return next((str(value) for value, _label in field.choices if value), "")
    if not field.required:
        return ""
    guesses = "1", "45", str(today), "見本", "ミホン", "a@example.com", "0540000001", "4200001"
    for guess in *guesses, "0001", "001", "1234567", "09:00":
        try:
            field.clean(guess)
        except forms.ValidationError:
            continue
        return guess
    return ""


def bodies_for(url, schema):
    """Each method that takes JSON at this address, with a body that is nearly sound."""
    today = str(timezone.localdate())
    known = {
        "plan": "shizuoka-general",
        "start": "2026-04-11",
        "end": "2026-05-10",
        "discount": "",
        "name": "見本",
        "kana": "ミホン",
        "phone": "0540000001",
        "email": "a@example.com",
        "postcode": "4200853",
        "address": "静岡県静岡市葵区追手町0-1",
        "date": today,
        "bank": "0001",
        "branch": "001",
        "number": "1234567",
        "holder": "ミホン",
        "bill": "00000001-001",
        "payment": "slip",
        "indexes": [1],
        "readings": [{"supply_point": "00100000000000001", "date": today, "value": 1}],
    }
    for path, methods in schema["paths"].items():
        for method, operation in methods.items():
            if re.fullmatch(re.sub(r"{\w+}", "[^/]+", path), url) and "requestBody" in operation:
                name = operation["requestBody"]["content"]["application/json"]["schema"]["$ref"]
                body = schema["components"]["schemas"][name.rpartition("/")[2]]
                yield (
                    method.upper(),
                    {
                        key: known.get(
                            key, _plain(shape) if key in body.get("required", ()) else None
                        )
                        for key, shape in body["properties"].items()
                    },
                )


def _plain(shape):
    return shape.get("enum", [{"integer": 1, "boolean": True}.get(shape.get("type"), "a")])[0]


def places_in(body):
    """The body with "ODD" in each place in turn."""
    given = {key: value for key, value in body.items() if value is not None}
    for key in body:
        yield given | {key: "ODD"}
    for row in given.get("readings", ()):
        yield from (given | {"readings": [each]} for each in places_in(row))
