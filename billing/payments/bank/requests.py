"""Writing files for the bank."""

from datetime import date
from functools import partial

from django.db import transaction

from billing.books.money import zengin
from billing.books.money.bank_accounts import BankAccount
from billing.books.money.bank_files import CANCELLED, ITEM_COLUMNS, BankSettings, Batch, DebitItem
from billing.books.money.payments import Payment, Refund
from billing.payments.ahead import admit_payments
from billing.payments.bank.due import debits_of
from billing.payments.clearance import PayOut
from billing.payments.our_banks import banks_of, mandates_for
from billing.payments.pooling import apply_credits
from billing.payments.refunds import mark_paid, refund_matter
from billing.receivables.clearance.asking import why_not
from billing.receivables.clearance.facts import Facts
from billing.receivables.clearance.second_person import need_second_person
from contracts.locks import BLOCK_SIZE, lock_all_contracts
from contracts.models import Retailer
from core.added_holidays import bank_calendar
from core.batches import batched
from core.bulk import analyze, check_keys_meanwhile, copy_rows
from core.db import among
from core.pause import refuse_if_paused
from core.problems import Problem, gettext_noop
from core.readers import read_apart

_NOTHING = gettext_noop("There is nothing to put in the file.")


@transaction.atomic
def request_debits(
    retailer: Retailer,
    day: date,
    on: date,
    user_id: int | None = None,
    bank: BankSettings | None = None,
) -> Batch:
    """One bank's file: by default, the main one's."""
    banks = _banks(retailer, day, on)
    return _request_debits([bank or banks[0]], day, on, user_id)[0]


@transaction.atomic
def request_all_debits(
    retailer: Retailer, day: date, on: date, user_id: int | None = None
) -> list[Batch]:
    """A file for each bank that has something to collect, and no file for that day yet."""
    return _request_debits(_banks(retailer, day, on), day, on, user_id)


def _request_debits(
    banks: list[BankSettings], day: date, on: date, user_id: int | None
) -> list[Batch]:
    """Every open bill that is paid by debit, and is owed by that day."""
    that_day = Batch.objects.filter(kind=Batch.Kind.DEBIT, date=day)
    served = set(that_day.exclude(status=Batch.Status.CANCELLED).values_list("bank", flat=True))
    if not (banks := [each for each in banks if each.pk not in served]):
        raise Problem(gettext_noop("There is already a debit file for %(date)s."), date=day)
    admit_payments(on)
    apply_credits(on)
    # A cancelled or lost file holds back no bill, though its money may be waiting for its day.
    coming = Payment.objects.ahead().filter(source=Payment.Source.DEBIT)
    debited = set(coming.values_list("expected_from__contract", flat=True))
    asked = [set(mandates_for(bank).values_list("contract", flat=True)) for bank in banks]
    batches = []
    for bank, contract_ids in zip(banks, asked, strict=True):
        blocks = batched(sorted(contract_ids - debited), BLOCK_SIZE)
        with read_apart(partial(debits_of, day=day, on=on), blocks) as debits, transaction.atomic():
            batch, lines = _begin(Batch.Kind.DEBIT, bank, day, on, user_id), []
            for found in debits:
                copy_rows(DebitItem, ITEM_COLUMNS, [(batch.pk, *item) for item in found.items])
                # Now, while the next block is read, and not all at the commit.
                check_keys_meanwhile()
                lines += found.lines
            if lines:
                batches.append(_finish(batch, bank.sender, lines))
            else:
                transaction.set_rollback(True)
    if not batches:
        raise Problem(_NOTHING)
    if sum(batch.count for batch in batches) >= 1000:
        analyze(DebitItem)
    return batches


@transaction.atomic
def request_refunds(
    retailer: Retailer,
    day: date,
    on: date,
    user_id: int | None = None,
    bank: BankSettings | None = None,
) -> Batch:
    """From the main account, unless another is given."""
    banks = _banks(retailer, day, on)
    bank = bank or banks[0]
    batch = _begin(Batch.Kind.REFUND, bank, day, on, user_id)
    ordered = Refund.objects.filter(
        way=Refund.Way.BANK,
        status=Refund.Status.ORDERED,
        batch=None,
        contract__customer__retailer=retailer,
    )
    now = Facts(ordered.values_list("contract", flat=True), on)
    answers = {refund.pk: why_not(PayOut(refund), on, now) for refund in ordered}
    if answers and all(answers.values()):
        raise Problem(gettext_noop("Every refund is held back. Each one's page says why."))
    cleared = among(pk for pk, problem in answers.items() if problem is None)
    ordered.filter(pk__in=cleared).update(batch=batch, sent_date=on)
    refunds = batch.refunds.order_by("pk")
    unseen = refunds.filter(approved_by=None)
    unseen.update(approved_by=need_second_person(map(refund_matter, unseen)))
    return _finish(
        batch,
        bank.sender,
        [zengin.Line(BankAccount(**r.details), r.amount, r.contract_id) for r in refunds],
    )


@transaction.atomic
def confirm_refunds(batch: Batch) -> list[zengin.Entry]:
    """The bank has made the transfers. Returns any that no waiting refund accounts for."""
    if batch.kind != Batch.Kind.REFUND:
        raise Problem(gettext_noop("A debit file is finished by importing its result."))
    unplaced = []
    if batch.status == Batch.Status.CANCELLED:
        unplaced = _take_back_refunds(batch)
    else:
        _close(batch, Batch.Status.DONE)
    mark_paid(list(batch.refunds.all()), batch.date)
    return unplaced


def _take_back_refunds(batch: Batch) -> list[zengin.Entry]:
    """It was run all the same. Only its bytes still say whose refunds it held."""
    _close(batch, Batch.Status.DONE, was=Batch.Status.CANCELLED)
    ordered = Refund.objects.filter(
        way=Refund.Way.BANK, status=Refund.Status.ORDERED, created_at__lte=batch.created_at
    )
    unplaced = []
    for sent in zengin.transfers_in(bytes(batch.content)):
        same = ordered.filter(
            contract=sent.customer_number, amount=sent.amount, details__number=sent.number
        )
        refund = same.exclude(batch=batch).order_by("pk").first()
        if refund is None:
            unplaced.append(sent)
            continue
        if refund.batch:
            raise Problem(
                gettext_noop("The file for %(date)s pays the same refunds. Cancel that first."),
                date=refund.batch.date,
            )
        same.filter(pk=refund.pk).update(batch=batch, sent_date=batch.written_date)
    Batch.objects.filter(pk=batch.pk).update(oddity=Batch.Oddity.CANCELLED, needs_check=True)
    return unplaced


@transaction.atomic
def cancel(batch: Batch) -> None:
    """For a file that the bank never acted on. Its bills or refunds can go in another."""
    _close(batch, Batch.Status.CANCELLED)
    batch.items.update(result=CANCELLED)
    # If the bank has the file all the same, each refund would be paid twice.
    what = gettext_noop("A refund is taken out of its bank file")
    need_second_person(refund_matter(r)._replace(what=what) for r in batch.refunds.order_by("pk"))
    batch.refunds.update(batch=None, sent_date=None)


def _close(batch: Batch, status: Batch.Status, was: Batch.Status = Batch.Status.LIVE) -> None:
    lock_all_contracts()
    if not Batch.objects.filter(pk=batch.pk, status=was).update(status=status):
        raise Problem(gettext_noop("This has already been decided."))


def _banks(retailer: Retailer, day: date, on: date) -> list[BankSettings]:
    refuse_if_paused()
    lock_all_contracts()
    if day <= on or not bank_calendar().is_open(day):
        raise Problem(gettext_noop("Choose a later day on which the banks are open."))
    if not (banks := list(banks_of(retailer))):
        raise Problem(gettext_noop("Enter this retailer's bank settings in the admin first."))
    return banks


def _begin(kind: str, bank: BankSettings, day: date, on: date, user_id: int | None) -> Batch:
    return bank.batches.create(
        retailer_id=bank.retailer_id, kind=kind, date=day, written_date=on, created_by_id=user_id
    )


def _finish(batch: Batch, sender: zengin.Sender, lines: list[zengin.Line]) -> Batch:
    if not lines:
        raise Problem(_NOTHING)
    batch.content = zengin.write(batch.kind, sender, batch.date, lines)
    batch.count, batch.total = len(lines), sum(line.amount for line in lines)
    batch.save()
    return batch
