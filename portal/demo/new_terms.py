"""A made-up price rise that is still to come."""

import re
from datetime import date
from decimal import Decimal

from billing.prices.announcements.letters import tell_customers
from billing.prices.announcements.scheduling import schedule
from contracts.editions import stored_catalogue
from contracts.models import TermsFile
from core.months import add_months, month_of
from core.reasons import Why


def schedule_a_rise(plan: str, today: date) -> None:
    old, day = stored_catalogue().newest(plan), add_months(month_of(today), 3)
    source = TermsFile.objects.get(name=old.id).source.replace(old.id, f"sample-{day}")
    source = source.replace(old.title, f"{old.title}（改定のサンプル）")
    source = re.sub(r"(effective_date|first_period_end) = \S+", rf"\1 = {day}", source)
    source = re.sub(r"(?<=basic = )[0-9_.]+", lambda basic: str(Decimal(basic[0]) + 55), source)
    schedule(source, today, Why("基本料金を55円引き上げます（サンプル）。"))
    tell_customers(today)
