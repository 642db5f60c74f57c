"""What each notice says. Mail, paper and the portal all use these words."""

from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from billing.books.money.bank_files import failure_of
from billing.books.money.card_charges import DECLINES
from billing.documents.slips import open_slips
from billing.notices.models import Notice
from billing.notices.paper import Addressee, letter_to_addressee, letter_to_holder, letters_pdf
from billing.payments.ways_in_words import how_to_pay
from billing.prices.announcements.words import announced_words
from billing.receivables.cases import Case
from billing.receivables.deadlines import deadline_of
from contracts.editions import stored_catalogue
from contracts.terms.catalogue import Catalogue
from contracts.terms.edition import Edition
from core import wording
from core.languages import in_this_language


def shown(notices: QuerySet[Notice]) -> QuerySet[Notice]:
    retailer = "contract__customer__retailer"
    return notices.select_related(
        *("case", "announcement", "contract__premises", f"{retailer}__stores"),
        *("retailer", "message", "holder__customer__retailer", "holder__contract__premises"),
    ).prefetch_related(f"{retailer}__banks")


def paragraphs(notice: Notice, catalogue: Catalogue) -> list[str]:
    ways = how_to_pay(notice.about.customer.retailer) if notice.is_a_demand else []
    return [*_own_words(notice, catalogue), *ways]


def _own_words(notice: Notice, catalogue: Catalogue) -> list[str]:
    if notice.words:
        return in_this_language(notice.words)[1:]
    values = {"amount": wording.yen(notice.amount)}
    if notice.announcement:
        return list(announced_words(notice))
    match notice.kind:
        case Notice.Kind.REMINDER:
            return [
                _("We have not received %(amount)s that is past its due date. Please pay it soon.")
                % values,
                *_other_contract(notice),
                *_deadline(notice),
                _courtesy(),
            ]
        case Notice.Kind.DEBIT_FAILED:
            return [
                _("We could not debit %(amount)s from your account.") % values,
                failure_of(notice.detail),
            ]
        case Notice.Kind.CARD_FAILED:
            reason = str(DECLINES.get(notice.detail, DECLINES[""]))
            return [
                _("We could not charge %(amount)s to your card.") % values,
                reason,
            ]
        case Notice.Kind.DEPOSIT_REQUEST:
            return [_("Under the terms, we ask you to pay %(amount)s as a deposit.") % values]
        case Notice.Kind.DEPOSIT_APPLIED:
            return [_("We have applied %(amount)s of your deposit to overdue bills.") % values]
        case Notice.Kind.DEPOSIT_RETURNED:
            return [
                _("We are returning your deposit of %(amount)s, less any unpaid bills.") % values
            ]
    return _warning(notice, catalogue)


def _courtesy() -> str:
    return _("If paying is hard, please talk to us. If you have just paid, please excuse this.")


def _other_contract(notice: Notice) -> list[str]:
    case = notice.case
    if case is None or case.debtor_id == case.contract_id:
        return []
    return [
        _("This is about your contract at %(address)s.") % {"address": case.debtor.premises.address}
    ]


def _deadline(notice: Notice) -> list[str]:
    if not (notice.case and (day := deadline_of(notice))):
        return []
    if notice.case.remedy == Case.Remedy.STOP:
        words = _(
            "Please pay by %(date)s. Otherwise we may give notice to stop gas at %(address)s."
        )
    else:
        words = _(
            "Please pay by %(date)s. Otherwise we may give notice"
            " to end your contract at %(address)s."
        )
    return [words % {"date": wording.long_date(day), "address": notice.about.premises.address}]


def _warning(notice: Notice, catalogue: Catalogue) -> list[str]:
    case = notice.case
    assert case
    assert notice.action_date
    values = {"date": wording.long_date(notice.action_date), "ground": case.get_ground_display()}
    if case.remedy == Case.Remedy.STOP:
        warning = _("Unless it is put right, we may stop your gas from %(date)s: %(ground)s.")
    else:
        warning = _("Unless it is put right, we may end your contract from %(date)s: %(ground)s.")
    said = [warning % values]
    if case.note:
        said.append(case.note)
    if notice.amount:
        said.append(_("The overdue amount is %(amount)s.") % {"amount": wording.yen(notice.amount)})
    is_debt = case.ground in Case.DEBT_GROUNDS
    if is_debt and _has_charges(notice):
        said.append(
            _(
                "Charges other than gas, such as leases and appliances, are no ground for this."
                " It is enough to pay the rest, and what you pay goes to the gas first."
            )
        )
    said += _other_contract(notice) * is_debt
    if clause := _clause_of(case, catalogue.in_force(notice.about.plan, notice.date)):
        said.append(wording.clause(clause))
    return said + [_courtesy()] * is_debt


def _has_charges(notice: Notice) -> bool:
    bills = notice.about.bills.filter(due_date__lt=notice.date).exclude(sundries="")
    return any(line.amount > 0 for bill in bills for line in bill.sundry_lines)


def _clause_of(case: Case, edition: Edition) -> str | None:
    if case.ground in Case.DEBT_GROUNDS:
        return edition.non_payment.clause
    cite = edition.disclosure
    return cite.stop_clause if case.remedy == Case.Remedy.STOP else cite.unremedied_clause


def notices_pdf(notices: Iterable[Notice]) -> bytes:
    """Each demand is followed by its slips, which stores take from today."""
    catalogue, letters = stored_catalogue(), []
    for notice in notices:
        enclosed = [_("Your contract documents are enclosed. Please read and keep them.")]
        letter = _letter(notice, paragraphs(notice, catalogue) + enclosed * bool(notice.enclosures))
        letter["enclosures"] = notice.enclosures or []
        if notice.is_a_demand and notice.holder.is_present:
            debtor_id = notice.case.debtor_id if notice.case else notice.about.pk
            letter["slips"] = open_slips(debtor_id, timezone.localdate())
        letters.append(letter)
    return letters_pdf(letters)


def _letter(notice: Notice, words: list[str]) -> dict[str, Any]:
    if not (notice.addressee and notice.retailer):
        return letter_to_holder(notice.holder, notice.title, notice.date, words)
    to = Addressee(notice.retailer, **notice.addressee)
    facts = []
    if notice.request:
        facts.append((_("Request number"), notice.request.number))
    elif notice.contract:
        facts.append((_("Supply point number"), notice.contract.premises.supply_point))
    return letter_to_addressee(to, notice.title, notice.date, words, facts)
