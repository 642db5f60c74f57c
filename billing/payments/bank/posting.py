"""What a bank's codes do to the books, the mandates and the customers."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from django.db.models import QuerySet

from billing.books.money.bank_files import Batch
from billing.books.money.payments import Method, Payment
from billing.books.money.zengin import COLLECTED
from billing.notices.giving import give_notices
from billing.notices.models import Notice
from billing.payments.bank.asked import Asked
from billing.payments.debit_answers import answer_debits, debit_reference
from billing.payments.methods import retire
from billing.payments.recording import admit, record, reverse
from billing.receivables.clearance.facts import Facts
from billing.receivables.inheritance import tell_of_balance
from contracts.locks import BLOCK_SIZE, lock_contracts
from core.batches import batched
from core.bulk import execute_meanwhile, unsaved
from core.db import among, array
from core.meanwhile import writing_meanwhile

# No such account, stopped by its holder, no mandate: asking again would fail again.
_ENDS_THE_MANDATE = {"2", "3", "4"}
_NEVER_MEANT = Batch.Oddity.CANCELLED, Batch.Oddity.TWICE
_ANSWER = "UPDATE billing_debititem SET result = %s WHERE id = ANY(%s::bigint[])"


def post(batch: Batch, asked: Sequence[Asked], codes: dict[int, str], on: date) -> None:
    if batch.oddity in _NEVER_MEANT:
        # The customer was not to be debited then, so a failure is not held against them.
        asked = [each for each in asked if codes[each.contract_id] == COLLECTED]
    with writing_meanwhile():
        for block in batched(asked, BLOCK_SIZE):
            lock_contracts(each.contract_id for each in block)
            _post(batch, block, codes, on)


def amend(batch: Batch, asked: Sequence[Asked], codes: dict[int, str], on: date) -> None:
    """Puts the real result in place of one that came before its day."""
    for block in batched(asked, BLOCK_SIZE):
        lock_contracts(each.contract_id for each in block)
        by_reference = {debit_reference(batch.pk, each.contract_id): each for each in block}
        found = Payment.objects.filter(
            source=Payment.Source.DEBIT, reference__in=by_reference, split_from=None
        )
        paid = {payment.reference: payment for payment in found}
        changed = {
            reference: each
            for reference, each in by_reference.items()
            if (reference in paid) != (codes[each.contract_id] == COLLECTED)
        }
        for reference in changed:
            if reference in paid and not paid[reference].reversed_date:
                reverse(paid[reference], on)
        _post(batch, list(changed.values()), codes, on)
        confirmed = withdrawn(batch).filter(reference__in=by_reference.keys() - changed.keys())
        if payments := list(confirmed.select_related("expected_from")):
            Payment.objects.filter(pk__in=among(p.pk for p in payments)).update(reversed_date=None)
            for payment in payments:
                payment.reversed_date = None
            answer_debits(payments, COLLECTED)
            admit(payments, on)


def withdrawn(batch: Batch) -> QuerySet[Payment]:
    """Those of an early result that staff reversed before their day. None was in the ledger."""
    return Payment.objects.filter(
        source=Payment.Source.DEBIT,
        contract=None,
        is_ahead=True,
        reversed_date__isnull=False,
        reference__startswith=f"{batch.pk}-",
    )


def _post(batch: Batch, asked: Sequence[Asked], codes: dict[int, str], on: date) -> None:
    by_code: dict[str, list[Asked]] = defaultdict(list)
    for each in asked:
        by_code[codes[each.contract_id]].append(each)
    failures = []
    # Money first: while a failed bill is still out, no other contract's debit is taken for it.
    for code, answered in sorted(by_code.items(), key=lambda item: item[0] != COLLECTED):
        items = array(pk for each in answered for pk in each.item_ids)
        # Until its money counts, a bill stays with the bank, and is neither chased nor asked again.
        if code != COLLECTED or batch.date <= on:
            execute_meanwhile(_ANSWER, [code, items])
        mandates = Method.objects.filter(pk__in=among(each.method_id for each in answered))
        if code == COLLECTED:
            record([_payment(batch, each) for each in answered], on)
            mandates.exclude(novelty=0).update(novelty=0)
            continue
        if code in _ENDS_THE_MANDATE:
            retire(mandates, on)
        failures += [each for each in answered if each.method_id]
    _tell_of_failures(failures, codes, on)


def _tell_of_failures(failures: Sequence[Asked], codes: dict[int, str], on: date) -> None:
    """Not to someone who has since paid. A new holder hears only that the debt is theirs to pay."""
    now, notices = Facts((each.contract_id for each in failures), on), []
    for each in failures:
        unpaid = sum(bill.owed.amount for bill in now.open_bills[each.contract_id])
        if unpaid and each.holder_id in now.present_holders:
            facts = {"amount": min(each.amount, unpaid), "detail": codes[each.contract_id]}
            notices.append(
                Notice(contract_id=each.contract_id, kind=Notice.Kind.DEBIT_FAILED, **facts)
            )
        elif unpaid:
            tell_of_balance(each.contract_id, on)
    give_notices(notices, on)


def _payment(batch: Batch, asked: Asked) -> Payment:
    return unsaved(
        Payment,
        retailer_id=batch.retailer_id,
        contract_id=asked.contract_id if asked.method_id else None,
        source=Payment.Source.DEBIT.value,
        reference=debit_reference(batch.pk, asked.contract_id),
        date=batch.date,
        counted_date=batch.date,
        amount=asked.amount,
        payer=asked.payer,
        excused=asked.excused,
        holder_id=asked.holder_id,
        last_sequence=asked.last_sequence,
    )
