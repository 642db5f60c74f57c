"""A bill for a sum that is no sale of ours: a debt brought in, or an error that is billed back."""

from billing.books.bills import Bill
from billing.books.extras import Extra, pack_extras
from billing.rating.dates import PaymentDates
from billing.rating.steps import clause_numbers, pack
from contracts.models import Contract
from contracts.terms.edition import Edition


def bill_for_sum(
    contract: Contract,
    kind: str,
    amount: int,
    dates: PaymentDates,
    edition: Edition,
    **facts: object,
) -> Bill:
    """Unsaved, to the present holder, and with no tax."""
    day, customer, premises = dates.obligation, contract.customer, contract.premises
    return Bill(
        contract=contract,
        gas=False,
        start_date=day,
        end_date=day,
        usage=0,
        extras=pack_extras([Extra(0, contract.pk, None, kind, None, day, amount, 0, "", "")]),
        untaxed=amount,
        tax=0,
        total=amount,
        obligation_date=day,
        early_date=dates.early,
        due_date=dates.due,
        customer_number=customer.number,
        customer_name=customer.name,
        postcode=premises.postcode,
        address=premises.address,
        working=pack(dates.steps, clause_numbers(edition.clauses)),
        **facts,
    )
