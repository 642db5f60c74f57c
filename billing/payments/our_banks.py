"""The banks and collecting agents that a retailer sends files to, and whose accounts each takes."""

from collections.abc import Iterable

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from billing.books.money.bank_accounts import BankAccount, named_bank
from billing.books.money.bank_files import BankSettings, main_bank
from billing.books.money.payments import Method
from billing.receivables.clearance.second_person import Matter, need_second_person
from contracts.locks import lock_all_contracts
from contracts.models import Retailer
from core.problems import Problem, gettext_noop
from core.text import fold


def banks_of(retailer: Retailer | int) -> QuerySet[BankSettings]:
    """Those in use. The first is the main one."""
    return BankSettings.objects.filter(retailer=retailer, is_closed=False).order_by(
        "-is_main", "pk"
    )


def main_account(retailer: Retailer) -> BankAccount | None:
    """Customers are told to transfer to it, and refunds are paid from it."""
    main = main_bank(retailer)
    return main.sender.account if main else None


def choose_bank(among: Iterable[BankSettings], text: str) -> BankSettings:
    """By the bank's code, the sender's code, or both."""
    banks = list(among)
    found = [each for each in banks if fold(text) in (each.label, *each.label.split("-"))]
    if len(found) != 1:
        raise Problem(
            gettext_noop("“%(cell)s” is not known here. Use one of: %(options)s."),
            cell=text,
            options=", ".join(each.label for each in banks),
        )
    return found[0]


@transaction.atomic
def save_bank(bank: BankSettings) -> None:
    lock_all_contracts()
    if any(each.label == bank.label for each in BankSettings.objects.exclude(pk=bank.pk)):
        raise Problem(gettext_noop("That sender's code is already entered for this bank."))
    others = banks_of(bank.retailer_id).exclude(pk=bank.pk)
    for other in () if bank.is_closed else others:
        if set(bank.banks) & set(other.banks) or not (bank.banks or other.banks):
            raise Problem(
                gettext_noop(
                    "Some of these accounts already go in the file for %(bank)s."
                    " Give each its own list of banks. Only one list may be empty."
                ),
                bank=other,
            )
    stored = BankSettings.objects.filter(pk=bank.pk).first()
    if stored is None or _routing(stored) != _routing(bank):
        both = {
            gettext_noop("Our account until now"): stored,
            gettext_noop("Our own account"): bank,
        }
        need_second_person(
            Matter(what, retailer_id=each.retailer_id, account=each.account, note=each.sender_code)
            for what, each in both.items()
            if each
        )
    if bank.is_main:
        others.filter(is_main=True).update(is_main=False)
    bank.save()


def _routing(bank: BankSettings) -> dict[str, object]:
    """What decides where money goes, unlike the layout of the files."""
    return {
        name: getattr(bank, name) for name in "account sender_code banks is_main is_closed".split()
    }


def accepted_banks(retailer: Retailer | int) -> list[str] | None:
    """当社が指定した金融機関. None where any bank will do."""
    lists = [each.banks for each in banks_of(retailer)]
    return sorted(code for each in lists for code in each) if lists and all(lists) else None


def in_words(codes: Iterable[str]) -> str:
    return "、".join(named_bank(code).name for code in codes)


def check_accepted(account: BankAccount, accepted: list[str] | None) -> None:
    if accepted is not None and account.bank not in accepted:
        raise Problem(
            gettext_noop("We cannot debit an account at %(bank)s. We accept these: %(banks)s."),
            bank=account.bank_named.name,
            banks=in_words(accepted),
        )


def accepted_in_words(retailer: Retailer) -> str:
    accepted = accepted_banks(retailer)
    return _("We accept these: %(banks)s.") % {"banks": in_words(accepted)} if accepted else ""


def mandates_for(bank: BankSettings) -> QuerySet[Method]:
    if bank.banks:
        return _mandates(bank.retailer_id).filter(_at(bank.banks))
    taken = [code for each in banks_of(bank.retailer_id) for code in each.banks]
    return _mandates(bank.retailer_id).exclude(_at(taken))


def uncovered_notes(retailer: Retailer) -> list[str]:
    """Nothing would ever be collected from these."""
    accepted = accepted_banks(retailer)
    count = _mandates(retailer.pk).exclude(_at(accepted)).count() if accepted else 0
    words = _(
        "Direct debits at banks that no file covers: %(count)s."
        " Add their banks to a list, or end them."
    )
    return [words % {"count": count}] if count else []


def _mandates(retailer_id: int) -> QuerySet[Method]:
    return Method.objects.filter(
        kind=Method.Kind.DEBIT,
        status=Method.Status.ACTIVE,
        contract__customer__retailer=retailer_id,
    )


def _at(codes: list[str]) -> Q:
    return Q(details__bank__in=codes)
