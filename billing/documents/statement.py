"""What a bill says, for its page and its PDF alike."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from billing.books.bills import Bill
from billing.books.item_names import compensation_names, extra_name
from billing.books.open_items import Addition
from billing.books.returns.models import ReturnInvoice
from billing.books.returns.words import title_of
from billing.documents.explanations import Section, explain_all
from billing.documents.phrases import PHRASES
from billing.documents.return_invoices import returns_with
from billing.facts.tariffs import plain
from billing.rating.late import Payable, last_free_day, surcharge
from billing.rating.steps import Kind, Step
from contracts.terms.edition import Edition
from contracts.terms.rules import Surcharge
from core import wording


class Item(NamedTuple):
    label: str
    amount: Decimal | int


class Dial(NamedTuple):
    serial: str
    previous: int
    current: int


@dataclass(frozen=True)
class Statement:
    bill: Bill

    @cached_property
    def steps(self) -> list[Step]:
        return self.bill.steps

    @property
    def edition(self) -> Edition:
        return self.bill.basis.terms.edition

    @property
    def working(self) -> list[Section]:
        """Only gas has an early price."""
        bill, early = self.bill, (Kind.EARLY_DATE, Kind.EARLY_DATE_FROM_ISSUE)
        is_of_gas = bill.gas or self.is_brought_in
        return explain_all(step for step in bill.all_steps if is_of_gas or step.kind not in early)

    @property
    def is_qualified_invoice(self) -> bool:
        return bool(self.bill.basis.issuer["registration_number"]) and self.is_a_sale

    @property
    def is_a_sale(self) -> bool:
        """A debt that was brought in, or a refund that is billed back, declares no tax."""
        no_sale = Addition.Kind.OPENING, Addition.Kind.RECLAIMED
        return not any(extra.kind in no_sale for extra in self.bill.carried)

    @property
    def is_brought_in(self) -> bool:
        return any(extra.kind == Addition.Kind.OPENING for extra in self.bill.carried)

    @property
    def tax_percent(self) -> Decimal:
        return plain(self.bill.basis.tax_percent)

    @property
    def dials(self) -> list[Dial]:
        found = (
            step.inputs for step in self.steps if step.kind in (Kind.METERED, Kind.ROLLED_OVER)
        )
        return [Dial(str(serial), int(before), int(now)) for serial, before, now, *_rest in found]

    @property
    def items(self) -> list[Item]:
        """They add up to the amount billed, to the sen."""
        gas = [item for step in self.steps for item in _items(step, self.steps) if item.amount]
        return [*gas, *self._extras]

    @cached_property
    def _extras(self) -> list[Item]:
        names = iter(() if self.bill.gas else compensation_names(self.bill.pk).values())
        return [
            Item(
                (next(names, "") if extra.kind == Addition.Kind.COMPENSATION else "")
                or extra_name(extra.kind, extra.period_end),
                extra.amount,
            )
            for extra in self.bill.carried
        ]

    @property
    def subject(self) -> str:
        """What a bill with no gas is for."""
        return "、".join(dict.fromkeys(item.label for item in self._extras))

    @cached_property
    def returns(self) -> list[ReturnInvoice]:
        return returns_with(self.bill)

    @property
    def titled_returns(self) -> list[tuple[str, ReturnInvoice]]:
        return [(title_of(paper), paper) for paper in self.returns]

    @property
    def unit_price(self) -> Decimal:
        return Decimal(_find(self.steps, Kind.VOLUME_CHARGE).named_inputs["unit_price"])

    @property
    def difference(self) -> int | None:
        """From the bill that this one corrects."""
        return self.bill.total - self.bill.replaces.total if self.bill.replaces else None

    @property
    def notes(self) -> list[str]:
        """What a reader needs to make sense of its dates, and of who is to pay."""
        bill, notes = self.bill, []
        if bill.counted_from:
            words = _("We billed this late, so its deadlines count from %(date)s. We are sorry.")
            notes.append(words % {"date": wording.long_date(bill.counted_from)})
        if not bill.holder.is_present:
            notes.append(
                _(
                    "The contract has since passed to a new holder, with anything unpaid or"
                    " overpaid. You need not pay this bill."
                )
            )
        return notes

    @property
    def late_payment_note(self) -> str:
        bill, rule = self.bill, self.edition.late_payment
        if not bill.charge:
            return ""
        payable = Payable(bill.charge, bill.charge_tax, bill.due_date, bill.early_date)
        values = {"date": wording.long_date(last_free_day(payable, rule)), "clause": rule.clause}
        if isinstance(rule, Surcharge):
            return _(
                "If you pay after %(date)s, a surcharge of %(amount)s is added to a later bill"
                " (clause %(clause)s)."
            ) % (values | {"amount": wording.yen(surcharge(bill.charge, rule).yen)})
        return _(
            "If you pay after %(date)s, interest of %(percent)s%% a day from the due date is added"
            " to a later bill (clause %(clause)s)."
        ) % (values | {"percent": rule.daily_percent})


def _find(steps: list[Step], *kinds: Kind) -> Step:
    return next(step for step in steps if step.kind in kinds)


def _items(step: Step, steps: list[Step]) -> Iterator[Item]:
    inputs = step.named_inputs
    match step.kind:
        case Kind.BASIC:
            yield Item(_("Basic charge"), Decimal(step.result))
        case (
            Kind.FIXED_BASIC
            | Kind.FLOW_BASIC
            | Kind.DAY_BASIC
            | Kind.NIGHT_BASIC
            | Kind.UNREAD_MONTHS
        ):
            yield Item(str(PHRASES[step.kind].label), Decimal(step.result))
        case Kind.BASIC_PRORATED | Kind.BASIC_PAID if any(
            s.kind is Kind.BASIC_ADDED for s in steps
        ):
            yield Item(
                _("Less the basic charge not due"), Decimal(step.result) - Decimal(inputs["basic"])
            )
        case Kind.BASIC_PRORATED:
            yield Item(_("Basic charge, by the day"), Decimal(step.result))
        case Kind.CURTAILED:
            yield Item(_("Discount for emergency curtailment"), -Decimal(inputs["discount"]))
        case Kind.VOLUME_CHARGE:
            subsidies = (
                each.named_inputs["subsidy"] for each in steps if each.kind is Kind.SUBSIDY
            )
            off = Decimal(next(subsidies, 0)) * int(inputs["volume"])
            yield Item(_("Volume charge"), Decimal(step.result) + off)
            yield Item(_("Government subsidy"), -off)
        case Kind.SUBTOTAL:
            exact = Decimal(inputs["basic"]) + Decimal(inputs["volume_charge"])
            yield Item(_("Rounded down"), int(step.result) - exact)
        case Kind.DISCOUNTED:
            name = _find(steps, Kind.DISCOUNT_PERCENT, Kind.DISCOUNT_FIXED).named_inputs["name"]
            yield Item(str(name), -int(inputs["discount"]))
        case Kind.LOW_HEAT:
            yield Item(_("Low-heat deduction"), int(step.result) - int(inputs["charge"]))
        case Kind.COOLED_OFF:
            yield Item(_("Cancelled by cooling-off"), -int(inputs["charge"]))
        case Kind.SPLIT:
            yield Item(
                _("For the days under the earlier terms"), int(step.result) - int(inputs["charge"])
            )
