"""What the audit can find, most serious first, and what staff do about each."""

from enum import Enum
from typing import Self

from django.utils.translation import gettext

from core.problems import gettext_noop as _


class Check(str, Enum):  # noqa: UP042
    """A member is its slug. Findings store it, and scripts read it: add, never rename."""

    _title: str
    _next_step: str

    def __new__(cls, slug: str, title: str = "", next_step: str = "") -> Self:
        member = str.__new__(cls, slug)
        member._value_, member._title, member._next_step = slug, title, next_step
        return member

    def __str__(self) -> str:
        return str(self.value)

    @property
    def label(self) -> str:
        return gettext(self._title)

    @property
    def next_step(self) -> str:
        return gettext(self._next_step)

    STOPPED_WITHOUT_DEBT = (
        "stopped_without_debt",
        _("Stopped with nothing due"),
        _("Order resumption today."),
    )
    RESUMPTION_WAITING = (
        "resumption_waiting",
        _("A resumption has not been done"),
        _("Send someone to resume supply, and record it."),
    )
    STOP_WITHOUT_CASE = (
        "stop_without_case",
        _("Supply is off with no approved case"),
        _("Find out who stopped it and why. Resume supply unless there is a ground."),
    )
    STOP_WITHOUT_NOTICE = (
        "stop_without_notice",
        _("Stopped or approved without both notices in time"),
        _("Withdraw the case, or resume supply. Any new case needs new notices."),
    )
    STOP_WITHOUT_GROUND = (
        "stop_without_ground",
        _("A stop or termination has no ground"),
        _("Withdraw the case, tell the customer, and restore their supply."),
    )
    MONEY_IN_HAND = (
        "money_in_hand",
        _("Warned or stopped while we hold enough of their money"),
        _("Apply that money to the debt, or withdraw the case."),
    )
    WRONG_METHOD = (
        "wrong_method",
        _("Money moved through an account or card that was not theirs to use"),
        _("End the method, and settle with its owner by a refund or a new payment."),
    )
    FORMER_HOLDER = (
        "former_holder",
        _("Something of an earlier holder's still applies"),
        _("End it. Arrange it afresh with the present holder if it is needed."),
    )
    WRONG_HOLDER = (
        "wrong_holder",
        _("A bill is addressed to the wrong holder"),
        _("Issue the bill again, so that it goes to the holder of its period."),
    )
    MISDIRECTED_POST = (
        "misdirected_post",
        _("Post goes to a forwarding address"),
        _("Ask the customer where post should go, and correct the address."),
    )
    LATE_AMOUNT_UNFOUNDED = (
        "late_amount_unfounded",
        _("A late amount does not follow from the bill's dates"),
        _("Treat the payment's delay as ours, which gives the amount back."),
    )
    EARLY_DEMAND = (
        "early_demand",
        _("A demand went before its time"),
        _("Withdraw the case, and tell the customer the right date."),
    )
    WRONG_DEMAND = (
        "wrong_demand",
        _("A demand differs from what is owed"),
        _("Withdraw the case. The day's work then writes a new demand for what is owed."),
    )
    DEMAND_NOT_COLLECTED = (
        "demand_not_collected",
        _("A demand for a bill that we never tried to collect"),
        _("Withdraw the case, and collect the bill by debit or card."),
    )
    GAS_BILLED_TWICE = (
        "gas_billed_twice",
        _("More gas was billed than was metered"),
        _("Compare the readings with the bills, and issue the wrong bill again."),
    )
    UNBILLED_GAS = (
        "unbilled_gas",
        _("Gas was metered and not billed"),
        _("Check the readings and bill the contract. If supply is stopped, have the meter seen."),
    )
    TAKEN_TWICE = (
        "taken_twice",
        _("A deposit and a debit both paid one bill"),
        _("Refund the credit."),
    )
    REFUND_UNCOVERED = (
        "refund_uncovered",
        _("A refund is no longer covered by payments"),
        _("Tell the customer, and agree a date for its return. Waive any late amount."),
    )
    WRITE_OFF_BESIDE_CREDIT = (
        "write_off_beside_credit",
        _("A write-off stands beside a credit"),
        _("Give the money to the contract that was written off, or reverse the write-off."),
    )
    FEE_UNFOUNDED = (
        "fee_unfounded",
        _("A fee has no ground"),
        _("Unless the debt was paid at the agency's bank, write the fee off or give it back."),
    )
    DEPOSIT_UNFOUNDED = (
        "deposit_unfounded",
        _("A deposit has no ground"),
        _("Return the deposit."),
    )
    CREDIT_ELSEWHERE = (
        "credit_elsewhere",
        _("Overdue, while their money is on another contract"),
        _("Ask the customer, and move the money to the overdue contract."),
    )
    NOT_COLLECTED = (
        "not_collected",
        _("A bill was never debited or charged"),
        _("Write the debit file, or check the card settings. Or end the method and send a slip."),
    )
    NOT_BEING_BILLED = (
        "not_being_billed",
        _("A contract is not being read or billed"),
        _("Have the meter read, and bill the contract."),
    )
    FAR_START = (
        "far_start",
        _("A contract starts over half a year ahead"),
        _("Check the first day, and correct it if it was mistyped."),
    )
    NOT_TOLD = (
        "not_told",
        _("A change or an ending came before its notice"),
        _("Send or post the waiting notices today, and put right what the delay has cost."),
    )
    LETTER_WAITING = (
        "letter_waiting",
        _("A bill or demand has not reached the customer"),
        _("See why mail waits in the outbox, or download the bills to post."),
    )
    REFUND_WAITING = (
        "refund_waiting",
        _("A refund is waiting"),
        _("Send it, or cancel it and ask the customer where the money should go."),
    )
    CREDIT_WAITING = (
        "credit_waiting",
        _("Credit is left on an ended contract"),
        _("Ask the customer where the money should go, and refund it."),
    )
    DEPOSIT_WAITING = (
        "deposit_waiting",
        _("A deposit should have gone back"),
        _("Return the deposit."),
    )
    REQUEST_WAITING = (
        "request_waiting",
        _("An accepted request is long past its day"),
        _("Complete the request, move its day or withdraw it."),
    )
    BANK_FILE_WAITING = (
        "bank_file_waiting",
        _("A bank file is long past its day"),
        _("Get the result from the bank, or cancel the file if it was never sent."),
    )


RANKS = {check: rank for rank, check in enumerate(Check)}


def check_choices() -> list[tuple[str, str]]:
    return [(check.value, check.label) for check in Check]
