"""The editions that this installation holds."""

from collections.abc import Container, Mapping
from datetime import date, datetime
from functools import lru_cache

from django.db import transaction
from django.db.models import ProtectedError

from contracts.models import Confirmation, Contract, Retailer, TermsFile
from contracts.terms.catalogue import Catalogue
from contracts.terms.edition import Edition
from contracts.terms.files import parse_edition
from contracts.terms.plans import Plan
from core.added_holidays import added_holidays
from core.db import fetch, lock
from core.problems import Problem, gettext_noop


class Unconfirmed(Problem):
    pass


def stored_editions() -> Mapping[int, Edition]:
    """By the key of their row. A row never changes, so its text is read only once."""
    rows = fetch("SELECT id, created_at FROM contracts_termsfile ORDER BY name")
    return _editions_in(tuple(rows), added_holidays())


@lru_cache(maxsize=4)
def _editions_in(
    rows: tuple[tuple[int, datetime], ...], holidays: frozenset[date]
) -> Mapping[int, Edition]:
    files = TermsFile.objects.filter(pk__in=list(dict(rows)))
    return {file.pk: file.edition.with_holidays(holidays) for file in files}


def stored_catalogue() -> Catalogue:
    return Catalogue(stored_editions().values())


@transaction.atomic
def store_editions(sources: Mapping[str, str]) -> list[Edition]:
    """Store terms files, given as text by file name, and return those that were new."""
    lock("terms")
    stored = []
    for name, source in sources.items():
        edition = parse_edition(source, name)
        existing = TermsFile.objects.filter(name=edition.id).first()
        if existing and existing.edition.digest == edition.digest:
            continue
        if existing:
            withdraw_edition(existing)
        TermsFile.objects.create(name=edition.id, source=source)
        stored.append(edition)
    stored_catalogue()  # Refuses editions that contradict each other.
    return stored


def withdraw_edition(file: TermsFile) -> None:
    try:
        file.delete()
    except ProtectedError:
        raise Problem(
            gettext_noop(
                "%(edition)s has priced bills, so it cannot change."
                " Give the correction a new id and a higher revision."
            ),
            edition=file.name,
        ) from None


def unconfirmed_editions() -> set[str]:
    """The ids of those that inherit rules which nobody has confirmed. They price no bill."""
    inheriting = {pk: each.id for pk, each in stored_editions().items() if each.extends}
    confirmed = Confirmation.objects.values_list("pk", flat=True) if inheriting else ()
    return {inheriting[pk] for pk in inheriting.keys() - set(confirmed)}


def check_is_confirmed(edition: Edition, unconfirmed: Container[str]) -> None:
    if edition.id in unconfirmed:
        raise Unconfirmed(
            gettext_noop("Nobody has confirmed the standard rules that %(edition)s inherits."),
            edition=edition.id,
        )


def confirm_edition(edition: Edition, user_id: int | None) -> None:
    if edition.extends:
        file = TermsFile.objects.get(name=edition.id)
        Confirmation.objects.get_or_create(terms=file, defaults={"by_id": user_id})
        retailer_of(edition)


def retailer_of(edition: Edition) -> Retailer:
    """A retailer's record is made when one of its plans is first used."""
    publisher = edition.retailer
    return Retailer.objects.get_or_create(code=publisher.code, defaults={"name": publisher.name})[0]


def terms_of(contract: Contract, on: date) -> Edition:
    return stored_catalogue().in_force(contract.plan, on)


def plans_in_use() -> dict[str, str]:
    """By code, with their names: those of the companies that are here, or all while none is."""
    catalogue, here = stored_catalogue(), set(Retailer.objects.values_list("code", flat=True))
    codes = [each for each in catalogue.plan_codes if catalogue.newest(each).retailer.code in here]
    return {code: catalogue.plan(code).name for code in codes or catalogue.plan_codes}


def plans_of(retailer: Retailer) -> dict[str, Plan]:
    catalogue = stored_catalogue()
    own = (c for c in catalogue.plan_codes if catalogue.newest(c).retailer.code == retailer.code)
    return {code: catalogue.plan(code) for code in own}
