"""An edition's terms in plain words, for contract documents and for notices of a change.

They follow the items of ガス事業法施行規則13条1項. Each statement cites the key that is its own.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from billing.facts.fuels import fuel_name
from contracts.terms.disclosure import Disclosure
from contracts.terms.edition import Edition
from contracts.terms.plans import Discount, FuelAdjustment, Plan, TieredPlan
from contracts.terms.rules import Interest
from core import wording


class Line(NamedTuple):
    words: str
    clause: str | None = None

    def __str__(self) -> str:
        cited = _("Clause %(clause)s") % {"clause": self.clause}
        return f"{self.words}（{cited}）" if self.clause else self.words


class Matter(NamedTuple):
    label: str
    lines: list[Line]


def price_lines(tiers: Sequence[Sequence[Any]]) -> Iterator[str]:
    for season, name, up_to, basic, unit_price in tiers:
        limit = _("up to %(usage)s") % {"usage": wording.cubic_metres(up_to)} if up_to else ""
        table = " ".join(filter(None, [season, _("Table %(name)s") % {"name": name}, limit]))
        yield _("%(table)s: basic charge %(basic)s, and %(unit_price)s a m³") % {
            "table": table,
            "basic": wording.yen(Decimal(basic)),
            "unit_price": wording.yen(Decimal(unit_price)),
        }


def price_list(plan: Plan) -> list[str]:
    """With tax, and before the fuel-cost adjustment."""
    if isinstance(plan, TieredPlan):
        tiers = [(table.season, tier) for table in plan.tables for tier in table.tiers]
        return list(price_lines([(s, t.name, t.up_to, t.basic, t.unit_price) for s, t in tiers]))
    per_m3 = (
        (_("Flow basic charge"), plan.flow_price),
        (_("Daytime basic charge"), plan.day_price),
        (_("Night basic charge"), plan.night_price),
        (_("Base unit price"), plan.unit_price),
    )
    return [
        f"{_('Fixed basic charge')} {wording.yen(plan.fixed_basic)}",
        *(f"{label} {wording.yen(price)}/m³" for label, price in per_m3),
    ]


def pricing(plan: Plan, discounts: Iterable[str]) -> Iterator[Matter]:
    """All but the price list."""
    how = _("The basic charge, plus the unit price times your usage. Prices include tax.")
    yield Matter(_("Charges"), [Line(how, plan.clause), *_adjustment(plan.adjustment)])
    if offered := [plan.discounts[code] for code in discounts if code in plan.discounts]:
        yield Matter(_("Discount"), [_discount(each) for each in offered])


def _adjustment(rule: FuelAdjustment) -> Iterator[Line]:
    moves = _(
        "The unit price moves each month by %(coefficient)s yen plus tax for each 100 yen by which"
        " the average fuel price differs from %(base)s a tonne."
    )
    base = wording.yen(rule.base_price)
    yield Line(moves % {"coefficient": rule.coefficient, "base": base}, rule.clause)
    mix = "＋".join(f"{fuel_name(fuel)}×{weight}" for fuel, weight in rule.weights.items())
    yield Line(_("The average fuel price is %(mix)s.") % {"mix": mix}, rule.average_clause)
    if rule.price_cap is None:
        yield Line(_("This adjustment has no upper limit."))
    else:
        cap = {"amount": wording.yen(rule.price_cap)}
        yield Line(_("It counts as %(amount)s at the most.") % cap, rule.average_clause)


def _discount(discount: Discount) -> Line:
    size = f"{discount.percent}%" if discount.percent else wording.yen(discount.yen or 0)
    cap = discount.cap and _("At most %(amount)s a month") % {"amount": wording.yen(discount.cap)}
    return Line(" ".join([discount.name, size, cap or ""]).strip(), discount.clause)


def billing(edition: Edition) -> Iterator[Matter]:
    cite, late = edition.disclosure, edition.late_payment
    measuring = [
        Line(_("The meter is read monthly."), cite.reading_clause),
        Line(_("A period that is short or long is charged by the day."), cite.proration_clause),
    ]
    yield Matter(_("Usage and billing"), measuring)
    due = _("Each bill is due %(days)s days after it becomes owed.") % {"days": edition.due.days}
    if isinstance(late, Interest):
        lateness = _("Paying more than %(days)s days late costs %(percent)s%% a day.") % {
            "days": late.grace_days,
            "percent": late.daily_percent,
        }
    else:
        lateness = _("Paying after the first %(days)s days costs %(percent)s%% more.") % {
            "days": late.early_days,
            "percent": late.percent,
        }
    yield Matter(_("When to pay"), [Line(due, edition.due.clause), Line(lateness, late.clause)])


def other_costs(edition: Edition, paper_fee: int = 0, reading_fee: int = 0) -> Iterator[Matter]:
    """The two amounts are the retailer's, for where the terms print none."""
    deposit = _("We may ask for a deposit of up to %(count)s months' charges.") % {
        "count": edition.deposit.max_months_of_charges
    }
    costs, fees = [Line(deposit, edition.deposit.clause)], edition.fees
    for label, fee, own in (
        (_("Fee for a paper bill"), fees.paper_bill, paper_fee),
        (_("Fee for reading the meter at a switch"), fees.switch_reading, reading_fee),
        (_("Fee for a new payment slip"), fees.slip_reissue, 0),
    ):
        if fee and (yen := fee.yen or own):
            costs.append(Line(f"{label} {wording.yen(yen)}", fee.clause))
    yield Matter(_("Other costs"), costs)
    cite = edition.disclosure
    pipes = [
        Line(
            _("The pipes and taps within your boundary are yours, at your cost."), cite.pipes_clause
        )
    ]
    if cite.meter_clause:
        meter = _("The meter is provided for you, and you pay for fitting it.")
        pipes.append(Line(meter, cite.meter_clause))
    if cite.contribution_clause:
        main = _("If a main must be laid or enlarged, you contribute what exceeds a set allowance.")
        pipes.append(Line(main, cite.contribution_clause))
    yield Matter(_("Pipes and meter"), pipes)


def gas(edition: Edition, plan: Plan) -> Iterator[Matter]:
    clause = edition.disclosure.heat_clause
    lines = [Line(_("Standard heat: %(heat)s MJ") % {"heat": plan.heat.standard}, clause)]
    if plan.heat.minimum:
        lines.append(Line(_("Lowest heat: %(heat)s MJ") % {"heat": plan.heat.minimum}, clause))
    if rule := edition.quality:
        values = {"low": rule.pressure_kpa[0], "high": rule.pressure_kpa[1], "group": rule.group}
        pressure = _("Pressure: %(low)s to %(high)s kPa. Gas group: %(group)s.") % values
        lines.append(Line(pressure, rule.clause))
    yield Matter(_("The gas"), lines)


def endings(edition: Edition) -> Iterator[Matter]:
    if (rule := edition.contracting) is None:
        return
    cite, for_debt = edition.disclosure, edition.non_payment
    yield Matter(_("Term"), [Line(_("There is no fixed term, and no penalty for leaving."))])
    theirs = [
        Line(_("To end it, tell us beforehand, online or by telephone."), rule.move_out_clause),
        Line(_("To switch, apply to the new retailer."), rule.switch_out_clause),
    ]
    yield Matter(_("Changing or ending it"), theirs)
    if for_debt.remedy == "stop":
        unpaid = _("After two notices, we may stop supply if bills go unpaid.")
    else:
        unpaid = _("After two notices, we may end the contract if bills go unpaid.")
    breach = _("We may stop supply if you obstruct our work, misuse gas or break the terms.")
    unremedied = _("After two notices, we may end the contract if the cause is not put right.")
    ours = [
        Line(_("We may change the terms, and tell you when we do."), cite.change_clause),
        Line(unpaid, for_debt.clause),
        Line(breach, cite.stop_clause),
        Line(unremedied, cite.unremedied_clause),
        Line(_("We may end it in writing if supply cannot go on."), rule.termination_clause),
    ]
    yield Matter(_("Changes and endings by us"), ours)
    limits = _("Supply may be limited or stopped in a disaster, for works, or for safety.")
    yield Matter(_("Limits on supply"), [Line(limits, rule.restriction_clause)])


def safety(edition: Edition) -> Iterator[Matter]:
    cite = edition.disclosure
    if edition.safety and "leak_inspection" not in edition.safety.operator_duties:
        inspecting = _("We inspect the pipes and answer emergencies.")
    else:
        inspecting = _("The network operator inspects the pipes and answers emergencies.")
    lines = [
        Line(inspecting, cite.inspection_clause),
        Line(
            _("We survey your appliances and tell you how to use gas safely."), cite.survey_clause
        ),
        Line(_("You look after the pipes and taps within your boundary."), cite.care_clause),
        Line(_("If gas leaks, close the valves and report it at once."), cite.leak_clause),
        Line(_("Ask before fitting a booster or a special appliance."), cite.appliances_clause),
        Line(
            _("You let us and the operator in, to read the meter and to work."), cite.entry_clause
        ),
    ]
    yield Matter(_("Safety"), lines)


def changeover(kind: str, first_period_end: date) -> str:
    """Which bills a new edition prices."""
    if kind == "next_reading":
        return _("The new prices apply from the day after the first reading on or after that day.")
    if kind == "split":
        return _("A period that spans that day is charged by the day, under the old and the new.")
    ends = {"date": wording.long_date(first_period_end)}
    return _("The new prices apply to periods that end on or after %(date)s.") % ends


def what_changes(old: Edition, new: Edition, code: str) -> Iterator[str]:
    """For one plan: the whole price list if it differs, then each statement that does."""
    before, after = price_list(old.plans[code]), price_list(new.plans[code])
    if before != after:
        yield from (_("New prices, with tax and before the fuel-cost adjustment:"), *after)
        yield from (_("Prices until then:"), *before)
    before, after = _statements(old, code), _statements(new, code)
    if added := [words for words in after if words not in before]:
        yield from (_("New conditions:"), *added)
    if dropped := [words for words in before if words not in after]:
        yield from (_("Conditions until then:"), *dropped)


def _statements(edition: Edition, code: str) -> list[str]:
    """With no keys for the documents, so that a file which lacks them does not seem to differ."""
    plan = edition.plans[code]
    bare = edition.model_copy(update={"disclosure": Disclosure()})
    matters = (
        *pricing(plan, plan.discounts),
        *(*billing(bare), *other_costs(bare), *gas(bare, plan), *endings(bare)),
    )
    return [line.words for matter in matters for line in matter.lines]
