"""What a target answers, as typed values."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

PROTOCOL = 1
ROLES = ("hub", "participant", "depository", "validator")
# What a reader of statements may lack: joining pages, several Stmt blocks, account ids, and message ids with UETRs.
_USUAL_FEATURES = ("pages", "blocks", "accounts", "references")
# The last is a duty that only a target which lists it takes on: a remittance text that needs several Ustrd.
FEATURES = (*_USUAL_FEATURES, "long_remittance")


@dataclass(frozen=True)
class Hello:
    """What a target is and what it supports. Rules that need anything else are not run.

    With no list of `features` a target has the usual ones. `code` is for a party that can play only itself.
    Over HTTP, up to `in_flight` cases are under way at once. A reader with `one_inbox` never gets a period twice.
    """

    name: str
    version: str
    roles: Sequence[str]
    messages: Sequence[str]
    operations: Sequence[str]
    protocol: int = PROTOCOL
    features: Sequence[str] | None = None
    code: str | None = None
    in_flight: int | None = None
    one_inbox: bool | None = None

    def has(self, feature: str) -> bool:
        return feature in (_USUAL_FEATURES if self.features is None else self.features)


@dataclass(frozen=True)
class Sent:
    """A message that the target sent, and the code of its addressee."""

    to: str
    xml: bytes


@dataclass(frozen=True)
class Delivery:
    """The outcome of one delivered message. `refused` is a rejection at technological control."""

    refused: bool = False
    sent: Sequence[Sent] = ()


@dataclass(frozen=True)
class Settlement:
    """The outcome of a payment. `forwarded_msg_id` is None when nothing went on to a receiver."""

    forwarded_msg_id: str | None = None
    sent: Sequence[Sent] = ()


@dataclass(frozen=True)
class Booking:
    """One transaction of a statement. A debit is below zero. `msg_id` is that of its entry's payment message."""

    amount: Decimal
    end_to_end_id: str
    uetr: str = ""
    msg_id: str = ""


@dataclass(frozen=True)
class StatementBlock:
    """One account of a statement, over all its pages. A debit balance is below zero."""

    account: str
    opening: Decimal
    closing: Decimal
    bookings: Sequence[Booking] = ()


@dataclass(frozen=True)
class Reading:
    """What came of one page: the blocks of its statement if that is whole now, and none while pages are missing."""

    blocks: Sequence[StatementBlock] = ()
    refused: bool = False


@dataclass(frozen=True)
class Validation:
    valid: bool
    reason: str = ""
