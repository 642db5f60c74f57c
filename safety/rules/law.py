"""The legal intervals, as dated data."""

import tomllib
from datetime import date
from functools import cache
from pathlib import Path

from contracts.terms.values import Section


class Law(Section):
    since: date
    early_months: int
    survey_years: int
    resurvey_after_months: int
    resurvey_within_months: int
    exempt_volume: int
    exempt_industrial_volume: int
    meter_years: int
    inspection_years: dict[str, int]
    underground_inspection_years: int
    leaflet_years: int
    building_leaflet_years: dict[str, int]
    appliance_leaflet_years: dict[str, int]


@cache
def _versions() -> list[Law]:
    tables = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))["law"]
    return sorted(map(Law.model_validate, tables), key=lambda law: law.since, reverse=True)


def law_on(day: date) -> Law:
    return next((law for law in _versions() if law.since <= day), _versions()[-1])
