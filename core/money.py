"""Exact rounding. Floats never come in."""

from decimal import ROUND_DOWN, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from fractions import Fraction
from math import floor

SEN = Decimal("0.01")


def floor_yen(amount: Decimal | Fraction) -> int:
    return floor(amount)


def floor_sen(amount: Decimal) -> Decimal:
    return amount.quantize(SEN, ROUND_FLOOR)


def round_half_up(amount: Decimal, unit: int) -> int:
    return int((amount / unit).to_integral_value(ROUND_HALF_UP)) * unit


def cut_towards_zero(amount: int, unit: int) -> int:
    return int((Decimal(amount) / unit).to_integral_value(ROUND_DOWN)) * unit
