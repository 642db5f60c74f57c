"""The day's overdue steps. Each case takes at most one, so none is ever skipped."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import partial

from django.conf import settings
from django.db.models import QuerySet

from billing.books.open_items import OpenItem
from billing.collections import supply
from billing.notices.giving import give_notices
from billing.notices.models import Notice
from billing.rating.timetable import earliest_action, second_notice_date
from billing.receivables import deadlines, debts
from billing.receivables.case_review import begin_again, open_cases, review_cases
from billing.receivables.cases import Case
from billing.receivables.clearance.asking import why_not
from billing.receivables.clearance.facts import Facts
from billing.receivables.clearance.supply import Remind, Warn
from billing.receivables.ways_to_pay import Owed
from contracts.editions import stored_catalogue
from contracts.locks import BLOCK_SIZE, lock_all_contracts
from contracts.models import Contract
from contracts.models.holders import name_holders
from contracts.terms.catalogue import Catalogue
from contracts.terms.edition import Edition
from core.bulk import update_rows
from core.db import among, prefer_indexes
from core.failures import in_blocks


def take_steps(on: date) -> int:
    """It looks only at overdue accounts and open cases. Returns how many notices it gave."""
    overdue = OpenItem.objects.filter(due_date__lt=on, bill__isnull=False)
    ids = {
        *overdue.values_list("contract", flat=True),
        *open_cases().values_list("contract", flat=True),
    }
    take = partial(_take_steps, catalogue=stored_catalogue(), on=on)
    return sum(in_blocks(Contract, sorted(ids), BLOCK_SIZE, take))


def _take_steps(contract_ids: Sequence[int], catalogue: Catalogue, on: date) -> int:
    # A case may be about another contract's debts, in any block.
    lock_all_contracts()
    prefer_indexes()
    supply.follow_readings(contract_ids, on)
    own = open_cases().filter(contract__in=among(contract_ids))
    review_cases(list(own.values_list("debtor", flat=True)), on)
    _lapse_untimely_demands(own, on)
    cases = list(own)
    facts = Facts([*contract_ids, *(case.debtor_id for case in cases)], on)
    terms = {pk: catalogue.in_force(facts.contracts[pk].plan, on) for pk in contract_ids}
    begun = {(case.contract_id, case.ground) for case in cases}
    new = [
        *(
            _arrears_case(pk, bills, terms[pk], on)
            for pk in contract_ids
            if debts.overdue_yen(bills := facts.can_be_demanded(pk), on)
        ),
        *(_termination_case(case, on) for case in cases if _has_been_stopped_too_long(case, on)),
    ]
    fresh = {(c.contract_id, c.ground): c for c in new if (c.contract_id, c.ground) not in begun}
    name_holders(fresh.values())
    cases += Case.objects.bulk_create(fresh.values())
    due = [
        notice
        for case in cases
        if case.stage == Case.Stage.NOTIFYING
        and (notice := _Step(case, facts, terms[case.contract_id]).next_notice())
    ]
    give_notices(due, on)
    update_rows([notice.case for notice in due if notice.case], ["covers_to"])
    return len(due)


def _lapse_untimely_demands(cases: QuerySet[Case], on: date) -> None:
    """The steps then begin again, from a demand with a new deadline."""
    before_the_stop = Case.Stage.NOTIFYING, Case.Stage.ORDERED
    pending = cases.filter(ground=Case.Ground.OTHER_CONTRACT, stage__in=before_the_stop)
    demands = Notice.objects.filter(case__in=pending, kind=Notice.Kind.REMINDER, withdrawn=False)
    if ids := [each.case_id or 0 for each in demands if not deadlines.gives_time(each, on)]:
        begin_again(Case.objects.filter(pk__in=ids))


def _arrears_case(contract_id: int, bills: list[Owed], edition: Edition, on: date) -> Case:
    return Case(
        contract_id=contract_id,
        debtor_id=contract_id,
        ground=Case.Ground.ARREARS,
        remedy=edition.non_payment.remedy,
        covers_to=max(bill.obligation_date for bill in bills if bill.due_date < on),
        opened_date=on,
    )


def _has_been_stopped_too_long(case: Case, on: date) -> bool:
    limit = on - timedelta(settings.DAYS_TO_REMEDY_A_STOP)
    return case.stage == Case.Stage.STOPPED and (case.stopped_date or on) <= limit


def _termination_case(stopped: Case, on: date) -> Case:
    return Case(
        contract_id=stopped.contract_id,
        debtor_id=stopped.debtor_id,
        ground=Case.Ground.UNREMEDIED,
        remedy=Case.Remedy.TERMINATE,
        opened_date=on,
    )


class _Step:
    def __init__(self, case: Case, facts: Facts, edition: Edition) -> None:
        self._case, self._facts, self._edition, self._on = case, facts, edition, facts.on
        self._given = facts.notices[case.pk]
        self._bills = facts.can_be_demanded(case.debtor_id)

    def next_notice(self) -> Notice | None:
        case, on, rule = self._case, self._on, self._edition.non_payment
        first_kind, second_kind = case.notice_kinds
        if case.ground in Case.DEBT_GROUNDS and Notice.Kind.REMINDER not in self._given:
            is_due = debts.overdue_yen(self._bills, on) and not why_not(
                Remind(case), on, self._facts
            )
            return self._notice(Notice.Kind.REMINDER, None) if is_due else None
        if second_kind in self._given or why_not(Warn(case), on, self._facts):
            return None
        if first_kind not in self._given:
            if case.ground in Case.DEBT_GROUNDS and not self._debt_has_become_a_ground():
                return None
            return self._notice(first_kind, earliest_action(on, None, rule))
        sent = self._given[first_kind].sent_date
        if sent is None or on < second_notice_date(sent, rule):
            return None
        return self._notice(second_kind, earliest_action(sent, on, rule))

    def _debt_has_become_a_ground(self) -> bool:
        """The reminder has had its time, which is also when a deposit is applied."""
        reminded = self._given[Notice.Kind.REMINDER].sent_date
        if reminded is None or (self._on - reminded).days <= self._edition.deposit.demand_days:
            return False
        grounds = [bill.obligation_date for bill in self._bills if bill.ground_date <= self._on]
        if grounds:
            self._case.covers_to = max(grounds)
        return bool(grounds)

    def _notice(self, kind: str, action_date: date | None) -> Notice:
        amount = debts.overdue_yen(self._bills, self._on)
        notice = Notice(
            contract_id=self._case.contract_id,
            case=self._case,
            kind=kind,
            amount=amount,
            action_date=action_date,
        )
        if kind == Notice.Kind.REMINDER and self._case.ground == Case.Ground.OTHER_CONTRACT:
            deadlines.set_deadline(notice, self._case, self._edition, self._on)
        return notice
