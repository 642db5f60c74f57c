"""A customer's own last year, on each plan and discount."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from billing.books.history import monthly_usage
from billing.facts.tariffs import stored_tariffs
from billing.rating.charges import price_period
from billing.rating.fuel import MissingPrice
from billing.rating.period import Period, whole_month
from billing.rating.tariff import Tariff, Tariffs
from contracts.models import Contract
from contracts.terms.contracting import Choice
from contracts.terms.edition import Edition
from core.months import add_months


class Option(NamedTuple):
    choice: Choice
    yen: int
    # The conditions that the customer has not said are true.
    lacks: list[str]


def price_options(
    contract: Contract, choices: Iterable[Choice], true: Collection[str], edition: Edition
) -> list[Option]:
    """Cheapest first. Each month is whole, at this edition's prices and its own fuel prices."""
    tariffs, options = stored_tariffs(), []
    months = [
        (each.month, each.usage) for each in monthly_usage(contract, 12) if each.usage is not None
    ]
    for choice in choices if months else ():
        yen = sum(
            price_period(
                Period(*whole_month(month), usage, discount=choice.discount),
                _tariff(tariffs, edition, choice.plan, month),
            ).yen
            for month, usage in months
        )
        needs = edition.contracting.needs(choice) if edition.contracting else {}
        options.append(
            Option(
                choice,
                yen,
                [
                    c.text
                    for code, c in needs.items()
                    if code not in true and not c.on_applying_only
                ],
            )
        )
    return sorted(options, key=lambda option: option.yen)


def _tariff(tariffs: Tariffs, edition: Edition, plan: str, month: date) -> Tariff:
    """Usage that was brought in may be older than any stored fuel price."""
    for later in range(12):
        with suppress(MissingPrice):
            return tariffs.under(edition, plan, add_months(month, later))
    return tariffs.under(edition, plan, month)
