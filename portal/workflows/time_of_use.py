"""The day's work on time-of-use contracts."""

import logging
from datetime import date

from django.db import transaction
from django.db.models import Q

from billing.facts.contract_years import ContractYear
from billing.facts.tariffs import stored_tariffs
from billing.time_of_use.assessment import Assessment
from billing.time_of_use.compensation import propose
from billing.time_of_use.warnings import warn
from billing.time_of_use.years import carry_on
from contracts.locks import lock_contracts
from contracts.models import Contract
from core.failures import alone
from core.months import add_months
from core.problems import Problem

logger = logging.getLogger(__name__)


def do_daily(on: date) -> None:
    """A year stays open to corrections for two years after it begins."""
    recent = ContractYear.objects.filter(
        Q(first_month__gte=add_months(on, -25))
        | Q(ended_month=None, left_month=None)
        | Q(ended_month=None, contract__end_date=None)
    )
    for contract in Contract.objects.filter(pk__in=recent.values("contract")):
        with alone(contract):
            try:
                with transaction.atomic():
                    _tend(contract, on)
            except Problem as problem:
                # Its own page shows staff the same problem.
                logger.warning("Contract %s could not be assessed: %s", contract.pk, problem)


def _tend(contract: Contract, on: date) -> None:
    lock_contracts([contract.pk])
    carry_on(contract, on)
    for year in contract.years.filter(first_month__gte=add_months(on, -25)):
        assessment = Assessment(year, stored_tariffs(), on)
        propose(assessment)
        warn(assessment, on)
