"""Who held which contract when, and so whose each paper is.

It is kept apart from the product's own record of holders, which is what it is there to check.
"""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from billing.books.bills import Bill
from billing.books.money.payments import Payment
from billing.books.sundries.models import SundryCharge
from billing.notices.models import Notice
from contracts.models import Contract
from contracts.models.requests import Kind, Request
from safety.works.models import Job


@dataclass(unsafe_hash=True)
class Person:
    name: str
    # Empty for someone who is told everything on paper.
    email: str = field(compare=False)
    session: str = field(default="", compare=False, repr=False)
    user_id: int = field(default=0, compare=False, repr=False)

    def __str__(self):
        return self.name


class Tenure(NamedTuple):
    person: Person
    since_date: date


class Paper(NamedTuple):
    """A payment that is given to another contract is a new paper."""

    model: type
    pk: int
    contract_id: int | None


class Register:
    def __init__(self):
        self.people = {}
        self.tenures = {}
        # More than one only where a paper's own dates leave it open which of them it is.
        self.owners = {}
        self.unchecked = {}
        # Whose account or card each debit and charge came from, by the payment's reference.
        self.payers = {}
        # Who asked for each job of gas works.
        self.applicants = {}
        # Who was given each credit. What no bill has room for becomes a payment, however late.
        self.credited = {}
        # Who has agreed to pay between tenants, by their customer's key.
        self.landlords = {}

    def newcomer(self, *, by_mail=True):
        number = len(self.people) + 1
        person = Person(f"見本 {number:03}号", f"sample{number:03}@example.com" * by_mail)
        self.people[person.name] = person
        return person

    def hand_over(self, contract_id, person, on):
        if earlier := self.tenures.get(contract_id):
            # The name change itself bills the leaver for what is left of their own charges.
            last = Bill.objects.filter(contract=contract_id, gas=False).exclude(sundries="")
            for pk in last.values_list("pk", flat=True):
                self.owners.setdefault(Paper(Bill, pk, contract_id), [earlier[-1].person])
        self.tenures.setdefault(contract_id, []).append(Tenure(person, on))
        self.unchecked |= {paper: None for paper in self.owners if paper.contract_id == contract_id}

    def tenures_of(self, contract_id):
        """A landlord's contract is the only kind that is made with nobody asking."""
        if contract_id not in self.tenures:
            for vacancy in Contract.objects.filter(pk=contract_id, is_vacancy=True):
                landlord = self.landlords[vacancy.premises.landlords.latest("pk").customer_id]
                self.hand_over(contract_id, landlord, vacancy.start_date)
        return self.tenures.get(contract_id, [])

    def holders(self, contract_id):
        return [tenure.person for tenure in self.tenures_of(contract_id)]

    def holder(self, contract_id):
        return self.holders(contract_id)[-1]

    def holders_since(self, contract_id, day):
        """The day of a name change is still the earlier holder's."""
        changes = sum(tenure.since_date < day for tenure in self.tenures_of(contract_id)[1:])
        return self.holders(contract_id)[changes:]

    def note_papers(self):
        """Call it before a contract changes hands, and after each step."""
        for job in Job.objects.exclude(contract=None).exclude(pk__in=self.applicants):
            self.applicants[job.pk] = self.holder(job.contract_id)
        for credit in SundryCharge.objects.filter(amount__lt=0).exclude(pk__in=self.credited):
            # One that is given on an issued bill is that bill's holder's.
            day = credit.date if credit.is_allowance else date.max
            self.credited[credit.pk] = self.holders_since(credit.contract_id, day)[0]
        for model, owners_of in (
            (Bill, self._of_bill),
            (Payment, self._of_payment),
            (Request, self._of_request),
            (Notice, self._of_notice),
        ):
            keys = model.objects.order_by("pk").values_list("pk", "contract")
            new = [pk for pk, contract_id in keys if (model, pk, contract_id) not in self.owners]
            for record in model.objects.filter(pk__in=new).order_by("pk"):
                paper = Paper(model, record.pk, record.contract_id)
                self.owners[paper], self.unchecked[paper] = owners_of(record), None

    def _of_bill(self, bill):
        if bill.gas:
            return self.holders_since(bill.contract_id, bill.end_date)[:1]
        if bill.replaces_id:
            # A debt that was brought in stays its first holder's when it is corrected.
            return self.owners[Paper(Bill, bill.replaces_id, bill.contract_id)]
        return [self.holder(bill.contract_id)]

    def _of_payment(self, payment):
        if payment.contract_id is None:
            return []
        if payment.source == Payment.Source.CREDIT:
            return [self.credited[int(payment.reference.partition("-")[0])]]
        payer = self.payers.get((payment.contract_id, payment.source, payment.date))
        payer = self.payers.get(payment.reference, payer)
        if payer in self.holders(payment.contract_id):
            return [payer]
        return self.holders_since(payment.contract_id, payment.date)

    def _of_notice(self, notice):
        if notice.contract_id is None:
            return [self.people[notice.addressee["name"]]]
        if notice.request:
            return self.owners[Paper(Request, notice.request_id, notice.request.contract_id)]
        if notice.path.startswith("/works/"):
            return [self.applicants[int(notice.path.split("/")[2])]]
        # A return invoice is for whoever was sent the invoice.
        if notice.kind == Notice.Kind.RETURN and notice.path.startswith("/bills/"):
            bill = Bill.objects.numbered(notice.path.split("/")[2]).get()
            return self.owners[Paper(Bill, bill.pk, bill.contract_id)]
        # Each holder is told of the correction of their own bills.
        if notice.kind == Notice.Kind.CORRECTED:
            bills = Bill.objects.filter(contract=notice.contract_id, holder=notice.holder_id)
            return self._of_bill(bills.filter(gas=True).earliest("pk"))
        # The answer to a debit or a charge can come after its payer has passed the contract on.
        if notice.kind in (Notice.Kind.DEBIT_FAILED, Notice.Kind.CARD_FAILED):
            return self.holders(notice.contract_id)
        return [self.holder(notice.contract_id)]

    def _of_request(self, request):
        if request.kind == Kind.START:
            return [self.people[request.name]]
        return [self.holder(request.contract_id)]
