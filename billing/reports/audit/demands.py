"""Did every reminder and warning wait for its day, and ask for what was owed?"""

from collections.abc import Iterator

from billing.reports.audit.bills import IssuedBill
from billing.reports.audit.checks import Check
from billing.reports.audit.collecting import LEAST_CARD_YEN, never_tried
from billing.reports.audit.evidence import Found, Sitting, words
from billing.reports.audit.owing import Owing, owing_now, owing_then
from billing.reports.audit.papers import Chosen, Demand, Papers
from core.problems import Problem
from core.problems import gettext_noop as _


def unfounded(papers: Papers, sitting: Sitting) -> Iterator[Found]:
    for demand in papers.demands:
        if fault := _fault_of(demand, papers, sitting):
            check, evidence = fault
            yield Found(demand.contract_id, check, f"notice:{demand.id}", demand.amount, evidence)


def _fault_of(demand: Demand, papers: Papers, sitting: Sitting) -> tuple[Check, Problem] | None:
    """One that has left is judged as things stood then, and one that has not as they are now."""
    day = max(demand.date, demand.sent_date or sitting.on)
    owing = (
        owing_then(papers, demand.created_at, day) if demand.has_left else owing_now(papers, day)
    )
    facts = {"date": demand.date, "yen": demand.amount}
    ripe = owing.grounds(day) if demand.is_warning else owing.overdue(day)
    unripe = [bill for bill in owing.bills if bill not in ripe]
    if not owing.most(ripe) and unripe and owing.most(owing.bills):
        bill = min(unripe, key=lambda each: each.deadlines)
        last = bill.deadlines.warning if demand.is_warning else bill.deadlines.reminder
        template = _(
            "The demand or warning of %(date)s asks for %(yen)s yen."
            " For bill %(bill)s, none could be given until after %(last)s."
        )
        return Check.EARLY_DEMAND, words(template, bill=bill.number, last=last, **facts)
    if demand.amount > (most := owing.most(owing.overdue(day))):
        template = _(
            "The demand or warning of %(date)s asks for %(yen)s yen."
            " No more than %(owed)s yen was overdue."
        )
        return Check.WRONG_DEMAND, words(template, owed=most, **facts)
    untried = _never_tried(demand, papers, owing, sitting)
    if untried and not owing.most([bill for bill in ripe if bill not in untried]):
        template = _(
            "The demand or warning of %(date)s asks for %(yen)s yen."
            " Bill %(bill)s was ours to debit or charge, and we had not tried."
        )
        return Check.DEMAND_NOT_COLLECTED, words(template, bill=untried[-1].number, **facts)
    if not demand.has_left and demand.amount < (least := _least(demand, papers, owing)):
        template = _("The unsent demand of %(date)s asks for %(yen)s yen, but %(owed)s is overdue.")
        return Check.WRONG_DEMAND, words(template, owed=least, **facts)
    return None


def _least(demand: Demand, papers: Papers, owing: Owing) -> int:
    """A bill that is still ours to collect, or that never arrived, is rightly left out."""
    may_wait = papers.methods or papers.lost_mail or papers.pays_jointly
    return 0 if may_wait else owing.least(owing.overdue(demand.date))


def _never_tried(
    demand: Demand, papers: Papers, owing: Owing, sitting: Sitting
) -> list[IssuedBill]:
    method = next((each for each in papers.methods if _was_in_use(each, demand, papers)), None)
    if method is None:
        return []
    # A last bill that is too small for a card goes by slip.
    if method.kind == "card" and papers.end_date and demand.amount < LEAST_CARD_YEN:
        return []
    return never_tried(papers, owing, method, demand.date, sitting.terms_of(papers.plan))


def _was_in_use(method: Chosen, demand: Demand, papers: Papers) -> bool:
    lasted = method.status == "active" or (method.ended_date or demand.date) > demand.date
    # An imported mandate's date says when the bank approved it, and not when we came to know.
    known = not method.imported or any(
        each.method_id == method.id and each.created_at and each.created_at < demand.created_at
        for each in papers.attempts
    )
    return method.since_date < demand.date and lasted and known
