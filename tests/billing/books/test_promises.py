"""What PostgreSQL refuses, whatever Python does."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import date
from itertools import product
from threading import Barrier

import pytest
from django.core.exceptions import ValidationError
from django.db import DatabaseError, IntegrityError, connection, transaction

from billing.books.bills import Bill
from billing.books.corrections import Reversal
from billing.books.ledger import Entry
from billing.facts.readings import Reading
from billing.runs import agenda, billing, chunks
from billing.runs.models import Run
from contracts import locks
from contracts.models import Contract
from contracts.models.contracts import can_follow
from tests.office import Office, contract_row, point


@pytest.fixture
def bill(office):
    office.contract()
    office.month("05-12", 1030)
    return office.last_bill()


def store_copy(record, **changes):
    values = {f.attname: getattr(record, f.attname) for f in record._meta.fields if f.name != "id"}
    with transaction.atomic():
        return type(record).objects.create(**values | changes)


def at_once(*jobs):
    def run(job):
        try:
            return job()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))


@pytest.mark.parametrize(
    ("start", "opens", "allowed"),
    [
        (11, "move_in", False),
        (12, "switch_in", False),
        (12, "move_in", True),
        (13, "switch_in", True),
    ],
)
def test_two_contracts_share_only_a_handover_day(office, start, opens, allowed):
    first = office.contract(end_date="2026-05-12")
    following = {"start_date": date(2026, 5, start), "end_date": None, "opens": opens}
    if allowed:
        assert store_copy(first, **following).pk != first.pk
    else:
        with pytest.raises(IntegrityError, match="one_contract_a_day"):
            store_copy(first, **following)


def test_a_day_has_one_standing_bill_until_that_is_reversed(bill):
    overlapping = {"sequence": 2, "start_date": bill.end_date, "end_date": date(2026, 6, 10)}
    with pytest.raises(IntegrityError, match="one standing bill"):
        store_copy(bill, **overlapping)
    Reversal.objects.create(bill=bill, date=bill.issue_date)
    assert store_copy(bill, **overlapping).stands


def test_bill_numbers_have_no_gaps(bill):
    with pytest.raises(IntegrityError, match="without gaps"):
        store_copy(bill, sequence=3, start_date=date(2026, 7, 1), end_date=date(2026, 7, 30))


@pytest.mark.parametrize(
    "table", ["billing_bill", "billing_entry", "billing_basis", "billing_reversal"]
)
@pytest.mark.parametrize(
    "statement", ["UPDATE {0} SET {1} = {1}", "DELETE FROM {0}", "TRUNCATE {0} CASCADE"]
)
def test_issued_records_never_change(bill, table, statement):
    Reversal.objects.create(bill=bill, date=bill.issue_date)
    connection.check_constraints()
    column = "bill_id" if table == "billing_reversal" else "id"
    with pytest.raises(DatabaseError, match="Cannot"), transaction.atomic():
        connection.cursor().execute(statement.format(table, column))


@pytest.mark.parametrize("changes", [{"amount": 0}, {"credit": "receivable"}])
def test_an_entry_has_two_sides_and_an_amount(bill, changes):
    with pytest.raises(IntegrityError, match="entry_has_two_sides"):
        store_copy(Entry.objects.first(), **changes)


def test_a_reading_cannot_be_stored_twice(bill):
    with pytest.raises(IntegrityError, match="one_reading"):
        store_copy(Reading.objects.get(), value=1031)


@pytest.mark.usefixtures("committed")
class TestRaces:
    def run_twice(self, office):
        office.contract()
        office.read("05-12", 1030)
        runs = [chunks.start_run(date(2026, 5, 12), Run.Source.STAFF) for _ in range(2)]
        at_once(*(lambda run=run: list(chunks.work_off(run)) for run in runs))

    def test_two_runs_at_once_bill_once(self, office):
        self.run_twice(office)
        assert (office.bills(), office.balance(), office.holds()) == ([(30, 7639)], 7639, {})

    def test_without_the_lock_both_try_and_the_database_refuses_one(
        self, office, monkeypatch, caplog
    ):
        both_have_drafted, issue = Barrier(2, timeout=20), billing.issue
        monkeypatch.setattr(locks, "lock_contracts", lambda ids: None)
        monkeypatch.setattr(agenda, "take_due", lambda block, on: list(locks.ids_in(block)))
        monkeypatch.setattr(
            billing, "issue", lambda *args: (both_have_drafted.wait(), issue(*args))
        )
        self.run_twice(office)
        assert "bill_number" in caplog.text
        assert (office.bills(), office.balance()) == ([(30, 7639)], 7639)

    def test_one_file_sent_twice_at_once_counts_once(self, office):
        file = office.file([contract_row(n) for n in range(1, 50)])
        at_once(*[lambda: Office(office.folder).command("import_contracts", file)] * 2)
        assert Contract.objects.count() == 49

    def test_the_commands_two_threads_bill_every_chunk(self, office, monkeypatch):
        monkeypatch.setattr(locks, "BLOCK_SIZE", 3)
        numbers = range(1, 20)
        office.load("contracts", [contract_row(n) for n in numbers])
        office.load(
            "readings",
            [{"supply_point": point(n), "date": "2026-05-12", "value": 1030} for n in numbers],
        )
        office.bill("05-12")
        assert [bill.total for bill in Bill.objects.all()] == [7639] * 19


def test_the_guard_on_a_premises_agrees_with_the_rule_for_every_pair_of_short_contracts(office):
    """The database, a form's check and `can_follow` must all say the same."""
    first, days = office.contract(), [date(2026, 5, n) for n in (11, 12, 13)]
    ends = [*days, None]
    spans = [(a, b) for a in days for b in ends if b is None or a <= b]
    kinds = [
        {"start_date": start, "end_date": end, "opens": opens}
        for start, end in spans
        for opens in ("move_in", "switch_in")
    ]
    for earlier, later in product(kinds, kinds):
        if earlier["start_date"] >= later["start_date"]:
            continue
        Contract.objects.filter(pk=first.pk).update(**earlier)
        other = Contract(
            **{f.attname: getattr(first, f.attname) for f in Contract._meta.fields} | later
        )
        other.pk = None
        is_valid = is_stored = False
        with suppress(ValidationError):
            other.validate_constraints()
            is_valid = True
        with suppress(IntegrityError), transaction.atomic():
            other.save()
            is_stored = True
            transaction.set_rollback(True)
        fits = can_follow(earlier["end_date"], later["start_date"], later["opens"])
        assert is_valid == is_stored == fits, (earlier, later)
