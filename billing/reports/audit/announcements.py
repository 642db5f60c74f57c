"""Was everyone told of a change or an ending before it took effect?"""

from billing.reports.audit.checks import Check
from billing.reports.audit.evidence import READ_OUT, REQUEST_NUMBER, Question
from core.problems import gettext_noop as _

# The day on which a notice `n` went, or null.
_LEFT = """coalesce(n.sent_date, (SELECT (sent_at AT TIME ZONE 'Asia/Tokyo')::date
    FROM core_message WHERE id = n.message_id))"""

QUESTIONS = (
    Question(
        Check.NOT_TOLD,
        _("Request %(request)s ended the contract on %(date)s, before its letter had gone."),
        f"""
        SELECT c.id, 'request:' || q.id, 0, {REQUEST_NUMBER} AS request, c.end_date AS date
        FROM contracts_request q JOIN contracts_contract c ON c.id = q.contract_id
        WHERE q.kind = 'termination' AND q.state IN ('accepted', 'done')
          AND q.effective_date = c.end_date AND ({READ_OUT} OR c.end_date < %(worked)s)
          AND NOT EXISTS (
              SELECT FROM billing_notice n WHERE n.request_id = q.id AND {_LEFT} <= c.end_date)
        """,
    ),
    Question(
        Check.NOT_TOLD,
        _("The terms changed on %(date)s. Notices of it that have still not gone: %(count)s."),
        f"""
        SELECT NULL, 'announcement:' || a.id, count(*), a.effective_date AS date, count(*) AS count
        FROM billing_notice n JOIN billing_announcement a ON a.id = n.announcement_id
        WHERE n.sent_date IS NULL AND NOT n.withdrawn AND n.kind = 'terms_change'
          AND a.effective_date <= %(on)s AND {_LEFT} IS NULL
        GROUP BY a.id
        """,
    ),
)
