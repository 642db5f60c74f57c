"""Takes a bank statement in: each new line is kept, and each transfer becomes a payment."""

from collections import Counter, defaultdict
from collections.abc import Collection
from functools import cached_property
from typing import IO, Any
from uuid import uuid4

from django.utils import timezone
from django.utils.translation import gettext as _

from billing.books.money.bank_files import BankSettings
from billing.books.money.payments import Payment
from billing.payments.bank_statements.cancelling import take_back
from billing.payments.bank_statements.entered import PREFIX, Entered
from billing.payments.bank_statements.entries import Entry, Movement, account_key
from billing.payments.bank_statements.matching import Matcher, Verdict
from billing.payments.bank_statements.models import Doubt, StatementLine
from billing.payments.bank_statements.own_money import OwnMoney
from billing.payments.bank_statements.reading import read_statement
from billing.payments.bank_statements.repeats import Repeats
from billing.payments.bank_statements.words import says_no_transfer
from billing.payments.doubts import ahead_notes
from billing.payments.placing import sole_retailer_id
from billing.payments.recording import record
from contracts.locks import lock_all_contracts
from core.problems import Problem, gettext_noop
from core.tables import cells
from core.tables.columns import Column
from core.tables.importing import Importer, Report, import_rows
from core.tables.reader import Row

Outcome = StatementLine.Outcome
_AT_FIRST = {
    Movement.IN: Outcome.SUSPENSE,
    Movement.OUT: Outcome.WITHDRAWAL,
    Movement.BACK: Outcome.CANCELLATION,
    Movement.MENDED: Outcome.CANCELLATION,
}


def import_statement(
    file: IO[bytes],
    bank: BankSettings | None = None,
    encoding: str | None = None,
    retailer_ids: Collection[int] | None = None,
    **options: Any,
) -> Report:
    """`bank` is the account that a CSV is of. With `retailer_ids`, it must be one of theirs.

    The options are those of `import_rows`.
    """
    statement = read_statement(file, encoding)
    own = _account_of(bank) if bank else ""
    entries = {n: e._replace(account=e.account or own) for n, e in statement.entries.items()}
    report = import_rows(statement.rows, StatementImporter(entries, retailer_ids), **options)
    report.format, report.headings = statement.format, statement.headings
    report.ignored_headings = statement.ignored_headings
    report.remarks += statement.notes
    return report


def payment_of(line: StatementLine) -> Payment:
    """Unsaved, and nobody's yet."""
    return Payment(
        retailer_id=line.retailer_id,
        source=Payment.Source.TRANSFER.value,
        reference=PREFIX + uuid4().hex[:16],
        date=line.value_date,
        counted_date=line.value_date,
        amount=line.amount,
        payer=line.payer,
    )


class StatementImporter(Importer):
    columns = (Column("date", cells.day),)

    def __init__(
        self, entries: dict[int, Entry], retailer_ids: Collection[int] | None = None
    ) -> None:
        self._entries, self._retailer_ids = entries, retailer_ids

    def begin(self) -> None:
        lock_all_contracts()
        self._today = timezone.localdate()
        self._sole_retailer_id = sole_retailer_id()
        self._retailers: dict[str, set[int]] = defaultdict(set)
        for bank in BankSettings.objects.all():
            self._retailers[_account_of(bank)].add(bank.retailer_id)
        self._repeats = Repeats(list(self._entries.values()))
        self._new: list[StatementLine] = []
        self._ahead = 0

    def store(self, rows: list[Row]) -> int:
        new = []
        for row in rows:
            with row.checked():
                self._check_is_theirs(entry := self._entries[row.number])
                if not self._repeats.is_stored(entry):
                    new.append((self._line(entry), entry))
        learnt, self._repeats.renumbered = self._repeats.renumbered, []
        StatementLine.objects.bulk_update(learnt, ["references", "account"], batch_size=500)
        if new:
            lines = StatementLine.objects.bulk_create(line for line, _entry in new)
            take_back(lines, self._today)
            self._place([(line, entry) for line, entry in new if line.outcome == Outcome.SUSPENSE])
            self._new += lines
        return len(new)

    def notes(self) -> list[str]:
        counts = Counter(line.outcome for line in self._new)
        notes = [f"{each.label}: {counts[each]}" for each in Outcome if counts[each]]
        theirs = {} if self._retailer_ids is None else {"retailer__in": self._retailer_ids}
        if doubted := StatementLine.objects.filter(needs_check=True, **theirs).count():
            words = _("Statement lines to check, from the admin's first page: %(count)s.")
            notes.append(words % {"count": doubted})
        named = {line.account for line in self._new} - {""}
        if self._retailers and (strange := sorted(named - self._retailers.keys())):
            words = _("No bank settings have the account %(names)s. Check that it is ours.")
            notes.append(words % {"names": ", ".join(strange)})
        return [*notes, *ahead_notes(self._ahead)]

    def _retailer_of(self, entry: Entry) -> int | None:
        retailers = self._retailers.get(entry.account, set())
        return min(retailers) if len(retailers) == 1 else self._sole_retailer_id

    def _check_is_theirs(self, entry: Entry) -> None:
        if self._retailer_ids is not None and self._retailer_of(entry) not in self._retailer_ids:
            raise Problem(
                gettext_noop(
                    "This is not a statement of your retailer's account."
                    " Upload a bank's own CSV from that bank's page."
                )
            )

    def _line(self, entry: Entry) -> StatementLine:
        line = StatementLine(
            retailer_id=self._retailer_of(entry),
            value_date=entry.value_date or entry.date,
            references={entry.layout: entry.reference} if entry.reference else {},
            outcome=_AT_FIRST[entry.movement],
            **{
                name: getattr(entry, name)
                for name in "account date movement amount payer memo message".split()
            },
        )
        if entry.movement == Movement.IN and self._repeats.has_twin(entry):
            line.put_to_staff(Doubt.TWIN)
        self._repeats.note(line)
        return line

    def _place(self, incoming: list[tuple[StatementLine, Entry]]) -> None:
        if not incoming:
            return
        entered, paid = Entered([line for line, _entry in incoming]), []
        for line, entry in incoming:
            verdict = self._matcher.judge(entry, line.retailer_id)
            if outcome := self._set_aside(line, entry, verdict):
                line.outcome = outcome
            elif earlier := entered.take(line, verdict.candidates):
                line.outcome, line.payment = Outcome.ENTERED, earlier
            else:
                if entered.has_like(line, verdict.candidates, is_known=bool(verdict.owner)):
                    line.put_to_staff(Doubt.ENTERED)
                if entered.has_deposit(line, verdict.candidates):
                    line.put_to_staff(Doubt.DEPOSIT)
                paid.append((line, self._payment(line, verdict)))
        record([payment for _line, payment in paid], self._today)
        for line, payment in paid:
            line.payment = payment
            self._ahead += payment.is_ahead
        fields = "outcome", "payment", "retailer", "needs_check", "doubt"
        StatementLine.objects.bulk_create(
            [line for line, _entry in incoming],
            update_conflicts=True,
            unique_fields=["id"],
            update_fields=fields,
        )

    def _set_aside(self, line: StatementLine, entry: Entry, verdict: Verdict) -> str | None:
        if self._own.is_named_in(entry):
            if verdict.owner:
                line.put_to_staff(Doubt.NAMED)
            return Outcome.OURS
        if verdict.outcome == Outcome.BY_NUMBER:
            return None
        debits = self._own.debits_behind(entry)
        if not entry.is_transfer:
            # A payer at the same bank may show as a 振替.
            is_named = entry.payer and not says_no_transfer(entry.payer)
            if (verdict.candidates or is_named) and not debits:
                line.put_to_staff(Doubt.NAMED)
            return Outcome.OURS if debits else Outcome.OTHER
        # The total of a file with one record is just like anyone's bill.
        if debits > 1 and not verdict.candidates:
            line.put_to_staff(Doubt.TOTAL)
            return Outcome.OURS
        return None

    def _payment(self, line: StatementLine, verdict: Verdict) -> Payment:
        payment, owner = payment_of(line), verdict.owner
        if owner and not line.needs_check:
            owner.pay(line.amount)
            payment.contract_id, payment.holder_id = owner.contract_id, owner.holder_id
            line.outcome, line.retailer_id = verdict.outcome, owner.retailer_id
            payment.retailer_id = owner.retailer_id
        elif likeliest := owner or verdict.likeliest(line.amount):
            # It may be theirs, which holds off a stop until staff have looked.
            payment.supply_point = likeliest.supply_point
        return payment

    @cached_property
    def _matcher(self) -> Matcher:
        incoming = [each for each in self._entries.values() if each.movement == Movement.IN]
        return Matcher(incoming, self._today)

    @cached_property
    def _own(self) -> OwnMoney:
        days = [each.date for each in self._entries.values()]
        return OwnMoney(min(days), max(days))


def _account_of(bank: BankSettings) -> str:
    return account_key(*(bank.account[name] for name in ("bank", "branch", "number")))
