"""Payments for a case to build on."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from conformance.cases.case import Case
from conformance.scenarios.builders.samples import Sample
from conformance.spec import clock, money
from conformance.spec.payment import Payment, Transaction
from generators import camt087
from generators.identifiers import twin_uetrs

USUAL_AMOUNT = Decimal("1250.50")


def transaction(
    case: Case, amount: Decimal = USUAL_AMOUNT, end_to_end_id: str = "", *, accepted: bool = True
) -> Transaction:
    uetr = case.fresh.uetr(case.rng)
    return Transaction(end_to_end_id or f"INV-{int(uetr[:8], 16)}", uetr, amount, accepted)


def pay(
    case: Case,
    transactions: Sequence[Transaction] = (),
    message: str = "",
    sender: str | None = None,
    receiver: str | None = None,
    **marks: bool,
) -> Payment:
    """Settle a payment, by default of one transaction from the world's first bank to its second."""
    sender, receiver = sender or case.parties.bank(0), receiver or case.parties.bank(1)
    payment = Payment(
        message or case.usual_payment,
        case.message_id(sender),
        sender,
        receiver,
        tuple(transactions or [transaction(case)]),
        **marks,
    )
    case.settle(payment)
    return payment


def twin_transactions(case: Case) -> list[Transaction]:
    """Their UETRs differ from the first's in one character."""
    first = transaction(case)
    return [first, *(replace(first, uetr=twin) for twin in twin_uetrs(first.uetr)[:2])]


def give_back(case: Case, payment: Payment, *transactions: Transaction) -> Payment:
    return pay(case, transactions or payment.accepted, "pacs.004", payment.receiver, payment.sender)


def request_about(case: Case, payment: Payment, place: int = 0) -> Sample:
    """A camt.087 about one transaction of a payment."""
    one, settled = payment.transactions[place], case.model.payments.get(payment.msg_id)
    subject = camt087.Subject(
        payment.message,
        payment.msg_id,
        payment.sender,
        payment.receiver,
        one.end_to_end_id,
        one.uetr,
        money.spell(one.amount),
        str(clock.kyiv_date(settled.at if settled else case.now)),
    )
    return Sample(
        "camt.087", payment.sender, camt087.about(subject, case.message_id(payment.sender), case.a_while_ago())
    )
