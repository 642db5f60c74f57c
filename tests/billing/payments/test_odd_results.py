"""Results that are not the plain answer to a live file. Money that moved is always recorded."""

from unittest.mock import Mock

import pytest
from django.core.management import CommandError
from django.db import transaction

from billing.books.money.bank_files import BankSettings, Batch
from billing.books.money.payments import Payment
from billing.books.money.zengin import records_in
from core.models import Pause
from portal.demo.bank import answer
from portal.management.commands import write_bank_file
from tests.billing.payments.test_debits import MIZUHO, post, second, write  # noqa: F401
from tests.staff import do, refusal

pytestmark = pytest.mark.usefixtures("second")


def balances(office):
    return office.balance(1), office.balance(2)


def to_check(client):
    (tile,) = (t for t in client.get("/admin/").context["tiles"] if "batch/?needs_check" in t.url)
    return tile.number


def cancelled(office, bank, collector):
    request = write(office, bank)
    do(collector, "cancel_batch", Batch.objects.get().pk)
    return request


def joined(first, other):
    return first[:-122] + other


def lost(office, bank, **days):
    """A file that was written after the backup that is then restored."""
    with transaction.atomic():
        request = write(office, bank, **days)
        transaction.set_rollback(True)
    Pause.objects.create()
    return request


def lift():
    Pause.objects.update(lifted_at="2026-05-29T12:00+09:00")


def test_a_cancelled_file_that_was_run_is_recorded_and_not_debited_again(office, bank, collector):
    result = answer(cancelled(office, bank, collector), {})
    post(office, result)
    assert "had been cancelled" in office.stderr
    post(office, result)
    assert (balances(office), to_check(collector)) == ((0, 0), 1)
    with pytest.raises(CommandError, match="nothing to put"):
        write(office, bank, "06-10", "06-01")
    do(collector, "check_batch", Batch.objects.get().pk)
    assert (to_check(collector), office.books_are_true()) == (0, True)


def test_a_failure_in_a_cancelled_file_is_not_the_customers(office, bank, collector, owing):
    post(office, answer(cancelled(office, bank, collector), {owing.pk: "3"}))
    assert (balances(office), owing.notices.count()) == ((7639, 0), 0)
    assert write(office, bank, "06-10", "06-01").count(b"\r\n") == 4


def test_staff_hear_of_the_file_that_replaced_a_cancelled_one(office, bank, collector):
    first, other = cancelled(office, bank, collector), write(office, bank, "06-01")
    post(office, answer(first, {}))
    assert "2026-06-01 asks 2 of the same customers" in office.stderr
    post(office, answer(other, {}), "06-02")
    assert (balances(office), office.books_are_true()) == ((-7639, -5463), True)


def test_two_like_files_for_one_day_both_count_once_staff_say_so(office, bank, collector):
    result = answer(cancelled(office, bank, collector), {})
    write(office, bank)
    post(office, result)
    post(office, result)
    assert "--ran-twice" in office.stderr
    assert balances(office) == (0, 0)
    for _time in range(2):
        office.load("debit_results", result, "--ran-twice")
    assert balances(office) == (-7639, -5463)


def test_a_group_that_comes_twice_took_the_money_twice(office, bank, collector, owing):
    request = write(office, bank)
    result = joined(answer(request, {}), answer(request, {owing.pk: "1"}))
    post(office, result)
    assert "a second time" in office.stderr
    post(office, result)
    assert (balances(office), owing.notices.count(), to_check(collector)) == ((0, -5463), 0, 1)
    assert office.books_are_true()


def test_two_identical_groups_are_no_repeat(office, bank):
    result = answer(write(office, bank), {})
    for content in result, joined(result, result), joined(result, result), result:
        post(office, content)
    assert balances(office) == (-7639, -5463)


def test_a_result_before_its_day_is_doubted_and_gives_way_to_the_real_one(
    office, bank, collector, owing
):
    request = write(office, bank)
    early = answer(request, {owing.pk: "1"})
    post(office, early, "05-21")
    assert "before its transfer date" in office.stderr
    assert (balances(office), to_check(collector)) == ((7639, 5463), 1)
    post(office, answer(request, {owing.pk + 1: "1"}))
    office.daily("05-29")
    assert (balances(office), office.books_are_true()) == ((0, 5463), True)
    with pytest.raises(CommandError, match="different result"):
        post(office, early)


def test_an_end_mark_may_be_followed_by_a_line_end(office, bank):
    post(office, answer(write(office, bank), {}) + b"\x1a\r\n")
    assert balances(office) == (0, 0)


def test_an_endless_result_is_refused(office):
    with pytest.raises(CommandError, match="limit of 128 MB"):
        office.command("import_debit_results", "/dev/zero")


@pytest.mark.parametrize("kind", ["debits", "refunds"])
def test_no_file_is_written_after_a_restore(office, bank, kind):
    Pause.objects.create()
    with pytest.raises(CommandError, match="backup was restored"):
        write(office, bank, kind=kind)


def test_no_file_is_handed_out_after_a_restore(office, bank, collector):
    write(office, bank)
    Pause.objects.create()
    assert (
        collector.get(f"/admin/tasks/download-batch/{Batch.objects.get().pk}/").status_code == 302
    )


def test_the_result_of_a_file_that_a_restore_lost_is_recorded(office, bank, collector, owing):
    result = answer(lost(office, bank), {owing.pk: "1"})
    post(office, result)
    assert "not in the database" in office.stderr
    post(office, result)
    assert (balances(office), to_check(collector)) == ((7639, 0), 1)
    assert owing.notices.get().kind == "debit_failed"
    lift()
    (_header, (_number, asked), *_rest) = records = list(
        records_in(write(office, bank, "06-10", "06-01"))
    )
    assert (len(records), int(asked[80:90]), office.books_are_true()) == (4, 7639, True)


def test_a_lost_file_that_is_answered_early_is_not_debited_again(office, bank):
    post(office, answer(lost(office, bank), {}), "05-25")
    lift()
    with pytest.raises(CommandError, match="nothing to put"):
        write(office, bank, "06-01", "05-26")
    office.daily("05-27")
    assert balances(office) == (0, 0)


def test_lost_money_from_an_account_that_we_do_not_know_waits_in_suspense(office, bank):
    post(office, answer(lost(office, bank).replace(b"10000123", b"10000999"), {}))
    waiting = Payment.objects.in_suspense().get()
    assert (waiting.amount, waiting.payer, balances(office)) == (7639, "ﾐﾎﾝ ｲﾁ", (7639, 0))


def test_a_lost_result_that_names_only_failures_needs_its_request(office, bank):
    BankSettings.objects.update(failures_only=True)
    request = lost(office, bank)
    lines = answer(request, {}).splitlines(keepends=True)
    result = b"".join(line for line in lines if not line.startswith(b"2"))
    with pytest.raises(CommandError, match="--request"):
        post(office, result)
    office.load("debit_results", result, "--request", office.file(request), "--on", "2026-05-29")
    assert balances(office) == (0, 0)


def test_without_a_restore_a_result_needs_its_request(office, bank):
    request = lost(office, bank)
    Pause.objects.all().delete()
    with pytest.raises(CommandError, match="made no debit request"):
        post(office, answer(request, {}))


def test_a_cancelled_refund_file_that_was_run_is_not_paid_again(office, bank, collector, owing):
    office.pay("05-20", 8000)
    do(collector, "bank_refund", owing.pk, amount=361, account_type="1", number="123", **MIZUHO)
    write(office, bank, kind="refunds")
    first = Batch.objects.get()
    do(collector, "cancel_batch", first.pk)
    write(office, bank, "05-28", kind="refunds")
    assert refusal(collector, "confirm_refunds", first.pk)
    do(collector, "cancel_batch", Batch.objects.latest("pk").pk)
    do(collector, "confirm_refunds", first.pk)
    assert (owing.refunds.get().status, office.books_are_true()) == ("paid", True)


def test_early_payments_that_staff_reversed_count_when_the_real_result_comes(
    office, bank, collector, today
):
    result = answer(write(office, bank), {})
    post(office, result, "05-21")
    today("05-21")
    for payment in Payment.objects.all():
        do(collector, "reverse_payment", payment.pk)
    for _time in range(2):
        post(office, result)
    assert (balances(office), office.books_are_true()) == ((0, 0), True)


def test_a_file_that_cannot_be_written_names_the_cause(office, bank):
    (full := office.folder / "full.txt").symlink_to("/dev/full")
    days = "2026-05-27", full, "--on", "2026-05-20"
    with pytest.raises(CommandError, match="No space"):
        office.command("write_bank_file", "debits", bank.code, *days)
    assert not Batch.objects.exists()


def test_ctrl_c_before_the_commit_leaves_no_file_to_send(office, bank, monkeypatch):
    monkeypatch.setattr(
        write_bank_file.Command, "_show_unapproved", Mock(side_effect=KeyboardInterrupt)
    )
    days = "2026-05-27", (path := office.folder / "bank.txt"), "--on", "2026-05-20"
    with pytest.raises(KeyboardInterrupt):
        office.command("write_bank_file", "debits", bank.code, *days)
    assert (Batch.objects.exists(), path.exists()) == (False, False)
