"""供給条件の説明: the items of 施行規則13条1項, filled in from the terms."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from billing.announcements.words import price_lines
from contracts.models import Retailer
from contracts.requests.models import Kind, Request
from contracts.terms.contracting import Choice, Contracting
from contracts.terms.edition import Edition
from contracts.terms.plans import TieredPlan
from contracts.terms.rules import Interest
from core import wording
from portal.workflows.requests.offers import choice_name, edition_for


class Item(NamedTuple):
    label: str
    lines: list[str]


def important_matters(request: Request, on: date, *, applying: bool) -> list[Item]:
    edition, rule = edition_for(request, on), edition_for(request, on).contracting
    choice = request.choice if request.plan else request.holder.choice
    items = [*_parties(request.retailer, rule), Item(_("Place of use"), [request.place])]
    if applying:
        how = _("Online or by telephone. The contract is made when we accept, and we tell you.")
        items.append(Item(_("Applying"), [how]))
    items += [
        Item(_("Planned start"), [_start(request)]),
        *_prices(edition, choice, on),
        *_paying(request, edition),
        *_gas(edition, choice.plan),
        *(_duties(rule, edition, choice) if rule else ()),
    ]
    return [Item(label, [line for line in lines if line]) for label, lines in items]


def _cite(words: str, clause: str) -> str:
    return f"{words}（{_('Clause %(clause)s') % {'clause': clause}}）"


def _start(request: Request) -> str:
    if request.effective_date and request.kind != Kind.PLAN_CHANGE:
        return wording.long_date(request.effective_date)
    if request.date and request.opens in ("move_in", "switch_in_agreed"):
        return wording.long_date(request.date)
    if request.opens == "no_contract":
        return _("The day after your earlier contract ended")
    return _("The day after the next regular reading")


def _parties(retailer: Retailer, rule: Contracting | None) -> Iterator[Item]:
    licence = _("Gas retailer number %(number)s") % {"number": retailer.licence_number}
    yield Item(
        _("Your retailer"), [retailer.name, retailer.licence_number and licence, retailer.address]
    )
    yield Item(_("Enquiries and complaints"), [retailer.phone, retailer.hours])
    if rule and rule.intermediary:
        yield Item(_("Intermediary"), [rule.intermediary, _("Reach it through the contact above.")])


def _prices(edition: Edition, choice: Choice, on: date) -> Iterator[Item]:
    plan = edition.plans[choice.plan]
    yield Item(_("Plan"), [choice_name(edition, choice), edition.title])
    how = _("The basic charge, plus the unit price times your usage. Prices include tax.")
    fuel = _(
        "The unit price moves each month by %(coefficient)s yen plus tax for each 100 yen by which"
        " the average fuel price differs from %(base)s a tonne."
    ) % {
        "coefficient": plan.adjustment.coefficient,
        "base": wording.yen(plan.adjustment.base_price),
    }
    lines = [_cite(how, plan.clause), _cite(fuel, plan.adjustment.clause)]
    if plan.adjustment.price_cap is None:
        lines.append(_("This adjustment has no upper limit."))
    if isinstance(plan, TieredPlan):
        lines += price_lines(
            [
                (t.season, e.name, e.up_to, e.basic, e.unit_price)
                for t in plan.tables
                for e in t.tiers
            ]
        )
    yield Item(_("Charges"), lines)
    if discount := plan.discounts.get(choice.discount):
        size = f"{discount.percent}%" if discount.percent else wording.yen(discount.yen or 0)
        cap = discount.cap and _("At most %(amount)s a month") % {
            "amount": wording.yen(discount.cap)
        }
        yield Item(_("Discount"), [_cite(f"{discount.name} {size}", discount.clause), cap or ""])
    lasting = [each for each in edition.subsidies if each.last_month >= on.replace(day=1)]
    if lasting:
        months = [
            f"{wording.year_month(s.first_month)}–{wording.year_month(s.last_month)}"
            for s in lasting
        ]
        lines = [
            f"{m} {wording.yen(s.yen_per_m3)}/m³" for m, s in zip(months, lasting, strict=True)
        ]
        yield Item(_("Government subsidy"), lines)


def _paying(request: Request, edition: Edition) -> Iterator[Item]:
    metering = _("The meter is read monthly. A period that is short or long is charged by the day.")
    yield Item(_("Usage and billing"), [_cite(metering, edition.metering.clause)])
    due = _("Each bill is due %(days)s days after it becomes owed.") % {"days": edition.due.days}
    ways = _("By direct debit or payment slip, or by card where we offer it.")
    yield Item(_("Paying"), [request.get_payment_display() or ways, _cite(due, edition.due.clause)])
    late = edition.late_payment
    if isinstance(late, Interest):
        words = _("Paying more than %(days)s days late costs %(percent)s%% a day.") % {
            "days": late.grace_days,
            "percent": late.daily_percent,
        }
    else:
        words = _("Paying after the first %(days)s days costs %(percent)s%% more.") % {
            "days": late.early_days,
            "percent": late.percent,
        }
    deposit = _("We may ask for a deposit of up to %(count)s months' charges.") % {
        "count": edition.deposit.max_months_of_charges
    }
    costs = [_cite(words, late.clause), _cite(deposit, edition.deposit.clause)]
    fees, retailer = edition.fees, request.retailer
    for label, fee, own in (
        (_("Fee for a paper bill"), fees.paper_bill, retailer.paper_fee),
        (_("Fee for reading the meter at a switch"), fees.switch_reading, retailer.reading_fee),
        (_("Fee for a new payment slip"), fees.slip_reissue, 0),
    ):
        if fee and (yen := fee.yen or own):
            costs.append(_cite(f"{label} {wording.yen(yen)}", fee.clause))
    yield Item(_("Other costs"), costs)
    pipes = _(
        "You pay for the pipes within your boundary. The network operator provides the meter."
    )
    yield Item(_("Pipes and meter"), [pipes])


def _gas(edition: Edition, plan: str) -> Iterator[Item]:
    heat = edition.plans[plan].heat
    lines = [_("Standard heat: %(heat)s MJ") % {"heat": heat.standard}]
    if heat.minimum:
        lines.append(_("Lowest heat: %(heat)s MJ") % {"heat": heat.minimum})
    if rule := edition.quality:
        values = {"low": rule.pressure_kpa[0], "high": rule.pressure_kpa[1], "group": rule.group}
        lines.append(
            _cite(
                _("Pressure: %(low)s to %(high)s kPa. Gas group: %(group)s.") % values, rule.clause
            )
        )
    yield Item(_("The gas"), lines)


def _duties(rule: Contracting, edition: Edition, choice: Choice) -> Iterator[Item]:
    if needs := rule.needs(choice).values():
        lapse = _("Tell us when one no longer holds. Charges are then settled back to that time.")
        yield Item(_("Conditions"), [*(_cite(c.text, c.clause) for c in needs), lapse])
    yield Item(_("Term"), [_("There is no fixed term, and no penalty for leaving.")])
    leave = _("Tell us beforehand, online or by telephone. To switch, apply to the new retailer.")
    yield Item(_("Changing or ending it"), [_cite(leave, rule.move_out_clause)])
    ours = [
        _cite(_("We may change the terms, and tell you when we do."), edition.coverage.clause),
        _cite(
            _("After two notices, we may stop supply or end the contract if bills go unpaid."),
            edition.non_payment.clause,
        ),
        _cite(_("We may end it in writing if supply cannot go on."), rule.termination_clause),
    ]
    yield Item(_("Changes and endings by us"), ours)
    limits = _("Supply may be limited or stopped in a disaster, for works, or for safety.")
    yield Item(_("Limits on supply"), [_cite(limits, rule.restriction_clause)])
    safety = [
        _(
            "The network operator inspects the pipes and answers emergencies. We survey your"
            " appliances and tell you how to use gas safely."
        ),
        _cite(
            _(
                "You look after your pipes and appliances, report a leak at once, let us and the"
                " operator in to work, and ask before fitting a booster or special appliance."
            ),
            rule.safety_clause,
        ),
    ]
    yield Item(_("Safety"), safety)
