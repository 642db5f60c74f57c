"""Letters on the retailer's paper: notices and receipts."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from contracts.models import Contract
from core import wording
from core.pdf import render_pdf


def sample_warning() -> str:
    return _(
        "This is a sample. The customers, fuel prices and issuer details are made up,"
        " and this project has no tie to the companies named."
    )


def issuer_lines(issuer: Mapping[str, Any]) -> list[str]:
    number, phone = issuer["registration_number"], issuer["phone"]
    lines = [
        issuer["name"],
        number and _("Registration number %(number)s") % {"number": number},
        f"{wording.postcode(issuer['postcode'])} {issuer['address']}".strip(),
        phone and _("Telephone %(phone)s") % {"phone": phone},
    ]
    return [line for line in lines if line]


def mailing_address(contract: Contract) -> tuple[str, str]:
    customer, premises = contract.customer, contract.premises
    if customer.mail_address:
        return customer.mail_postcode, customer.mail_address
    return premises.postcode, premises.address


def letter_to(
    contract: Contract,
    title: str,
    day: date,
    paragraphs: list[str],
    facts: Sequence[tuple[str, str]] = (),
) -> dict[str, Any]:
    customer, premises = contract.customer, contract.premises
    postcode, address = mailing_address(contract)
    return {
        "warning": sample_warning() if customer.retailer.is_sample else "",
        "date": wording.long_date(day),
        "address": [wording.postcode(postcode), address],
        "recipient": _("To: %(name)s") % {"name": customer.name},
        "issuer": issuer_lines(vars(customer.retailer)),
        "title": title,
        "paragraphs": paragraphs,
        "facts": [
            *facts,
            (_("Customer number"), customer.number),
            (_("Supply point number"), premises.supply_point),
        ],
    }


def letters_pdf(letters: list[dict[str, Any]]) -> bytes:
    return render_pdf(settings.ASSETS / "templates/pdf/letters.typ", {"letters": letters})
