"""What customers are told about their appliances."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from billing.notices.giving import worded
from billing.notices.models import Notice
from contracts.editions import terms_of
from core import wording
from safety.surveys.models import Appliance, Finding

_POISONING = _("Left as it is, it can cause carbon monoxide poisoning, which can kill.")
_FIRE = _("Left as it is, it can cause a gas leak, a fire or an explosion.")
# What to do, and what may happen otherwise.
ADVICE: dict[str, tuple[StrOrPromise, StrOrPromise]] = {
    Finding.Fault.FLUE: (
        _("Have the flue repaired or replaced by a qualified fitter."),
        _POISONING,
    ),
    Finding.Fault.AIR: (
        _("Have an air inlet fitted or cleared, or change to an outdoor appliance."),
        _POISONING,
    ),
    Finding.Fault.BURNING: (_("Have the appliance repaired or replaced."), _POISONING),
    Finding.Fault.WRONG_GAS: (
        _("Have it converted, or replace it with one for our gas."),
        _POISONING,
    ),
    Finding.Fault.CONNECTION: (_("Have the hose or connection replaced."), _FIRE),
}


def _notice(contract_id: int, write: Callable[[], Iterable[object]]) -> Notice:
    return worded(contract_id, Notice.Kind.SURVEY, write, f"/safety/?contract={contract_id}")


def to_mend(finding: Finding, on: date) -> Notice:
    rule = terms_of(finding.contract, on).safety

    def write() -> Iterator[object]:
        yield _("Do not use this appliance") if finding.banned else _("An appliance must be mended")
        yield f"{finding.appliance}: {finding}"
        yield from ADVICE[finding.fault]
        if finding.banned:
            yield _("Do not use it until we have seen it mended.")
        if clause := rule and (rule.ban_clause if finding.banned else rule.survey_clause):
            yield wording.clause(clause)

    return _notice(finding.contract_id, write)


def all_well(contract_id: int) -> Notice:
    return _notice(
        contract_id,
        lambda: [
            _("The result of your appliance survey"),
            _("We found nothing that needs mending."),
        ],
    )


def decision(appliance: Appliance, reason: str, on: date | None = None) -> Notice:
    rule = terms_of(appliance.contract, on or appliance.added_date).safety
    return _notice(
        appliance.contract_id,
        lambda: [
            _("About your gas appliances"),
            f"{appliance}（{appliance.get_intent_display()}）: {appliance.get_approval_display()}",
            reason,
            rule and rule.approval_clause and wording.clause(rule.approval_clause),
        ],
    )
