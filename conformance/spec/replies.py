"""What a target answers, as typed values."""

from collections.abc import Sequence
from dataclasses import dataclass

PROTOCOL = 1
ROLES = ("hub", "participant", "depository", "validator")


@dataclass(frozen=True)
class Hello:
    """What a target is and what it supports. Rules that need anything else are not run."""

    name: str
    version: str
    roles: Sequence[str]
    messages: Sequence[str]
    operations: Sequence[str]
    protocol: int = PROTOCOL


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
