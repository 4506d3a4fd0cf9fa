"""A payment as a settled fact. The NBU texts at hand do not describe the messages that carry it."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from conformance.spec import money
from conformance.spec.messages import ISO
from conformance.tables import Table

MESSAGES = ("pacs.008", "pacs.009", "pacs.004", "pacs.010", "camt.050")
NAMESPACES = {
    name[:8]: ISO + name
    for name in (
        "pacs.008.001.08",
        "pacs.009.001.08",
        "pacs.004.001.09",
        "pacs.010.001.03",
        "camt.050.001.07",
        "pacs.002.001.10",
    )
}
_MESSAGE_ID = re.compile(r"[0-9]{32}")
_UETR = re.compile(r"[a-f0-9]{8}-[a-f0-9]{4}-4[a-f0-9]{3}-[89ab][a-f0-9]{3}-[a-f0-9]{12}")
_END_TO_END = re.compile("[^\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]{1,35}")


@dataclass(frozen=True)
class Transaction:
    end_to_end_id: str
    uetr: str
    amount: Decimal
    accepted: bool = True


@dataclass(frozen=True)
class Payment:
    """Money goes from sender to receiver, but for pacs.010, which debits the receiver."""

    message: str
    msg_id: str
    sender: str
    receiver: str
    transactions: tuple[Transaction, ...]
    instant: bool = False
    dvp: bool = False
    to_instant: bool | None = None

    @property
    def accepted(self) -> tuple[Transaction, ...]:
        return tuple(transaction for transaction in self.transactions if transaction.accepted)

    def to_json(self) -> dict[str, Any]:
        fields = vars(self) | {
            "transactions": [vars(each) | {"amount": money.spell(each.amount)} for each in self.transactions]
        }
        if self.to_instant is None:
            del fields["to_instant"]
        return fields


def read_payment(table: Table) -> Payment:
    message = table.choice("message", MESSAGES)
    return Payment(
        message=message,
        msg_id=table.matching("msg_id", _MESSAGE_ID, "32 digits"),
        sender=table.code("sender"),
        receiver=table.code("receiver"),
        transactions=tuple(_transaction(row) for row in table.tables("transactions")),
        instant=table.get("instant", bool, False),
        dvp=table.get("dvp", bool, False),
        to_instant=table.get("to_instant", bool) if message == "camt.050" else None,
    )


def _transaction(row: Table) -> Transaction:
    amount = row.amount("amount")
    if amount <= 0:
        row.fail("amount", f"must be above zero, not {amount}")
    return Transaction(
        end_to_end_id=row.matching("end_to_end_id", _END_TO_END, "1 to 35 characters that XML allows"),
        uetr=row.matching("uetr", _UETR, "a version 4 UUID in lower case"),
        amount=amount,
        accepted=row.get("accepted", bool, True),
    )
