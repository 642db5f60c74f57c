import gzip
import io
from datetime import date
from decimal import Decimal

from django.utils import timezone

from billing.advice.models import WhatIf
from billing.advice.what_if import HEADINGS, Repricing, Scenario
from contracts.terms.files import parse_edition
from core.db import session_lock
from core.problems import Problem
from core.tables.writer import excel_lines
from core.wording import say


def work_out_next(on: date) -> None:
    """A worker that dies leaves it for the next. The lock keeps the others from repeating it."""
    with session_lock("what if", wait=False) as is_mine:
        trial = WhatIf.objects.filter(finished_at=None).order_by("pk").first() if is_mine else None
        if trial is None:
            return
        prices = {fuel: Decimal(price) for fuel, price in trial.fuel_prices.items()}
        try:
            draft = parse_edition(trial.source, trial.name) if trial.source else None
            repricing, packed = (
                Repricing(Scenario(trial.first_month, draft, prices), on),
                io.BytesIO(),
            )
            with gzip.open(packed, "wt", encoding="utf-8", newline="") as file:
                file.writelines(excel_lines(HEADINGS, repricing.rows()))
            trial.totals, trial.file = vars(repricing.totals), packed.getvalue()
        except Problem as problem:
            trial.problem = say(problem)
        trial.finished_at = timezone.now()
        trial.save()
