"""Proposals, and what staff make of them."""

from collections.abc import Iterator
from datetime import date

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from billing.books.compensation import Compensation
from billing.books.extras import (
    add_charge,
    pack_steps,
    reduce_billed,
)
from billing.books.open_items import Addition
from billing.facts.contract_years import ContractYear
from billing.facts.tariffs import stored_tariffs
from billing.notices.giving import give_notices, worded
from billing.notices.models import Notice
from billing.rating.compensation import Charged
from billing.rating.steps import Kind, step
from billing.receivables.clearance.second_person import Matter, need_second_person
from billing.receivables.settling import resettle
from billing.runs.billing import bill_contracts
from billing.time_of_use.assessment import Assessment
from billing.time_of_use.years import carry_on, load_page
from contracts.locks import lock_contracts
from contracts.models import Contract
from core import wording
from core.problems import Problem, gettext_noop
from core.reasons import Why

_RECALCULATES: dict[str, Charged] = {
    Charged.PEAK_AGAIN: Charged.PEAK,
    Charged.DAY_AGAIN: Charged.DAY,
}


def propose(assessment: Assessment) -> None:
    """The caller holds the lock on the contract."""
    year, kept = assessment.year, []
    for month, due in assessment.due:
        facts = {
            "proposed": due.yen,
            "clause": due.clause,
            "working": pack_steps(due.steps, due.clause),
        }
        found, _is_new = year.compensations.get_or_create(
            kind=due.kind,
            month=month,
            contract_id=year.contract_id,
            decided_date=None,
            defaults=facts,
        )
        year.compensations.filter(pk=found.pk, decided_date=None).exclude(**facts).update(**facts)
        kept.append(found.pk)
    year.compensations.filter(decided_date=None).exclude(pk__in=kept).delete()


def propose_for(contract: Contract, on: date) -> None:
    lock_contracts([contract.pk])
    carry_on(contract, on)
    for year in ContractYear.objects.filter(contract=contract):
        propose(Assessment(year, stored_tariffs(), on))


@transaction.atomic
def decide(proposal: Compensation, amount: int, on: date, why: Why) -> None:
    """Up to the amount proposed. Nothing waives it."""
    propose_for(proposal.contract, on)
    undecided = proposal.year.compensations.filter(decided_date=None)
    found = undecided.filter(pk=proposal.pk).first()
    if found is None:
        raise Problem(gettext_noop("This has already been decided, or no longer arises."))
    if undecided.filter(month__lt=found.month).exists():
        raise Problem(gettext_noop("Decide the earlier months first. This amount depends on them."))
    if amount > abs(found.proposed) or (found.proposed < 0 and amount != -found.proposed):
        raise Problem(
            gettext_noop(
                "The terms give %(yen)s yen. A charge can only be lowered, and a refund not at all."
            ),
            yen=abs(found.proposed),
        )
    if found.proposed < 0:
        _need_approval(found, amount)
    elif amount < found.proposed:
        _need_approval(found, found.proposed - amount)
    found.decided_date, found.decided_by_id, found.reason = on, why.user_id, why.reason
    found.amount = amount if found.proposed > 0 else -amount
    if found.amount > 0:
        lowered = [step(Kind.LOWERED, found.clause, amount)] * (amount < found.proposed)
        found.addition = add_charge(
            found.contract_id,
            Addition.Kind.COMPENSATION,
            found.clause,
            amount,
            on,
            [*found.steps, *lowered],
        )
    elif found.amount:
        kinds = found.kind, _RECALCULATES.get(found.kind, found.kind)
        _reduce(found.year.compensations.filter(kind__in=kinds), amount, on)
    found.save()
    bill_contracts([found.contract_id], on=on)
    _tell(found, found.amount, on, why)
    propose_for(found.contract, on)


@transaction.atomic
def give_back(charge: Compensation, amount: int, on: date, why: Why) -> None:
    """For one that was confirmed on data that proved wrong."""
    lock_contracts([charge.contract_id])
    own = Compensation.objects.filter(pk=charge.pk)
    _need_approval(charge, amount)
    _reduce(own, amount, on)
    own.update(amount=F("amount") - amount)
    _tell(charge, -amount, on, why)
    propose_for(charge.contract, on)


def _need_approval(charge: Compensation, waived: int) -> None:
    what = gettext_noop("A compensation charge is lowered")
    need_second_person([Matter(what, waived, charge.contract.holder.pk)])


def _reduce(charges: QuerySet[Compensation], amount: int, on: date) -> None:
    """As a credit against the bills that carried them."""
    additions = Addition.objects.filter(pk__in=charges.values("addition")).select_related(
        "bill__basis", "contract__customer"
    )
    for addition in additions.order_by("-pk"):
        off = min(amount, addition.amount - addition.reduced)
        reduce_billed(addition, off, on)
        resettle([addition.contract_id], on)
        amount -= off
    if amount:
        raise Problem(gettext_noop("That is more than was charged."))


def _tell(charge: Compensation, yen: int, on: date, why: Why) -> None:
    def write() -> Iterator[object]:
        yield _("About a compensation charge")
        yield f"{charge}（{wording.clause(charge.clause)}）"
        said = (
            _("We are billing %(amount)s.")
            if yen > 0
            else _("We are crediting %(amount)s.")
            if yen
            else _("We are not charging it.")
        )
        yield said % {"amount": wording.yen(abs(yen))}
        yield why.reason

    give_notices(
        [
            worded(
                charge.contract_id, Notice.Kind.COMPENSATION, write, load_page(charge.contract_id)
            )
        ],
        on,
    )
