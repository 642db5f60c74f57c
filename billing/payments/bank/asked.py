"""What a debit file asked of each contract, and whether a result answers it."""

from collections.abc import Sequence
from typing import NamedTuple

from billing.books.money.bank_files import Batch
from billing.books.money.zengin import COLLECTED, Group
from core.db import fetch
from core.problems import Problem, gettext_noop

_ASKED = """
SELECT d.contract_id, sum(amount)::bigint, min(method_id), bool_and(excused), array_agg(d.id),
       min((SELECT holder_id FROM billing_method WHERE id = d.method_id)),
       max((SELECT sequence FROM billing_bill WHERE id = d.bill_id))
FROM billing_debititem d WHERE batch_id = %s GROUP BY d.contract_id ORDER BY d.contract_id
"""


class Asked(NamedTuple):
    contract_id: int
    amount: int
    # 0 where we know no such mandate. Its money goes to suspense, with the payer's name.
    method_id: int
    excused: bool
    item_ids: Sequence[int] = ()
    holder_id: int | None = None
    last_sequence: int | None = None
    payer: str = ""


def asked_in(batch: Batch) -> list[Asked]:
    return [Asked(*row) for row in fetch(_ASKED, [batch.pk])]


def codes_of(group: Group, asked: Sequence[Asked], *, failures_only: bool) -> dict[int, str]:
    """The bank's code for each contract that was asked."""
    amounts = {each.contract_id: each.amount for each in asked}
    codes: dict[int, str] = {}
    for customer_number, amount, code in group.results:
        if amounts.get(customer_number) != amount or customer_number in codes:
            raise Problem(
                gettext_noop(
                    "The record for customer number %(number)s does not match our request."
                ),
                number=customer_number,
            )
        codes[customer_number] = code
    failed = [amounts[number] for number, code in codes.items() if code != COLLECTED]
    complete = failures_only or len(codes) == len(amounts)
    agrees = (group.asked, group.failed) == (
        (len(amounts), sum(amounts.values())),
        (len(failed), sum(failed)),
    )
    if not (complete and agrees):
        raise Problem(gettext_noop("The file's totals do not match its records and our request."))
    return dict.fromkeys(amounts, COLLECTED) | codes
