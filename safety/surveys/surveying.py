"""The register, a survey's results, and following up what failed."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from billing.notices.giving import give_notices
from billing.notices.models import Notice
from contracts.locks import BLOCK_SIZE, lock_all_contracts, lock_contracts
from contracts.models import Contract
from contracts.models.contracts import SINCE_NAME_CHANGE
from core.db import among
from core.failures import alone, in_blocks
from core.months import add_months
from core.problems import Problem, gettext_noop
from core.reasons import Why
from safety.occupancy import check_not_ended, check_sole_occupant, check_still_there
from safety.rules.intervals import next_reminder, resurvey_window
from safety.rules.law import law_on
from safety.surveys import words
from safety.surveys.models import Appliance, Finding
from safety.surveys.passing_on import pass_on_again
from safety.visits import booking
from safety.visits.models import Purpose, Visit

PASSED, GONE = "passed", "gone"
MOST_AWAITING_APPROVAL = 20


class Verdict(NamedTuple):
    # PASSED, GONE, or a fault.
    result: str
    banned: bool = False


def appliances_at(contract: Contract) -> QuerySet[Appliance]:
    return Appliance.objects.filter(premises=contract.premises_id, removed_date=None)


def to_survey(visit: Visit) -> QuerySet[Appliance]:
    there = appliances_at(visit.contract)
    if visit.purpose == Purpose.RESURVEY:
        return there.filter(pk__in=_open_findings(visit.contract).values("appliance"))
    return there.exclude(pk__in=[each.pk for each in there if each.is_only_proposed])


def _open_findings(contract: Contract) -> QuerySet[Finding]:
    return Finding.objects.filter(appliance__premises=contract.premises_id, mended_date=None)


@transaction.atomic
def register(contract: Contract, on: date, intent: str = "", **facts: Any) -> Appliance:
    """The same details twice are one appliance. `intent` is what approval is asked for."""
    lock_contracts([contract.pk])
    check_sole_occupant(contract, on)
    appliance = _enter(contract, on, intent, **facts)
    waiting = appliances_at(contract).filter(contract=contract, approval=Appliance.Approval.ASKED)
    if waiting.count() > MOST_AWAITING_APPROVAL:
        raise Problem(
            gettext_noop(
                "We are still looking at your earlier appliances. Please wait, or telephone us."
            )
        )
    return appliance


def _enter(contract: Contract, on: date, intent: str = "", **facts: Any) -> Appliance:
    approval = Appliance.Approval.ASKED if facts["kind"] in Appliance.NEED_APPROVAL else ""
    own, intent = appliances_at(contract).filter(contract=contract), intent or Appliance.Intent.FIT
    if intent == Appliance.Intent.FIT:
        same = own.exclude(approval=Appliance.Approval.REFUSED).filter(**facts).first()
    else:
        known = own.filter(**{name: facts[name] for name in ("kind", "maker", "model")})
        same = next((each for each in known if not each.is_only_proposed), None)
        if same:
            same.intent, same.approval = intent, approval
            same.save()
    return same or contract.appliances.create(
        premises=contract.premises, added_date=on, approval=approval, intent=intent, **facts
    )


@transaction.atomic
def register_found(contract: Contract, on: date, **facts: Any) -> None:
    """One that is seen at the door is surveyed, even if it was fitted without approval."""
    lock_contracts([contract.pk])
    check_not_ended(contract, on)
    appliance = _enter(contract, on, **facts)
    if appliance.is_only_proposed:
        appliance.intent = Appliance.Intent.USE
        appliance.save()


def record_results(visit: Visit, verdicts: Mapping[int, Verdict], on: date) -> None:
    contract, appliances = visit.contract, to_survey(visit).in_bulk()
    if verdicts.keys() != appliances.keys():
        raise Problem(gettext_noop("The list of appliances has changed. Open the visit again."))
    earlier = {finding.appliance_id: finding for finding in _open_findings(contract)}
    failed = []
    for pk, verdict in verdicts.items():
        appliance, finding = appliances[pk], earlier.get(pk)
        appliance.contract, appliance.removed_date = (
            contract,
            on if verdict.result == GONE else None,
        )
        appliance.save()
        if verdict.result not in (PASSED, GONE):
            finding = finding or Finding(appliance=appliance, found_date=on)
            finding.contract, finding.fault, finding.told_date = contract, verdict.result, on
            finding.banned, finding.reported_date = verdict.banned or finding.banned, None
            failed.append(finding)
        elif finding:
            finding.mended_date = on
        if finding:
            finding.resurvey_date = on if visit.purpose == Purpose.RESURVEY else None
            finding.save()
    give_notices([words.to_mend(each, on) for each in failed] or [words.all_well(contract.pk)], on)
    booking.cancel(contract.visits.filter(purpose=Purpose.RESURVEY), on)
    if visit.purpose == Purpose.RESURVEY:
        pass_on_again(contract)
    # A re-survey never calls for another.
    if failed and visit.purpose != Purpose.RESURVEY:
        first, last = resurvey_window(on, None, law_on(on))
        booking.invite(
            [Visit(contract=contract, purpose=Purpose.RESURVEY, first_date=first, due_date=last)],
            on,
        )


@transaction.atomic
def report_mended(finding: Finding, on: date) -> None:
    """The customer's word brings the re-survey forward. Only a visit clears the finding."""
    contract = finding.contract
    lock_contracts([contract.pk])
    check_still_there(contract, on)
    if not Finding.objects.filter(pk=finding.pk, mended_date=None, reported_date=None).update(
        reported_date=on
    ):
        return
    if visit := contract.visits.open().filter(purpose=Purpose.RESURVEY).first():
        visit.first_date = min(
            visit.first_date, resurvey_window(finding.told_date, on, law_on(on))[0]
        )
        visit.save()
    else:
        booking.invite(
            [
                Visit(
                    contract=contract,
                    purpose=Purpose.RESURVEY,
                    first_date=on,
                    due_date=add_months(on, 1),
                )
            ],
            on,
        )


@transaction.atomic
def ban(finding: Finding, on: date) -> None:
    """It is told to whoever lives there now."""
    there = Contract.objects.supplied_on(on).filter(premises=finding.appliance.premises_id)
    contract = there.order_by("start_date").last() or finding.contract
    if not Finding.objects.filter(pk=finding.pk, mended_date=None, banned=False).update(
        banned=True, told_date=on, contract=contract
    ):
        raise Problem(gettext_noop("This has already been decided."))
    finding.refresh_from_db()
    give_notices([words.to_mend(finding, on)], on)


def remind_to_mend(on: date) -> None:
    """Each fiscal year, and as soon as the contract has a holder who has not been told."""
    unmended = Finding.objects.filter(mended_date=None).exclude(contract__end_date__lte=on)
    told = Notice.objects.filter(
        SINCE_NAME_CHANGE, contract=OuterRef("contract"), kind=Notice.Kind.SURVEY, withdrawn=False
    )
    near = unmended.annotate(is_told=Exists(told)).filter(
        Q(told_date__lt=add_months(on, -10)) | Q(is_told=False)
    )

    def remind_block(ids: list[int]) -> None:
        block = near.filter(contract__in=among(ids)).select_related("appliance", "contract")
        found = block.select_for_update(of=["self"])
        due = [each for each in found if not each.is_told or next_reminder(each.told_date) <= on]
        give_notices([words.to_mend(finding, on) for finding in due], on)
        Finding.objects.filter(pk__in=among(finding.pk for finding in due)).update(told_date=on)

    ids = sorted(set(near.values_list("contract", flat=True)))
    in_blocks(Contract, ids, BLOCK_SIZE, remind_block)


@transaction.atomic
def follow_to_next_occupants(on: date) -> None:
    """A faulty appliance may stay when its owner leaves, so the next occupant is called on."""
    left = Finding.objects.filter(mended_date=None, contract__end_date__lte=on)
    looked_at = Visit.objects.filter(contract=OuterRef("pk")).filter(
        Q(purpose=Purpose.RESURVEY)
        | Q(purpose__in=(Purpose.OPENING, Purpose.SURVEY), state=Visit.State.OPEN)
    )
    newcomers = Contract.objects.filter(
        ~Exists(looked_at), premises__in=left.values("appliance__premises"), start_date__lte=on
    ).exclude(end_date__lte=on)
    if newcomers.exists():
        lock_all_contracts()
        days = {"first_date": on, "due_date": add_months(on, 1)}
        for contract in newcomers:
            with alone(contract), transaction.atomic():
                booking.invite([Visit(contract=contract, purpose=Purpose.RESURVEY, **days)], on)


@transaction.atomic
def decide(appliance: Appliance, approval: Appliance.Approval, on: date, why: Why) -> None:
    if not Appliance.objects.filter(pk=appliance.pk, approval=Appliance.Approval.ASKED).update(
        approval=approval
    ):
        raise Problem(gettext_noop("This has already been decided."))
    appliance.refresh_from_db()
    give_notices([words.decision(appliance, why.reason, on)], on)
