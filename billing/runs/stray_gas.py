"""Tells the safety staff of gas that passed a meter while nobody should have had any."""

from billing.runs.holds import StrayGas
from billing.usage.facts import Stray


def report_stray_gas(premises_id: int, during: StrayGas.During, stray: Stray) -> None:
    """Once for each stop or vacancy, and again only when more gas has passed."""
    facts = {"date": stray.until, "volume": stray.m3}
    known, _is_new = StrayGas.objects.get_or_create(
        premises_id=premises_id, since_date=stray.since, during=during, defaults=facts
    )
    if stray.m3 > known.volume:
        StrayGas.objects.filter(pk=known.pk).update(checked_date=None, **facts)
