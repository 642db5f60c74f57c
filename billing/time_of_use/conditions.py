"""適用条件 in words, for staff and customers alike."""

from django.utils.translation import gettext as _

from billing.facts.tariffs import plain
from billing.rating.commitment import Commitment
from contracts.terms.time_of_use import TimeOfUse
from core.wording import number


def condition_rows(agreed: Commitment, rule: TimeOfUse) -> list[tuple[str, str, str, str]]:
    """Each condition, its figure, the least that qualifies, and the margin."""
    labels = (
        _("Hourly maximum, m³"),
        _("Annual volume, m³"),
        _("Monthly mean, m³"),
        _("Take-or-pay volume, m³"),
        _("Annual load factor, %"),
    )
    return [
        (
            f"{'✕' if margin.spare < 0 else '✓'} {label}",
            number(plain(margin.actual)),
            number(plain(margin.least)),
            number(plain(margin.spare), signed=True),
        )
        for label, margin in zip(labels, agreed.margins(rule), strict=True)
    ]
