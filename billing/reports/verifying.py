"""Recomputes the books from the documents, and names whatever disagrees."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial
from itertools import chain, zip_longest

import pgtrigger
from django.apps import apps
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from billing.books.open_items import OpenItem
from billing.books.replay import OPEN_COLUMNS, Books, Position, load_books, work_out
from contracts.locks import BLOCK_SIZE
from contracts.models import Contract
from core import progress
from core.batches import batched
from core.db import among, fetch
from core.readers import one_snapshot

# A contract, where there is one, and what is wrong.
_Fault = tuple[int | None, str]
_Check = Callable[[], Iterator[_Fault]]

_STANDING = """
SELECT b.* FROM billing_bill b
WHERE NOT EXISTS (SELECT FROM billing_reversal r WHERE r.bill_id = b.id)
"""
_ALLOWED = f"""
SELECT s.contract_id, a.charge_id, a.amount
FROM billing_allowance a JOIN ({_STANDING}) s ON s.id = a.bill_id
"""


def _against_ledger(account: str, documents: str) -> str:
    """Contracts on which an account's balance is not what these documents add up to."""
    return f"""
    SELECT contract_id FROM (
        SELECT contract_id, CASE WHEN debit = '{account}' THEN amount ELSE -amount END AS yen
        FROM billing_entry WHERE '{account}' IN (debit, credit)
        UNION ALL SELECT contract_id, -yen FROM ({documents}) AS documents (contract_id, yen)
    ) both_sides GROUP BY contract_id HAVING sum(yen) <> 0
    """


_CHECKS = [
    (
        gettext_lazy("Two contracts cover the same day"),
        """SELECT b.id FROM contracts_contract a JOIN contracts_contract b
           ON a.premises_id = b.premises_id AND a.start_date < b.start_date
           WHERE a.end_date IS NULL OR a.end_date > b.start_date
              OR (a.end_date = b.start_date AND b.opens <> 'move_in')""",
    ),
    (
        gettext_lazy("Billed periods overlap or leave a gap"),
        f"""SELECT contract_id FROM (
                SELECT contract_id, start_date,
                       lag(end_date) OVER w AS before, lag(closes) OVER w AS closes
                FROM ({_STANDING}) s WHERE gas
                WINDOW w AS (PARTITION BY contract_id ORDER BY start_date)
            ) pairs WHERE start_date <= before OR (start_date > before + 1 AND closes <> 'stop')""",
    ),
    (
        gettext_lazy("A bill differs from its ledger entries"),
        """SELECT b.contract_id FROM billing_bill b LEFT JOIN (
               SELECT bill_id, sum(owed) FILTER (WHERE event = 'bill') AS issued,
                      sum(owed) FILTER (WHERE event = 'bill' AND 'tax' IN (debit, credit)) AS tax,
                      -sum(owed) FILTER (WHERE event = 'reversal') AS reversed
               FROM billing_entry, LATERAL (
                   SELECT CASE 'receivable' WHEN debit THEN amount WHEN credit THEN -amount END
               ) moved (owed) GROUP BY bill_id
           ) e ON e.bill_id = b.id LEFT JOIN billing_reversal r ON r.bill_id = b.id
           WHERE coalesce(e.issued, 0) <> b.total OR coalesce(e.tax, 0) <> b.tax
              OR coalesce(e.reversed, 0) <> CASE WHEN r.bill_id IS NULL THEN 0 ELSE b.total END""",
    ),
    (
        gettext_lazy("The ledger's balance differs from the bills, payments and refunds"),
        _against_ledger(
            "receivable",
            f"""SELECT contract_id, total FROM ({_STANDING}) s
            UNION ALL SELECT contract_id, -reduced FROM billing_addition
            UNION ALL SELECT contract_id, amount FROM ({_ALLOWED}) a
            UNION ALL SELECT contract_id, amount FROM billing_refund WHERE status <> 'cancelled'
            UNION ALL SELECT contract_id, -amount FROM billing_payment
            WHERE reversed_date IS NULL AND contract_id IS NOT NULL""",
        ),
    ),
    (
        gettext_lazy("A charge or credit differs from the bills that carry it"),
        f"""SELECT c.contract_id FROM billing_sundrycharge c LEFT JOIN (
                SELECT id, sum(yen) AS yen FROM (
                    SELECT (line ->> 0)::bigint, (line ->> 2)::bigint
                    FROM ({_STANDING}) s, jsonb_array_elements(nullif(sundries, '')::jsonb) line
                    UNION ALL SELECT split_part(reference, '-', 1)::bigint, -amount
                    FROM billing_payment WHERE source = 'credit' AND reversed_date IS NULL
                    UNION ALL SELECT charge_id, amount FROM ({_ALLOWED}) a
                ) each_line (id, yen) GROUP BY id
            ) lines USING (id) WHERE c.billed <> coalesce(lines.yen, 0)""",
    ),
    (
        gettext_lazy("Money in suspense differs from the ledger"),
        _against_ledger(
            "suspense",
            "SELECT contract_id, -amount FROM billing_payment"
            " WHERE reversed_date IS NULL AND contract_id IS NULL AND NOT is_ahead",
        ),
    ),
    (
        gettext_lazy("Refunds to be paid differ from the ledger"),
        _against_ledger(
            "refunds", "SELECT contract_id, -amount FROM billing_refund WHERE status = 'ordered'"
        ),
    ),
    (
        gettext_lazy("A deposit differs from the ledger"),
        _against_ledger(
            "deposits",
            "SELECT d.contract_id, -m.amount FROM billing_movement m"
            " JOIN billing_deposit d ON d.id = m.deposit_id",
        ),
    ),
    (
        gettext_lazy("A contract's holders do not follow one another to its customer"),
        """SELECT c.id FROM contracts_contract c LEFT JOIN (
               SELECT contract_id, customer_id, until_date,
                      since_date IS NOT DISTINCT FROM lag(until_date) OVER w AS follows
               FROM contracts_holder WINDOW w AS (PARTITION BY contract_id ORDER BY id)
           ) h ON h.contract_id = c.id GROUP BY c.id HAVING NOT coalesce(
               bool_and(follows) AND bool_or(until_date IS NULL AND h.customer_id = c.customer_id),
               false)""",
    ),
    *(
        (
            gettext_lazy("A record names a holder of another contract"),
            f"""SELECT r.contract_id FROM billing_{table} r
                LEFT JOIN contracts_holder h ON h.id = r.holder_id
                WHERE h.contract_id IS DISTINCT FROM r.contract_id""",
        )
        for table in ("bill", "payment", "method", "refund", "deposit", "case", "notice", "pause")
    ),
    (
        gettext_lazy("A stop or termination was approved without both notices in time"),
        """SELECT k.contract_id FROM billing_case k WHERE k.approved_date IS NOT NULL AND 2 > (
               SELECT count(*) FROM billing_notice n WHERE n.case_id = k.id AND NOT n.withdrawn
               AND n.sent_date IS NOT NULL AND n.action_date <= k.approved_date)""",
    ),
]


def verify() -> Iterator[tuple[str, str]]:
    """Each finding is a supply point, where it has one, and what is wrong."""
    with one_snapshot() as snapshot:
        missing = list(_missing_guards())
        every = Contract.objects.order_by("pk").values_list("pk", flat=True)
        sums = [partial(_failing, str(finding), sql) for finding, sql in _CHECKS]
        replays = [partial(_accounts_that_differ, ids) for ids in batched(every, BLOCK_SIZE)]
        checks, found = list(_in_turns(sums, replays)), dict[_Check, list[_Fault]]()
        for check, result in zip(checks, snapshot.read(_make, checks), strict=True):
            found[check] = result
            progress.report(gettext_lazy("Checks made: %(count)s"), len(found))
        faults = [fault for check in (*sums, *replays) for fault in found[check]]
        named = Contract.objects.filter(pk__in=among({pk for pk, _finding in faults if pk}))
        points = dict(named.values_list("pk", "premises__supply_point"))
    yield from (("", finding) for finding in missing)
    yield from ((points.get(pk or 0, ""), finding) for pk, finding in faults)


def _in_turns(sums: Sequence[_Check], replays: Sequence[_Check]) -> Iterator[_Check]:
    """The server adds up while Python replays."""
    return filter(None, chain.from_iterable(zip_longest(sums, replays)))


def _make(check: _Check) -> list[_Fault]:
    return list(check())


def _failing(finding: str, sql: str) -> Iterator[_Fault]:
    return ((contract_id, finding) for (contract_id,) in fetch(sql))


def _missing_guards() -> Iterator[str]:
    present = {
        row[0]
        for row in fetch(
            "SELECT conname FROM pg_constraint"
            " UNION SELECT relname FROM pg_class WHERE relkind = 'i'"
            " UNION SELECT tgname FROM pg_trigger WHERE tgenabled = 'O'"
        )
    }
    wanted = [
        constraint.name for model in apps.get_models() for constraint in model._meta.constraints
    ]
    wanted += [trigger.get_pgid(model) for model, trigger in pgtrigger.registered()]
    for name in sorted(set(wanted) - present):
        yield _("The database lacks its guard %(name)s") % {"name": name}


def _accounts_that_differ(ids: list[int]) -> Iterator[_Fault]:
    stored = defaultdict(list)
    for row in OpenItem.objects.filter(contract__in=among(ids)).values_list(*OPEN_COLUMNS[:3]):
        stored[row[0]].append(row)
    for books in load_books(ids):
        position, theirs = work_out(books), stored[books.contract_id]
        items = [item[:3] for item in position.open_items]
        if items != theirs and Counter(items) != Counter(theirs):
            yield books.contract_id, _("The open bills differ from the bills and payments")
        if (books.extras or position.late) and _raised(books) != _due(position):
            yield books.contract_id, _("A late amount differs from what the terms give")


def _raised(books: Books) -> Counter[date]:
    raised = Counter[date]()
    for extra in books.extras:
        if extra.period_end:
            raised[extra.period_end] += extra.net
    return +raised


def _due(position: Position) -> Counter[date]:
    return +Counter({end: late.yen for end, (late, _terms) in position.late.items()})
