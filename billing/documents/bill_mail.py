"""The mail that tells of a new bill. As a template, it took longer to write than to send."""

from collections.abc import Iterator
from functools import cache

from django.utils.translation import gettext

from billing.books.bills import Bill
from billing.documents.settled import settled_notes
from billing.documents.statement import Statement
from billing.notices.mail import signature
from core import wording
from core.outbox import Letter


class BillMails:
    """For many bills in one language. Their words and dates are translated once."""

    def __init__(self) -> None:
        self._gettext = cache(gettext)
        self._day, self._month = cache(wording.long_date), cache(wording.year_month)
        self._yen, self._period = cache(wording.yen), cache(wording.date_range)

    def __call__(self, bill: Bill, url: str) -> Letter:
        _, statement, issuer = self._gettext, Statement(bill), bill.basis.issuer
        paragraphs = [
            _("To: %(name)s") % {"name": bill.customer_name},
            _("Thank you for using our gas. Here is your bill."),
            "\n".join(f"{label}：{value}" for label, value in self._figures(statement)),
            "\n".join(self._correction(statement)),
            *statement.notes,
            _("The breakdown, the working and the PDF are here.") + f"\n{url}",
            signature(issuer["name"], issuer["phone"], issuer["is_sample"]),
        ]
        subject = f"【{issuer['name']}】{self._subject(statement)}"
        return Letter(subject, "\n\n".join(filter(None, paragraphs)) + "\n")

    def _subject(self, statement: Statement) -> str:
        _, bill = self._gettext, statement.bill
        if not bill.gas:
            return _("Our bill for %(subject)s") % {"subject": statement.subject}
        month = {"month": self._month(bill.month)}
        if bill.replaces_id:
            return _("Your gas bill for %(month)s has been corrected") % month
        return _("Your gas bill for %(month)s is ready") % month

    def _figures(self, statement: Statement) -> Iterator[tuple[str, str]]:
        _, bill = self._gettext, statement.bill
        yield _("Amount billed, with tax"), self._yen(bill.total)
        if bill.early_date and bill.gas:
            yield _("Last day at the early price"), self._day(bill.early_date)
        yield _("Due date"), self._day(bill.due_date)
        if bill.gas:
            yield _("Usage"), wording.cubic_metres(bill.usage)
            yield _("Period"), self._period(bill.start_date, bill.end_date)
        for item in statement.sundries if bill.gas else statement.items:
            yield item.label, wording.yen(item.amount)

    def _correction(self, statement: Statement) -> Iterator[str]:
        _ = self._gettext
        if not (statement.bill.replaces_id and (old := statement.bill.replaces)):
            return
        words = _("This replaces bill %(number)s. Reason: %(reason)s")
        yield words % {"number": old.number, "reason": old.reversal.reason}
        yield _("Amount before the correction") + f"：{wording.yen(old.total)}"
        yield _("Difference") + f"：{wording.yen(statement.difference or 0, signed=True)}"
        yield from settled_notes([statement.bill]).values()
        for title, paper in statement.titled_returns:
            yield f"{title}：{paper.number}"
