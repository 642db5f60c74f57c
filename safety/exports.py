"""The safety tables that `export` prints."""

from datetime import date

from billing.reports.exports import Export, Rows
from contracts.locks import blocks, ids_in
from contracts.models import Contract
from core.db import among
from core.months import iso_month
from core.narrowing import Narrow, everything
from safety.duties.due_dates import duties_of
from safety.duties.models import DutyRecord
from safety.rules.intervals import DutyKind


def _duties(on: date, narrow: Narrow = everything) -> Rows:
    for block in blocks():
        contracts = narrow(Contract.objects.filter(pk__in=among(ids_in(block))))
        places = {
            pk: rest
            for pk, *rest in contracts.values_list("pk", "premises__supply_point", "district__name")
        }
        for duty in duties_of(places, on):
            point, district = places[duty.contract_id]
            yield (
                point,
                duty.kind,
                duty.date or on,
                "retailer" if duty.ours else "operator",
                district,
            )


def _surveys(on: date, narrow: Narrow = everything) -> Rows:
    """A row for each appliance, or one for a survey that had none."""
    surveys = DutyRecord.objects.filter(
        kind=DutyKind.SURVEY, contract__isnull=False, withheld=False, date__lte=on
    )
    surveys = (
        narrow(surveys)
        .select_related("premises")
        .prefetch_related("premises__appliances__findings")
    )
    for survey in surveys.order_by("date", "pk").iterator(2000):
        start = (
            survey.premises.supply_point,
            survey.date,
            survey.outcome,
            survey.asked_date,
            survey.done_by,
        )
        seen = [each for each in survey.premises.appliances.all() if each.was_there_on(survey.date)]
        if not seen or survey.outcome != DutyRecord.Outcome.DONE:
            yield *start, *[""] * 7
            continue
        for each in seen:
            found = next((f for f in each.findings.all() if f.was_open_on(survey.date)), None)
            result = (found.fault, found.found_date, found.mended_date) if found else ("", "", "")
            yield (
                *start,
                each.kind,
                each.maker,
                each.model,
                each.made_month and iso_month(each.made_month),
                *result,
            )


SAFETY_EXPORTS = {
    "duties": Export("supply_point duty due whose district".split(), _duties),
    "surveys": Export(
        (
            "supply_point date outcome consent_asked surveyor"
            " appliance maker model made fault notified mended"
        ).split(),
        _surveys,
    ),
}
