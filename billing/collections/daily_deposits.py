"""The day's work on deposits."""

from collections import defaultdict
from contextlib import suppress
from datetime import date

from django.db.models import F

from billing.books.money.deposits import Deposit
from billing.collections import deposits as keeping
from billing.notices.models import Notice
from billing.payments.clearance import ReturnDeposit
from billing.receivables.clearance.facts import Facts
from billing.receivables.deadlines import deadline_of
from core.db import among
from core.failures import alone
from core.problems import Problem


def tend_deposits(on: date) -> None:
    deposits = list(Deposit.objects.filter(closed_date=None).prefetch_related("movements"))
    now = Facts((deposit.contract_id for deposit in deposits), on)
    demands: dict[int, list[Notice]] = defaultdict(list)
    sent = Notice.objects.filter(
        case__debtor__in=among(deposit.contract_id for deposit in deposits),
        case__closed_date=None,
        withdrawn=False,
        sent_date__isnull=False,
        amount__gt=0,
    )
    for notice in sent.annotate(debtor_id=F("case__debtor")):
        demands[notice.debtor_id].append(notice)
    for deposit in deposits:
        with alone(deposit):
            _tend(deposit, demands[deposit.contract_id], now)


def _tend(deposit: Deposit, demands: list[Notice], now: Facts) -> None:
    contract, on = now.contracts[deposit.contract_id], now.on
    if contract.has_ended(on) or ReturnDeposit(deposit).is_past_term(now):
        # Until it may go back, it is still there for what is overdue.
        with suppress(Problem):
            keeping.give_back(deposit, on)
            return
    days = now.catalogue.in_force(contract.plan, on).deposit.demand_days
    ignored = [notice.date for notice in demands if _is_ignored(notice, days, now)]
    if ignored and deposit.held and contract.pk not in now.paid_uncounted:
        with suppress(Problem):
            keeping.apply_to_arrears(deposit, max(ignored), on)


def _is_ignored(demand: Notice, days: int, now: Facts) -> bool:
    sent = demand.sent_date or now.on
    on = now.lost_days.since(sent).discount(now.on)
    return (deadline_of(demand) or date.min) < on and (on - sent).days > days
