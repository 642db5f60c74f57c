"""Tells a business while there is still time to act."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from django.utils.translation import gettext as _

from billing.notices.giving import give_advice, worded
from billing.notices.models import Notice
from billing.rating.compensation import allowed
from billing.time_of_use.assessment import Assessment
from billing.time_of_use.years import load_page
from core.wording import cubic_metres, yen

NEAR_PERCENT = 90
# Sooner, one odd month would decide the outlook.
MONTHS_BEFORE_OUTLOOK = 3


def near_limits(assessment: Assessment) -> Iterator[tuple[str, str]]:
    """Each has a key, so that it is mailed once a month."""
    year, rule = assessment.year, assessment.rule
    running = next((each for each in reversed(assessment.loads) if each.usage is None), None)
    if running is None or year.left_month:
        return
    limits = (
        (
            "peak",
            running.peak,
            year.max_hourly,
            _("Your highest hour this month is %(actual)s. Above %(limit)s, a charge arises."),
        ),
        (
            "day",
            running.day,
            year.day_volume,
            _("Your daytime use this month is %(actual)s. Above %(limit)s, a charge arises."),
        ),
    )
    for key, actual, contracted, words in limits:
        limit = allowed(contracted, rule)
        if (
            running.month.month in rule.peak_months
            and actual
            and actual * 100 >= limit * NEAR_PERCENT
        ):
            yield (
                f"{key} {running.month}",
                words % {"actual": cubic_metres(actual), "limit": cubic_metres(limit)},
            )
    outlook = assessment.outlook()
    if outlook and outlook.yen and len(assessment.billed) >= MONTHS_BEFORE_OUTLOOK:
        words = _("At this rate the year ends %(volume)s short, which could cost %(amount)s.")
        yield (
            f"short {running.month}",
            words % {"volume": cubic_metres(outlook.lacking), "amount": yen(outlook.yen)},
        )


def warn(assessment: Assessment, on: date) -> None:
    contract = assessment.year.contract
    told = set(contract.notices.filter(kind=Notice.Kind.LIMIT).values_list("detail", flat=True))

    def write(key: str) -> list[str]:
        return [_("Your usage and your contract"), dict(near_limits(assessment))[key]]

    for key, _words in near_limits(assessment):
        if key not in told:
            notice = worded(
                contract.pk, Notice.Kind.LIMIT, partial(write, key), load_page(contract.pk)
            )
            notice.detail = key
            give_advice([notice], on)
