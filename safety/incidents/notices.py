"""Who is told of an outage, and in what words."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import partial

from django.db.models import Exists, OuterRef, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from billing.facts.readings import Reading
from billing.notices.giving import give_notices
from billing.notices.models import Notice
from billing.receivables.cases import Case
from billing.usage.facts import ReadingKind
from contracts.editions import stored_catalogue
from contracts.locks import BLOCK_SIZE
from contracts.models import Contract
from contracts.models.contracts import SINCE_NAME_CHANGE
from core import wording
from core.batches import batched
from core.languages import in_every_language
from core.wording import long_date
from safety.incidents.models import Outage

State, Kind = Outage.State, Outage.Kind
_PAGE = "/emergency/"
_TITLES: dict[str, StrOrPromise] = {
    State.PLANNED: _("Your gas will be off for a time"),
    State.OFF: _("Your gas is off"),
    State.RESTORED: _("Your gas is back"),
    State.CANCELLED: _("The planned outage is called off"),
}
_ADVICE: dict[str, StrOrPromise] = {
    State.PLANNED: _("Please turn off your appliances beforehand."),
    State.OFF: _("Please close your gas taps, and keep them closed until we tell you."),
    State.RESTORED: _(
        "If no gas comes, and you smell none, reset your meter. Our emergency page shows how."
    ),
}


def _path(outage: Outage) -> str:
    return f"{_PAGE}?outage={outage.pk}"


def notices_of(outage: Outage) -> QuerySet[Notice]:
    inside = outage.area.contracts().values("pk")
    return Notice.objects.filter(contract__in=inside, path=_path(outage), withdrawn=False)


def concerned(outage: Outage, on: date) -> QuerySet[Contract]:
    """Those who will be there on its first day, or are there now that it has come."""
    there = outage.area.contracts() & Contract.objects.supplied_on(max(outage.date, on))
    return there.exclude(stage=Contract.Stage.COOLED_OFF)


def tell_all(outage: Outage, day: date, on: date) -> None:
    contracts = concerned(outage, on)
    if outage.state == State.RESTORED:
        # Nobody is told to use gas that is still off for another reason.
        stopped = Case.objects.filter(stage__in=(Case.Stage.STOPPED, Case.Stage.RESUMING))
        turns = Reading.objects.filter(
            contract=OuterRef("pk"), kind__in=(ReadingKind.STOP, ReadingKind.RESUME), void=False
        )
        last_turn = Coalesce(Subquery(turns.order_by("-date", "-pk").values("kind")[:1]), Value(""))
        contracts = contracts.alias(last_turn=last_turn).exclude(last_turn=ReadingKind.STOP)
        contracts = contracts.exclude(pk__in=stopped.values("contract"))
        for other in Outage.objects.filter(state=State.OFF, kind=Kind.STOP):
            contracts = contracts.exclude(pk__in=other.area.contracts().values("pk"))
    tell(outage, contracts, day, on)


def tell_newcomers(outage: Outage, on: date) -> None:
    """Those who have moved in, or taken over a contract, since it was announced."""
    # A notice that names no outage may be about this one.
    told = Notice.objects.filter(
        SINCE_NAME_CHANGE,
        contract=OuterRef("pk"),
        kind=Notice.Kind.OUTAGE,
        path__in=(_PAGE, _path(outage)),
    )
    tell(outage, concerned(outage, on).filter(~Exists(told)), outage.date, on)


def tell(outage: Outage, contracts: QuerySet[Contract], day: date, on: date) -> None:
    by_plan = defaultdict(list)
    for pk, plan in contracts.order_by("pk").values_list("pk", "plan"):
        by_plan[plan].append(pk)
    for plan, contract_ids in by_plan.items():
        rule = stored_catalogue().in_force(plan, on).safety
        words = in_every_language(partial(_words, outage, day, rule.outage_clause if rule else ""))
        facts = {"kind": Notice.Kind.OUTAGE, "words": words, "path": _path(outage)}
        for ids in batched(contract_ids, BLOCK_SIZE):
            give_notices([Notice(contract_id=pk, **facts) for pk in ids], on)


def _words(outage: Outage, day: date, clause: str) -> Iterator[object]:
    is_stop = outage.kind == Kind.STOP
    if outage.state == State.CANCELLED and (outage.interruption_id or not is_stop):
        yield _("Our notice about your supply is withdrawn")
    elif is_stop:
        yield _TITLES[outage.state]
    else:
        yield outage.get_kind_display() if outage.is_current else _("Supply is back to normal")
    yield outage.description
    yield f"{long_date(day)} {'' if outage.state == State.RESTORED else outage.expected}".strip()
    if is_stop:
        yield _ADVICE.get(outage.state)
    if clause:
        yield wording.clause(clause)
