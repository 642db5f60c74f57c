"""Survey results that the network operator is still to be given."""

from datetime import date

from django.db.models import QuerySet

from contracts.editions import stored_catalogue
from contracts.models import Contract
from core.narrowing import Narrow, everything
from safety.duties.models import DutyRecord
from safety.rules.intervals import DutyKind


def to_pass_on() -> QuerySet[DutyRecord]:
    """Only under terms that leave duties to an operator. Otherwise there is nobody to tell."""
    catalogue = stored_catalogue()
    plans = [
        code
        for code in catalogue.plan_codes
        if (rule := catalogue.newest(code).safety) and rule.operator_duties
    ]
    return DutyRecord.objects.filter(
        kind=DutyKind.SURVEY, passed_on_date=None, withheld=False, contract__plan__in=plans
    )


def record_passed_on(last_day: date, on: date, narrow: Narrow = everything) -> None:
    narrow(to_pass_on()).filter(date__lte=last_day).update(passed_on_date=on)


def pass_on_again(contract: Contract) -> None:
    """A re-survey changes what the premises' last survey says."""
    surveys = DutyRecord.objects.filter(premises=contract.premises_id, kind=DutyKind.SURVEY)
    last = surveys.filter(outcome=DutyRecord.Outcome.DONE).order_by("-date")[:1]
    DutyRecord.objects.filter(pk__in=last.values("pk")).update(passed_on_date=None)
