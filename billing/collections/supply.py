"""Cases follow what the readings say has happened at the meter."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from billing.facts.readings import Reading
from billing.notices import giving
from billing.notices.models import Notice
from billing.receivables.case_review import close, open_cases, review_cases
from billing.receivables.cases import Case
from billing.usage.facts import ENDINGS, ReadingKind
from core.db import among

_SWITCHES = ReadingKind.STOP, ReadingKind.RESUME, *ENDINGS


def follow_readings(contract_ids: Sequence[int], on: date) -> None:
    cases = list(open_cases().filter(contract__in=among(contract_ids)))
    found = Reading.objects.filter(
        contract__in=among({case.contract_id for case in cases}),
        kind__in=_SWITCHES,
        void=False,
        date__lte=on,
    )
    latest: dict[int, dict[str, date]] = defaultdict(dict)
    for contract_id, kind, day in found.order_by("date").values_list("contract", "kind", "date"):
        latest[contract_id][kind] = day
    finished, stopped = [], []
    for case in cases:
        days = latest[case.contract_id]
        stop, resume = days.get(ReadingKind.STOP), days.get(ReadingKind.RESUME)
        is_off = stop is not None and (resume is None or resume < stop)
        was_off = case.stage in (Case.Stage.STOPPED, Case.Stage.RESUMING)
        only_chasing = case.ground == Case.Ground.ARREARS and case.stage == Case.Stage.NOTIFYING
        if not ENDINGS.isdisjoint(days):
            if not only_chasing:
                finished.append(case.pk)
        elif not is_off:
            if was_off or case.ground == Case.Ground.UNREMEDIED:
                finished.append(case.pk)
        elif case.remedy == Case.Remedy.STOP and case.stage == Case.Stage.ORDERED:
            case.stage, case.stopped_date = Case.Stage.STOPPED, stop
            stopped.append(case)
    close(finished, on)
    if stopped:
        Case.objects.bulk_update(stopped, ["stage", "stopped_date"])
        giving.withdraw(Notice.objects.filter(case__in=stopped, sent_date=None))
        review_cases([case.debtor_id for case in stopped], on)
