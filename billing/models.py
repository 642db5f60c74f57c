"""Django finds an app's models here. Each lives beside the code that uses it."""

from billing.bills.models import Basis, Bill
from billing.corrections.models import Correction, Recheck, Reversal
from billing.holds.models import Hold
from billing.ledger.models import Entry
from billing.metering.models import AgreedUsage, Interruption, MeterError, Reading
from billing.prices.models import FuelPrice, HeatValue, Subsidy
from billing.rounds.models import Round, SelfReading
from billing.runs.models import Chunk, Run

__all__ = [
    "AgreedUsage",
    "Basis",
    "Bill",
    "Chunk",
    "Correction",
    "Entry",
    "FuelPrice",
    "HeatValue",
    "Hold",
    "Interruption",
    "MeterError",
    "Reading",
    "Recheck",
    "Reversal",
    "Round",
    "Run",
    "SelfReading",
    "Subsidy",
]
