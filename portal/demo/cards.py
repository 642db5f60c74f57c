"""A card that paid once and is now disputed. The demo has no Stripe, so its answers are made up."""

from datetime import date

from billing.books.money.card_charges import CardCharge
from billing.books.money.payments import Method
from billing.payments import methods
from billing.payments.cards.answers import Dispute, Intent, State
from billing.payments.cards.outcomes import record_outcome
from billing.payments.cards.returning import follow_dispute
from core.calendar import DAY
from portal.demo.households import contract_at

# A household, by its place in the sample data.
DISPUTES = 45


def fill(today: date) -> None:
    contract = contract_at(DISPUTES)
    card = methods.apply_for(contract, Method.Kind.CARD, {"label": "VISA ****4242"}, today)
    methods.activate(card, today)
    bill = contract.bills.latest("sequence")
    charge = CardCharge.objects.create(
        contract=contract,
        method=card,
        bill_ids=[bill.pk],
        date=today,
        amount=bill.total,
        customer_present=True,
        excused=False,
        intent_id="pi_sample",
    )
    record_outcome(charge, Intent(charge.intent_id, State.SUCCEEDED, "", "", today), today)
    methods.end(card, today)
    follow_dispute(
        Dispute("du_sample", charge.intent_id, bill.total, None, today + 10 * DAY), today
    )
