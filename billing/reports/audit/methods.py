"""Did every debit, charge and refund use a method that was the holder's on that day?"""

from billing.reports.audit.checks import Check
from billing.reports.audit.evidence import TERMS, Question, number_of
from core.problems import gettext_noop as _

# Each method that is out of use or an earlier holder's, with the last day on which it was good.
SPENT = """
SELECT m.id, m.contract_id,
       CASE WHEN m.status <> 'active' AND m.ended_date IS NULL THEN m.since_date - 1
            ELSE least(m.ended_date, h.until_date) END AS last_date
FROM billing_method m JOIN contracts_holder h ON h.id = m.holder_id
WHERE m.status <> 'active' OR h.until_date IS NOT NULL
"""
# A mandate `m` that came from a file. One that was applied for has been marked as new.
IMPORTED = """m.kind = 'debit' AND m.novelty = 0 AND NOT EXISTS (
    SELECT FROM billing_methodevent x WHERE x.pgh_obj_id = m.id AND x.novelty <> 0)"""

QUESTIONS = (
    Question(
        Check.WRONG_METHOD,
        _(
            "The debit file written on %(date)s asks for %(yen)s yen from an account"
            " that could be used only until %(last)s."
        ),
        f"""
        SELECT d.contract_id, 'batch:' || f.id, sum(d.amount)::bigint, f.written_date AS date,
               sum(d.amount)::bigint AS yen, min(m.last_date) AS last
        FROM ({SPENT}) m JOIN billing_debititem d ON d.method_id = m.id
        JOIN billing_batch f ON f.id = d.batch_id
        WHERE f.status <> 'cancelled' AND f.written_date > m.last_date
        GROUP BY d.contract_id, f.id
        """,
    ),
    Question(
        Check.WRONG_METHOD,
        _(
            "Bill %(bill)s is in the debit of %(date)s. The debit of the bill that it replaces"
            " had failed, so the terms send it by slip."
        ),
        f"""
        WITH RECURSIVE reissued AS (
            SELECT b.id, d.batch_id FROM billing_bill b
            JOIN billing_debititem d ON d.bill_id = b.replaces_id
            WHERE b.replaces_id IS NOT NULL AND d.result NOT IN ('0', '8', '-')
            UNION SELECT b.id, r.batch_id FROM reissued r
            JOIN billing_bill b ON b.replaces_id = r.id
        )
        SELECT c.id, 'debititem:' || d.id, d.amount, {number_of("b")} AS bill, f.date
        FROM reissued r JOIN billing_bill b ON b.id = r.id
        JOIN billing_debititem d ON d.bill_id = b.id AND d.batch_id > r.batch_id
        JOIN billing_batch f ON f.id = d.batch_id AND f.status <> 'cancelled'
        JOIN contracts_contract c ON c.id = b.contract_id
        JOIN {TERMS} ON t.plan = c.plan AND t.debits_once
        """,
    ),
    Question(
        Check.WRONG_METHOD,
        _("On %(date)s, %(yen)s yen was charged to a card that could be used only until %(last)s."),
        f"""
        SELECT g.contract_id, 'cardcharge:' || g.id, g.amount, g.confirmed_date AS date,
               g.amount AS yen, m.last_date AS last
        FROM ({SPENT}) m
        JOIN billing_cardcharge g ON g.contract_id = m.contract_id AND g.method_id = m.id
        WHERE g.confirmed_date > m.last_date
        """,
    ),
    Question(
        Check.WRONG_METHOD,
        _(
            "On %(date)s, %(yen)s yen was refunded to an account or card"
            " that could be used only until %(last)s."
        ),
        f"""
        SELECT r.contract_id, 'refund:' || r.id, r.amount, r.sent_date AS date, r.amount AS yen,
               m.last_date AS last
        FROM billing_refund r JOIN ({SPENT}) m ON m.id = r.method_id
        WHERE r.status <> 'cancelled' AND r.sent_date > m.last_date
        """,
    ),
    Question(
        Check.WRONG_METHOD,
        _(
            "The imported mandate is for the account of an earlier occupant or holder."
            " It has been asked for %(yen)s yen."
        ),
        f"""
        WITH shared AS MATERIALIZED (
            SELECT c.premises_id FROM contracts_contract c
            JOIN contracts_holder h ON h.contract_id = c.id GROUP BY 1 HAVING count(*) > 1
        ), given AS MATERIALIZED (
            SELECT m.*, c.premises_id, h.customer_id, c.start_date, h.id AS turn,
                   coalesce(h.since_date, c.start_date + 1) AS theirs_from FROM shared
            JOIN contracts_contract c USING (premises_id)
            JOIN billing_method m ON m.contract_id = c.id AND m.kind = 'debit'
            JOIN contracts_holder h ON h.id = m.holder_id
        ), inherited AS (
            SELECT m.id, m.contract_id, m.status FROM given m WHERE EXISTS (
                SELECT FROM given e WHERE e.premises_id = m.premises_id AND e.id < m.id
                AND e.details = m.details AND e.customer_id <> m.customer_id
                AND (e.start_date, e.turn) < (m.start_date, m.turn)
            ) AND {IMPORTED} AND m.since_date < m.theirs_from
        )
        SELECT m.contract_id, 'method:' || m.id, coalesce(sum(d.amount), 0)::bigint,
               coalesce(sum(d.amount), 0)::bigint AS yen
        FROM inherited m LEFT JOIN billing_debititem d
             ON d.method_id = m.id AND d.result IS DISTINCT FROM '-'
        GROUP BY m.id, m.contract_id, m.status HAVING m.status = 'active' OR count(d.id) > 0
        """,
    ),
)
