"""What a reversal takes off an invoice, after any bill that replaces it."""

from billing.books.returns.giving import Fall
from billing.books.returns.models import GAS, Returned
from billing.rating.charges import tax_within
from billing.runs.accounts import Standing
from billing.runs.drafting import Outcome


def fall_by_reversal(outcome: Outcome, old: Standing) -> Fall:
    """A replacement that is made out to another holder takes nothing off the fall."""
    account = outcome.account
    new = next((draft for draft in outcome.drafts if draft.replaces == old), None)
    if new and account.addressee(new.period).holder_id != old.holder_id:
        new = None
    carried = [extra for extra in account.extras if extra.bill_id == old.id]
    dropped = [extra for extra in carried if extra.net and not (new and extra in new.extras)]
    gas = Returned(GAS, old.charge - (new.charge if new else 0))
    items = [item for item in (gas, *(each.returned(each.net) for each in dropped)) if item.amount]
    returned_before = sum(tax_within(e.reduced, old.tax_percent) for e in carried if e.taxed)
    return Fall(
        old.id,
        items,
        tax=max(old.tax - returned_before - (new.tax if new else 0), 0),
        untaxed=sum(extra.net for extra in dropped if not extra.taxed),
        reissued=new is not None,
    )
