"""What is kept of each file. Payments and pages lose their trees, since a day holds millions of transactions."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from conformance.audit.archive.index import NO_ROW, Row
from conformance.audit.archive.times import ANY_TIME, Span
from conformance.inspection.reading import Malformed
from conformance.inspection.sheet import Sheet
from conformance.model.statement import Item
from conformance.payments.reading import StatusReport
from conformance.spec.document import Document
from conformance.spec.finding import Finding
from conformance.spec.payment import Transaction


@dataclass(eq=False, slots=True, kw_only=True)
class Message:
    """`created` is the time that it gives itself, and `row` what the index says of it.

    `sender`, `to` and `span` are what follows from both, and a code is empty where it is not known. `copies` are
    the other files with the same message. `flaw` is what is wrong with its file, outside the message.
    """

    file: str
    name: str
    msg_id: str
    namespace: str = ""
    created: Span | None = None
    row: Row = NO_ROW
    sender: str = ""
    to: str = ""
    span: Span = ANY_TIME
    copies: tuple[str, ...] = ()
    flaw: Malformed | None = None
    is_wrapped: bool = False


@dataclass(eq=False, slots=True, kw_only=True)
class Letter(Message):
    """A message that is kept whole."""

    document: Document


@dataclass(eq=False, slots=True, kw_only=True)
class PaymentFile(Message):
    """A payment as its sender wrote it, or as ЦОСЕП forwarded it. `partner` is the other of the two.

    `accepted` is `transactions` without those that a pacs.002 rejects. `agent` is the creditor's agent.
    """

    instructing: str
    instructed: str
    transactions: bytes
    accepted: bytes
    uetrs_digest: int
    instant: bool
    dvp: bool
    to_instant: bool | None
    day: date | None
    agent: str
    partner: "PaymentFile | None" = None
    has_status: bool = False


@dataclass(eq=False, slots=True, kw_only=True)
class StatusFile(Message):
    report: StatusReport


class PackedEntry(NamedTuple):
    msg_id: str
    credit: bool
    amount: Decimal
    message: str
    transactions: bytes
    line: int | None


@dataclass(eq=False, slots=True, kw_only=True)
class PageFile(Message):
    """`sheet` is None if the page cannot be read. `entries` has those of each of its pieces.

    `findings` are those of the page alone. A duplicate's page has its `heading`, which is the page without blocks.
    """

    sheet: Sheet | None
    version: str
    entries: list[list[PackedEntry]]
    findings: list[Finding]
    heading: Document | None


def pack(items: Iterable[Item | Transaction]) -> bytes:
    """A tenth of the size of the objects. XML can hold neither separator."""
    return "\0".join([f"{each.uetr}\1{each.amount!s}\1{each.end_to_end_id}" for each in items]).encode()


def unpack(packed: bytes) -> list[Item]:
    rows = (row.split("\1") for row in packed.decode().split("\0") if row)
    return [Item(end_to_end_id, uetr, Decimal(amount)) for uetr, amount, end_to_end_id in rows]


def digest_of_uetrs(items: Iterable[Item | Transaction]) -> int:
    return hash(frozenset([each.uetr for each in items]))
