"""The geometry of the usage chart. The template draws it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import count
from typing import NamedTuple

from billing.bills.history import MonthUsage

# Whole numbers in a large view box, so that no locale can put a comma in a coordinate.
WIDTH, HEIGHT = 1080, 660
LEFT, TOP, FLOOR = 105, 70, 540
GRID_LINES = 4


class Bar(NamedTuple):
    x: int
    y: int
    width: int
    height: int
    year_before: bool


class Label(NamedTuple):
    x: int
    month: date
    with_year: bool


@dataclass(frozen=True)
class Chart:
    bars: list[Bar]
    labels: list[Label]
    grid: list[tuple[int, int]]
    width: int = WIDTH
    height: int = HEIGHT
    left: int = LEFT
    floor: int = FLOOR


def usage_chart(months: Sequence[MonthUsage]) -> Chart:
    highest = max((v or 0 for m in months for v in (m.usage, m.usage_year_before)), default=0)
    steps = (digit * 10**power for power in count() for digit in (1, 2, 3, 5))
    step: int = next(step for step in steps if step * GRID_LINES >= highest)

    def y_of(value: int) -> int:
        return FLOOR - (FLOOR - TOP) * value // (step * GRID_LINES)

    slot = (WIDTH - LEFT) // max(len(months), 12)
    width, every = slot * 2 // 5, 1 if len(months) <= 12 else 2
    bars: list[Bar] = []
    labels: list[Label] = []
    for place, month in enumerate(months):
        middle = LEFT + slot * place + slot // 2
        for value, x in (month.usage_year_before, middle - width), (month.usage, middle):
            if value is not None:
                bars.append(Bar(x, y_of(value), width, FLOOR - y_of(value), x < middle))
        if (month.month.month - 1) % every == 0:
            starts_year = month.month.month == 1 or (
                not labels and month.month.month <= 12 - 2 * every
            )
            labels.append(Label(middle, month.month, starts_year))
    return Chart(bars, labels, [(step * n, y_of(step * n)) for n in range(GRID_LINES + 1)])
