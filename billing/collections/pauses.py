"""Instalments, a later date, protection, a disaster area, and handing a debt to an agency."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, Subquery, Sum

from billing.books.money.payments import Payment
from billing.books.open_items import OpenItem
from billing.payments.agency_fees import agency_fee_rule
from billing.payments.recording import amount_owed
from billing.receivables.case_review import begin_again
from billing.receivables.cases import Case, Pause, deaths
from contracts.locks import lock_around
from contracts.models import Contract, Customer
from contracts.models.holders import name_holders
from core.calendar import LostDays
from core.db import among
from core.failures import alone
from core.months import add_months
from core.pause import lost_days
from core.problems import Problem, gettext_noop
from core.reasons import Why


@transaction.atomic
def pause(
    contract_ids: Sequence[int],
    kind: Pause.Kind,
    until: date | None,
    on: date,
    why: Why,
    schedule: Sequence[tuple[str, int]] = (),
) -> None:
    """Notices that were given lapse, so that a stop never comes on old ones."""
    if until and until < on:
        raise Problem(gettext_noop("That day has passed."))
    lock_around(contract_ids)
    facts = {"kind": kind, "start_date": on, "until_date": until, "schedule": list(schedule)}
    facts |= {"reason": why.reason, "created_by_id": why.user_id}
    pauses = [Pause(contract_id=pk, **facts) for pk in contract_ids]
    name_holders(pauses)
    Pause.objects.bulk_create(pauses, batch_size=2000)
    ids = among(contract_ids)
    theirs = Case.objects.filter(contract__in=ids) | Case.objects.filter(debtor__in=ids)
    begin_again(theirs.filter(stage__in=[Case.Stage.NOTIFYING, Case.Stage.ORDERED]))


@transaction.atomic
def agree_instalments(contract: Contract, count: int, first: date, on: date, why: Why) -> None:
    """All that is owed, in monthly parts. The first takes the odd yen."""
    lock_around([contract.pk])
    each, odd = divmod(_owed(contract), count)
    days = [add_months(first, n) for n in range(count)]
    if first < on:
        raise Problem(gettext_noop("That day has passed."))
    schedule = [(day.isoformat(), each + odd * (day == first)) for day in days]
    pause([contract.pk], Pause.Kind.INSTALMENTS, days[-1], on, why, schedule)


@transaction.atomic
def hand_to_agency(contract: Contract, fee_yen: int, on: date, why: Why) -> None:
    lock_around([contract.pk])
    _owed(contract)
    if contract.pauses.filter(kind=Pause.Kind.AGENCY, ended_date=None).exists():
        raise Problem(gettext_noop("This has already been decided."))
    pause([contract.pk], Pause.Kind.AGENCY, None, on, why)
    if fee_yen:
        agency_fee_rule(contract, on)
        contract.pauses.filter(kind=Pause.Kind.AGENCY, ended_date=None).update(fee=fee_yen)


@transaction.atomic
def record_death(customer: Customer, on: date, why: Why) -> None:
    """Each contract waits until it passes to an heir, or staff end its pause."""
    lock_around(customer.holdings.values_list("contract", flat=True))
    if not (ids := _unmarked(customer, on)):
        raise Problem(gettext_noop("It is recorded already, or nothing of theirs is left open."))
    pause(ids, Pause.Kind.DEATH, None, on, why)


def follow_death(customer: Customer, on: date) -> None:
    """For contracts that come to a customer whose death is recorded."""
    if known := deaths().filter(contract__customer=customer).first():
        why = Why(known.reason, known.created_by_id)
        pause(_unmarked(customer, on), Pause.Kind.DEATH, None, on, why)


def _unmarked(customer: Customer, on: date) -> list[int]:
    owes = Exists(OpenItem.objects.filter(contract=OuterRef("pk")))
    contracts = customer.contracts.filter(Q(end_date=None) | Q(end_date__gte=on) | owes)
    return list(contracts.exclude(pk__in=deaths().values("contract")).values_list("pk", flat=True))


def _owed(contract: Contract) -> int:
    if (owed := amount_owed(contract)) <= 0:
        raise Problem(gettext_noop("Nothing is owed."))
    return owed


def end_pause(found: Pause, on: date) -> None:
    Pause.objects.filter(pk=found.pk, ended_date=None).update(ended_date=on)


def end_spent_pauses(on: date) -> None:
    """Those that have run out, missed instalments, and agencies whose debts are paid."""
    lasting = Pause.objects.filter(ended_date=None)
    lasting.filter(until_date__lt=on).update(ended_date=on)
    owing = OpenItem.objects.filter(
        contract=OuterRef("contract"), amount__gt=0, obligation_date__lte=OuterRef("start_date")
    )
    lasting.filter(~Exists(owing), kind=Pause.Kind.AGENCY).update(ended_date=on)
    since = Payment.objects.filter(
        contract=OuterRef("contract"), date__gte=OuterRef("start_date"), reversed_date=None
    )
    paid = Subquery(since.values("contract").annotate(yen=Sum("amount")).values("yen"))
    # A restore may have lost an instalment that was paid.
    lost = lost_days(on)
    missed = []
    for plan in lasting.filter(kind=Pause.Kind.INSTALMENTS).annotate(paid=paid):
        with alone(plan):
            if (plan.paid or 0) < _due_before(on, plan, lost):
                missed.append(plan.pk)
    lasting.filter(pk__in=among(missed)).update(ended_date=on)


def _due_before(on: date, plan: Pause, lost: LostDays) -> int:
    parts = ((date.fromisoformat(day), yen) for day, yen in plan.schedule)
    return sum(yen for day, yen in parts if day < lost.since(day).discount(on))
