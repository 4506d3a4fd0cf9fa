"""Payments for a case to build on."""

from collections.abc import Sequence
from decimal import Decimal

from conformance.spec import clock, money
from conformance.spec.payment import Payment, Transaction
from conformance.suite.hub.letters import Letter
from conformance.suite.stage import Stage
from generators import camt087

USUAL_AMOUNT = Decimal("1250.50")


def transaction(
    stage: Stage, amount: Decimal = USUAL_AMOUNT, end_to_end_id: str = "", *, accepted: bool = True
) -> Transaction:
    uetr = stage.mint.uetr(stage.rng)
    return Transaction(end_to_end_id or f"INV-{int(uetr[:8], 16)}", uetr, amount, accepted)


def pay(
    stage: Stage,
    transactions: Sequence[Transaction] = (),
    message: str = "pacs.008",
    sender: str | None = None,
    receiver: str | None = None,
    **marks: bool,
) -> Payment:
    """Settle a payment, by default of one transaction from the world's first bank to its second."""
    sender, receiver = sender or stage.cast.bank(0), receiver or stage.cast.bank(1)
    payment = Payment(
        message, stage.message_id(sender), sender, receiver, tuple(transactions or [transaction(stage)]), **marks
    )
    stage.settle(payment)
    return payment


def give_back(stage: Stage, payment: Payment, *transactions: Transaction) -> Payment:
    return pay(stage, transactions or payment.accepted, "pacs.004", payment.receiver, payment.sender)


def request_about(stage: Stage, payment: Payment, place: int = 0) -> Letter:
    """A camt.087 about one transaction of a payment."""
    one = payment.transactions[place]
    subject = camt087.Subject(
        payment.message,
        payment.msg_id,
        payment.sender,
        payment.receiver,
        one.end_to_end_id,
        one.uetr,
        money.spell(one.amount),
        str(clock.kyiv_date(stage.now)),
    )
    return Letter(
        "camt.087", payment.sender, camt087.about(subject, stage.message_id(payment.sender), stage.a_while_ago())
    )
