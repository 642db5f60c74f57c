"""Does everything on a contract belong to the one who held it?"""

from billing.reports.audit.checks import Check
from billing.reports.audit.evidence import REQUEST_NUMBER, STANDS, Question, number_of
from core.problems import gettext_noop as _


def _left_behind(template: str, name: str, since: str, applies: str) -> Question:
    """Records `x` of a holder who has passed the contract on, and that still apply."""
    return Question(
        Check.FORMER_HOLDER,
        template,
        f"""SELECT x.contract_id, '{name}:' || x.id, 0, x.{since} AS date, h.until_date AS changed
        FROM contracts_holder h
        JOIN billing_{name} x ON x.contract_id = h.contract_id AND x.holder_id = h.id
        WHERE h.until_date IS NOT NULL AND {applies}""",
    )


QUESTIONS = (
    Question(
        Check.WRONG_HOLDER,
        _(
            "Bill %(bill)s is for the period to %(date)s. The name changed on %(changed)s,"
            " and the bill names the other holder."
        ),
        f"""
        SELECT b.contract_id, 'bill:' || b.id, b.total, {number_of("b")} AS bill,
               b.end_date AS date,
               CASE WHEN b.end_date > h.until_date THEN h.until_date ELSE h.since_date END
               AS changed
        FROM contracts_holder h
        JOIN billing_bill b ON b.contract_id = h.contract_id AND b.holder_id = h.id
        WHERE (h.since_date IS NOT NULL OR h.until_date IS NOT NULL) AND b.gas AND {STANDS}
          AND (b.end_date <= h.since_date OR b.end_date > h.until_date)
        """,
    ),
    _left_behind(
        _("The case of %(date)s is against the holder who left on %(changed)s."),
        "case",
        "opened_date",
        "x.stage NOT IN ('closed', 'resuming')",
    ),
    _left_behind(
        _("The pause of %(date)s was for the holder who left on %(changed)s."),
        "pause",
        "start_date",
        """x.kind NOT IN ('disaster', 'agency') AND x.ended_date IS NULL
        AND coalesce(x.until_date >= %(on)s, true)""",
    ),
    _left_behind(
        _("The guarantor of %(date)s stood for the holder who left on %(changed)s."),
        "deposit",
        "asked_date",
        "x.guarantor <> '' AND x.closed_date IS NULL",
    ),
    _left_behind(
        _("The account or card of %(date)s was given by the holder who left on %(changed)s."),
        "method",
        "since_date",
        "x.status <> 'ended'",
    ),
    Question(
        Check.STOP_WITHOUT_GROUND,
        _("The case of %(date)s is about the debt at %(point)s, which is now another customer's."),
        """
        SELECT k.contract_id, 'case:' || k.id, 0, k.opened_date AS date, p.supply_point AS point
        FROM billing_case k JOIN contracts_contract c ON c.id = k.contract_id
        JOIN contracts_contract d ON d.id = k.debtor_id
        JOIN contracts_premises p ON p.id = d.premises_id
        WHERE k.stage NOT IN ('closed', 'resuming') AND k.debtor_id <> k.contract_id
          AND d.customer_id <> c.customer_id
        """,
    ),
    Question(
        Check.FORMER_HOLDER,
        _("Application %(request)s was cooled off after the contract passed on, on %(changed)s."),
        f"""
        SELECT q.contract_id, 'request:' || q.id, 0, {REQUEST_NUMBER} AS request,
               passed.effective_date AS changed
        FROM contracts_request q JOIN contracts_request passed ON passed.contract_id = q.contract_id
        WHERE q.kind = 'start' AND q.state = 'cooled_off' AND passed.kind = 'name_change'
          AND (SELECT min(id) FROM contracts_step WHERE request_id = passed.id AND state = 'done')
            < (SELECT min(id) FROM contracts_step WHERE request_id = q.id AND state = 'cooled_off')
        """,
    ),
    Question(
        Check.MISDIRECTED_POST,
        _(
            "All this customer's post goes to the forwarding address of move-out %(request)s,"
            " though that was withdrawn, or another of their contracts is running."
        ),
        f"""
        SELECT DISTINCT ON (u.id) q.contract_id, 'request:' || q.id, 0, {REQUEST_NUMBER} AS request
        FROM contracts_request q JOIN contracts_customer u ON u.id = q.customer_id
        WHERE q.kind = 'move_out' AND q.address <> '' AND q.address = u.mail_address
          AND EXISTS (SELECT FROM contracts_step WHERE request_id = q.id AND state = 'accepted')
          AND EXISTS (
              SELECT FROM contracts_contract c JOIN contracts_premises p ON p.id = c.premises_id
              WHERE c.customer_id = u.id AND c.end_date IS NULL AND p.address <> u.mail_address
          )
        ORDER BY u.id, q.id DESC
        """,
    ),
)
