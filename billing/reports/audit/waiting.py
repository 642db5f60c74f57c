"""Is any credit, deposit, request or letter waiting too long, or with no list to show it?"""

from billing.reports.audit.checks import Check
from billing.reports.audit.evidence import (
    BALANCE,
    HELD,
    MAY_BE_IN_CREDIT,
    REQUEST_NUMBER,
    STANDS,
    TERMS,
    Question,
    number_of,
)
from billing.reports.audit.methods import SPENT
from core.problems import gettext_noop as _

QUESTIONS = (
    Question(
        Check.CREDIT_WAITING,
        _("The contract ended on %(ended)s. A credit of %(yen)s yen has lain since %(date)s."),
        f"""
        SELECT id, 'since:' || date, yen, ended, yen, date FROM (
            SELECT c.id, c.end_date AS ended, -{BALANCE} AS yen, (
                SELECT max(date) FROM billing_entry
                WHERE contract_id = c.id AND 'receivable' IN (debit, credit)
            ) AS date FROM contracts_contract c
            WHERE c.end_date < %(on)s::date - 30 AND {MAY_BE_IN_CREDIT} OFFSET 0
        ) ended WHERE yen > 0 AND date < %(on)s::date - 30
        """,
    ),
    Question(
        Check.REFUND_WAITING,
        _("The refund of %(yen)s yen that was ordered on %(date)s has not been sent."),
        """
        SELECT contract_id, 'refund:' || id, amount, amount AS yen, date FROM billing_refund
        WHERE status = 'ordered' AND sent_date IS NULL
          AND date + 14 < CASE way WHEN 'card' THEN %(worked)s::date ELSE %(on)s::date END
        """,
    ),
    Question(
        Check.REFUND_WAITING,
        _(
            "The refund of %(yen)s yen that was ordered on %(date)s cannot be sent:"
            " its holder has left, or its account or card is out of use."
        ),
        f"""
        SELECT r.contract_id, 'refund:' || r.id, r.amount, r.amount AS yen, r.date
        FROM billing_refund r JOIN contracts_holder h ON h.id = r.holder_id
        WHERE r.status = 'ordered' AND r.sent_date IS NULL AND (
            h.until_date IS NOT NULL OR EXISTS (SELECT FROM ({SPENT}) m WHERE m.id = r.method_id))
        """,
    ),
    Question(
        Check.LETTER_WAITING,
        _("The demand or warning of %(date)s is still in the outbox."),
        """
        SELECT n.contract_id, 'notice:' || n.id, 0, n.date
        FROM billing_notice n JOIN core_message m ON m.id = n.message_id
        WHERE n.sent_date IS NULL AND NOT n.withdrawn AND n.case_id IS NOT NULL
          AND n.date + 14 < %(worked)s AND m.next_attempt_at IS NOT NULL
        """,
    ),
    Question(
        Check.LETTER_WAITING,
        _("Bill %(bill)s, due on %(date)s, has not reached its holder, and is unpaid."),
        f"""
        WITH lost AS MATERIALIZED (
            SELECT payload::bigint AS bill_id FROM core_message
            WHERE topic = 'bill_ready' AND next_attempt_at IS NULL AND sent_at IS NULL
              AND NOT followed_up AND payload <> ''
            UNION SELECT bill_id FROM billing_redelivery WHERE sent_date IS NULL
        )
        SELECT b.contract_id, 'bill:' || b.id, 0, {number_of("b")} AS bill, b.due_date AS date
        FROM lost JOIN billing_bill b ON b.id = lost.bill_id
        JOIN contracts_contract c ON c.id = b.contract_id
        JOIN contracts_customer u ON u.id = c.customer_id
        WHERE {STANDS} AND {BALANCE} > 0 AND (NOT u.wants_paper OR EXISTS (
            SELECT FROM billing_redelivery WHERE bill_id = b.id)) AND EXISTS (
            SELECT FROM billing_openitem o WHERE o.contract_id = c.id AND o.bill_id = b.id)
        """,
    ),
    Question(
        Check.DEPOSIT_WAITING,
        _("The deposit of %(yen)s yen could be held only until %(date)s."),
        f"""
        SELECT c.id, 'deposit:' || d.id, held.yen, held.yen, term.date
        FROM billing_deposit d JOIN contracts_contract c ON c.id = d.contract_id
        JOIN {TERMS} ON t.plan = c.plan, LATERAL (
            SELECT sum(amount)::bigint AS yen, min(date) AS since FROM billing_movement
            WHERE deposit_id = d.id
        ) held, LATERAL (
            SELECT least((held.since + t.held_years * interval '1 year')::date,
                         c.end_date + t.held_days) AS date
        ) term
        WHERE d.closed_date IS NULL AND held.yen > 0 AND term.date < %(worked)s AND NOT {HELD}
          -- It waits for the last bill, and for a debit's or a card's result.
          AND (c.end_date IS NULL OR c.end_date > %(on)s OR EXISTS (
              SELECT FROM billing_bill b WHERE b.contract_id = c.id AND b.gas
              AND b.closes <> 'regular' AND b.created_at < %(worked_at)s))
          AND NOT EXISTS (SELECT FROM billing_debititem WHERE contract_id = c.id AND result IS NULL)
          AND NOT EXISTS (SELECT FROM billing_cardcharge WHERE contract_id = c.id
                          AND status IN ('unknown', 'needs_customer'))
          AND NOT EXISTS (SELECT FROM billing_payment
                          WHERE contract_id = c.id AND created_at > %(worked_at)s)
          AND NOT EXISTS (SELECT FROM billing_notice
                          WHERE contract_id = c.id AND created_at > %(worked_at)s)
        """,
    ),
    Question(
        Check.DEPOSIT_WAITING,
        _("No contract came of application %(request)s. We hold its %(yen)s yen of %(date)s."),
        f"""
        SELECT NULL, 'request:' || q.id, q.deposit, {REQUEST_NUMBER} AS request, q.deposit AS yen,
               q.deposit_date AS date
        FROM contracts_request q WHERE q.state IN ('refused', 'withdrawn', 'cooled_off')
          AND q.contract_id IS NULL AND q.deposit_date + 14 < %(on)s
        """,
    ),
    Question(
        Check.REQUEST_WAITING,
        _("Request %(request)s was to take effect on %(date)s, and is not completed."),
        f"""
        SELECT c.id, 'request:' || q.id, 0, {REQUEST_NUMBER} AS request, q.effective_date AS date
        FROM contracts_request q JOIN contracts_contract c ON c.id = q.contract_id
        WHERE q.state = 'accepted' AND NOT {HELD} AND CASE
            -- A change of plan waits for the next regular reading.
            WHEN q.kind IN ('plan_change', 'lapse', 'check_refused')
            THEN q.effective_date + 75 ELSE q.effective_date + 30 END < %(worked)s
          -- Once its reading has come, the next day's work completes it.
          AND NOT EXISTS (SELECT FROM billing_reading
                          WHERE contract_id = c.id AND created_at > %(worked_at)s)
        """,
    ),
    Question(
        Check.BANK_FILE_WAITING,
        _("The bank file for %(date)s, of %(yen)s yen, still has no result."),
        """
        SELECT NULL, 'batch:' || id, total, date, total AS yen FROM billing_batch
        WHERE status = 'live' AND date + 14 < %(on)s
        """,
    ),
)
