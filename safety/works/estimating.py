"""An application for works, and its estimate."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction

from contracts.editions import retailer_of, stored_catalogue
from contracts.models import Contract
from contracts.terms.safety import Works
from core.db import lock
from core.money import floor_yen
from core.problems import Problem, gettext_noop
from safety.duties.models import Site
from safety.rules import works as rules
from safety.works.models import Job, JobLine, UnitPrice

State, Kind = Job.State, JobLine.Kind


def works_rule(plan: str, on: date) -> Works:
    rule = stored_catalogue().in_force(plan, on).works
    if rule is None:
        raise Problem(
            gettext_noop(
                "These terms leave gas works to separate terms or to the network operator."
            )
        )
    return rule


def rule_of(job: Job) -> Works:
    return works_rule(job.plan, job.applied_date)


def in_state(job: Job, *allowed: Job.State) -> Job:
    job = Job.objects.select_for_update().get(pk=job.pk)
    if job.state not in allowed:
        raise Problem(
            gettext_noop("That cannot be done now: the request is “%(state)s”."),
            state=job.get_state_display(),
        )
    return job


@transaction.atomic
def apply_for_works(plan: str, on: date, **facts: Any) -> Job:
    """The same application twice in a day is one."""
    works_rule(plan, on)
    lock("works")
    edition = stored_catalogue().in_force(plan, on)
    facts |= {
        "plan": plan,
        "applied_date": on,
        "retailer": retailer_of(edition),
        "state": State.APPLIED,
    }
    return Job.objects.filter(**facts).first() or Job.objects.create(
        tax_percent=edition.tax.percent_on(on), **facts
    )


def apply_as_customer(contract: Contract, work: str, description: str, on: date) -> Job:
    customer = contract.customer
    return apply_for_works(
        contract.plan,
        on,
        contract=contract,
        name=customer.name,
        email=customer.email,
        phone=customer.phone,
        address=contract.premises.address,
        work=work,
        description=description,
    )


@transaction.atomic
def size_meter(job: Job, kilowatts: Sequence[Decimal], kpa: int) -> None:
    job = in_state(job, State.APPLIED)
    heat = stored_catalogue().in_force(job.plan, job.applied_date).plans[job.plan].heat.standard
    job.meter_size, job.pressure_kpa = (
        rules.meter_for(rules.hourly_flow(kilowatts, heat), rule_of(job)),
        kpa,
    )
    job.save()


def open_to_contractors(job: Job) -> bool:
    special = Site.objects.filter(premises__contracts=job.contract_id or 0).exclude(
        building=Site.Building.ORDINARY
    )
    return rules.contractor_may(
        minor=job.work == Job.Work.TAPS and job.contract_id is not None,
        ordinary_building=not special.exists(),
        meter=job.meter_size,
        kpa=job.pressure_kpa,
        rule=rule_of(job),
    )


@transaction.atomic
def add_priced(job: Job, price: UnitPrice, quantity: Decimal, *, supplied: bool) -> None:
    job = in_state(job, State.APPLIED)
    rule = rule_of(job)
    parts = [
        (Kind.PRICED, price.yen, 1, rule.estimate_clause),
        (Kind.SUPPLIED, price.material_yen, -1, rule.materials_clause),
    ]
    for kind, each, sign, clause in parts[: 1 + supplied]:
        working = f"{price.name} {each:,} × {quantity}{price.unit}"
        job.lines.create(
            kind=kind, working=working, amount=sign * floor_yen(each * quantity), clause=clause
        )


@transaction.atomic
def add_amount(job: Job, kind: str, what: str, amount: int) -> None:
    job = in_state(job, State.APPLIED)
    rule = rule_of(job)
    clause = rule.materials_clause if kind == Kind.INSPECTION else rule.estimate_clause
    job.lines.create(kind=kind, working=what, amount=amount, clause=clause)


@transaction.atomic
def remove_line(job: Job, line: JobLine) -> None:
    in_state(job, State.APPLIED).lines.filter(pk=line.pk).delete()


@transaction.atomic
def share_main(
    jobs: Sequence[Job], cost: int, salvage: int, further_meters: Sequence[Decimal] = ()
) -> None:
    """Several jobs share it. A joint application or an estate is one job with further meters."""
    jobs = [in_state(job, State.APPLIED) for job in sorted(jobs, key=lambda job: job.pk)]
    rule, allowances = rule_of(jobs[0]), []
    if salvage > cost:
        raise Problem(gettext_noop("The materials cannot cost more than the whole."))
    for job in jobs:
        if job.meter_size is None or job.retailer_id != jobs[0].retailer_id:
            raise Problem(
                gettext_noop(
                    "Each application must be to the same retailer, and have its meter sized."
                )
            )
        sizes = [job.meter_size, *(further_meters if len(jobs) == 1 else ())]
        allowances.append(sum(rules.allowance(size, job.pressure_kpa, rule) for size in sizes))
    for job, own, share in zip(
        jobs, allowances, rules.contributions(cost - salvage, allowances), strict=True
    ):
        working = f"{cost:,} − {salvage:,} − {sum(allowances):,}"
        if len(jobs) > 1:
            working = f"({working}) × {own:,} ÷ {sum(allowances):,}"
        job.lines.filter(kind=Kind.CONTRIBUTION).delete()
        job.lines.create(
            kind=Kind.CONTRIBUTION, working=working, amount=share, clause=rule.contribution_clause
        )
