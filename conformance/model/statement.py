"""A statement (camt.053) as values: pages of blocks of entries."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from conformance.model.header import Header
from conformance.spec import money
from conformance.spec.clock import Moment


class Item(NamedTuple):
    """One accepted transaction. A tuple, because a statement can hold millions."""

    end_to_end_id: str
    uetr: str
    amount: Decimal


class Entry(NamedTuple):
    """One payment message. `message` is PmtInfId, which version 2.1 does not have."""

    credit: bool
    amount: Decimal
    msg_id: str
    message: str
    items: tuple[Item, ...]

    @property
    def signed(self) -> Decimal:
        return self.amount if self.credit else -self.amount


@dataclass(frozen=True)
class Balance:
    code: str
    amount: Decimal
    credit: bool
    at: Moment

    @classmethod
    def of(cls, code: str, signed: Decimal, at: Moment) -> "Balance":
        return cls(code, abs(signed), signed >= 0, at)

    @property
    def signed(self) -> Decimal:
        return self.amount if self.credit else -self.amount


@dataclass(frozen=True)
class Totals:
    credits: int = 0
    credit_sum: Decimal = money.ZERO
    debits: int = 0
    debit_sum: Decimal = money.ZERO

    @classmethod
    def of(cls, entries: Sequence[Entry]) -> "Totals":
        credits = [entry.amount for entry in entries if entry.credit]
        debits = [entry.amount for entry in entries if not entry.credit]
        return cls(len(credits), sum(credits, money.ZERO), len(debits), sum(debits, money.ZERO))


@dataclass(frozen=True)
class Block:
    """One Stmt element. Where a block is continued from the page before, the three optional parts are None."""

    number: int
    sequence: int
    account: str
    scheme: str
    balances: tuple[Balance, ...]
    created: Moment | None
    period: tuple[Moment, Moment] | None
    totals: Totals | None
    entries: tuple[Entry, ...]
    line: int | None = field(default=None, compare=False)

    def continued(self) -> "Block":
        return replace(self, created=None, period=None, totals=None, entries=())


@dataclass(frozen=True)
class Statement:
    """The blocks of each page, in order."""

    number: int
    pages: tuple[tuple[Block, ...], ...]


@dataclass(frozen=True)
class Page:
    header: Header
    number: int
    last: bool
    query: Header | None
    blocks: tuple[Block, ...]
