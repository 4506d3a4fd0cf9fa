"""What ЦОСЕП knows before any message: its directories, blocks, parameters and the time."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any

from conformance.spec import clock, money
from conformance.tables import Table, load

FORMAT = 1
KINDS = ("bank", "nbu", "treasury", "other")
BLOCK_KINDS = ("from_depository", "from_all_depositories", "to_participant")
_SCHEMES = ("USRC", "TRAN", "NA", "RNRCT", "PSPT", "OT", "UNKN")
_PRINTABLE = r"[^\x00-\x1f\ud800-\udfff\ufffe\uffff]"
_BIC = re.compile(r"[A-Z0-9]{4}[A-Z]{2}[A-Z0-9]{2}([A-Z0-9]{3})?")


@dataclass(frozen=True)
class CustomerAccount:
    """An account that a bench really has, for the payments that the suite writes. `code` is its owner's."""

    iban: str
    name: str
    code: str
    scheme: str = "USRC"


@dataclass(frozen=True)
class Participant:
    """A member of SEP. A branch has a `head`, and works by model 4 if it is direct, by model 3 if not."""

    id: str
    kind: str = "bank"
    head: str | None = None
    direct: bool = True
    instant: bool = False
    balance: Decimal = money.ZERO
    instant_balance: Decimal = money.ZERO
    accounts: tuple[CustomerAccount, ...] = ()


@dataclass(frozen=True)
class Depository:
    id: str
    bic: str


@dataclass(frozen=True)
class Block:
    """A ban on messages that start or recall a deal."""

    kind: str
    id: str | None = None
    except_nbu: bool = False


@dataclass(frozen=True)
class World:
    """`now` is None only in a file that gives a directory and leaves the time to the clock on the wall."""

    now: datetime | None = None
    participants: tuple[Participant, ...] = ()
    depositories: tuple[Depository, ...] = ()
    blocks: tuple[Block, ...] = ()
    forbidden_balance_accounts: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    statement_hours: int = 6
    page_bytes: int = 1_000_000
    retention_days: int = 30

    def participant(self, code: str | None) -> Participant | None:
        return self._participants.get(code)

    def depository(self, code: str | None) -> Depository | None:
        return next((depository for depository in self.depositories if depository.id == code), None)

    def direct_participant(self, code: str) -> str:
        """Who exchanges messages with ЦОСЕП for this code: the head bank of a model 3 branch, else itself."""
        member = self.participant(code)
        return member.head if member and member.head and not member.direct else code

    def head_bank(self, code: str) -> str:
        """The owner of the correspondent account that this code works through."""
        member = self.participant(code)
        return member.head if member and member.head else code

    @cached_property
    def _participants(self) -> dict[str | None, Participant]:
        return {participant.id: participant for participant in self.participants}

    def to_json(self) -> dict[str, Any]:
        return {
            **({"now": clock.spell(self.now)} if self.now else {}),
            "participants": [_member_json(member) for member in self.participants],
            "depositories": [dict(vars(depository)) for depository in self.depositories],
            "blocks": [
                {"kind": block.kind}
                | ({"id": block.id} if block.id else {})
                | ({"except_nbu": block.except_nbu} if block.kind == "to_participant" else {})
                for block in self.blocks
            ],
            "forbidden_balance_accounts": {
                kind: list(self.forbidden_balance_accounts.get(kind, ())) for kind in KINDS if kind != "other"
            },
            "statement_hours": self.statement_hours,
            "page_bytes": self.page_bytes,
            "retention_days": self.retention_days,
        }


def _member_json(member: Participant) -> dict[str, Any]:
    row = vars(member) | {
        "balance": money.spell(member.balance),
        "instant_balance": money.spell(member.instant_balance),
    }
    accounts = [dict(vars(account)) for account in row.pop("accounts")]
    return row | ({"accounts": accounts} if accounts else {})


def load_world(path: Path) -> World:
    table = load(path, "json")
    table.require_format(FORMAT, default=FORMAT)
    return read_world(table)


def read_world(table: Table) -> World:
    table.allow("format", "comment", *World.__dataclass_fields__)
    hours = table.number("statement_hours", 1, 24, World.statement_hours)
    if 24 % hours:
        table.fail("statement_hours", f"must divide a day into equal periods (1, 2, 3, 4, 6, 8, 12, 24), not {hours}")
    world = World(
        now=table.time("now") if "now" in table.data else None,
        participants=tuple(_participant(row) for row in table.tables("participants")),
        depositories=tuple(_depository(row) for row in table.tables("depositories")),
        blocks=tuple(_block(row) for row in table.tables("blocks")),
        forbidden_balance_accounts=_forbidden(table.table("forbidden_balance_accounts")),
        statement_hours=hours,
        page_bytes=table.number("page_bytes", 1, 2**40, World.page_bytes),
        retention_days=table.number("retention_days", 0, 36500, World.retention_days),
    )
    _cross_check(world, table)
    return world


def _participant(row: Table) -> Participant:
    row.allow(*Participant.__dataclass_fields__)
    return Participant(
        id=row.code("id"),
        kind=row.choice("kind", KINDS, "bank"),
        head=row.code("head", None),
        direct=row.get("direct", bool, True),
        instant=row.get("instant", bool, False),
        balance=row.amount("balance", "0.00"),
        instant_balance=row.amount("instant_balance", "0.00"),
        accounts=tuple(_account(each) for each in row.tables("accounts")),
    )


def _account(row: Table) -> CustomerAccount:
    row.allow(*CustomerAccount.__dataclass_fields__)
    return CustomerAccount(
        iban=row.matching("iban", re.compile("UA[0-9]{27}"), "UA and 27 digits, with no spaces"),
        name=row.matching("name", re.compile(f"{_PRINTABLE}{{1,140}}"), "1 to 140 characters"),
        code=row.matching("code", re.compile(f"{_PRINTABLE}{{1,35}}"), "1 to 35 characters"),
        scheme=row.choice("scheme", _SCHEMES, CustomerAccount.scheme),
    )


def _depository(row: Table) -> Depository:
    row.allow("id", "bic")
    return Depository(row.code("id"), row.matching("bic", _BIC, "a BIC of 8 or 11 characters"))


def _block(row: Table) -> Block:
    row.allow("kind", "id", "except_nbu")
    kind = row.choice("kind", BLOCK_KINDS)
    return Block(kind, None if kind == "from_all_depositories" else row.code("id"), row.get("except_nbu", bool, False))


def _forbidden(table: Table) -> dict[str, tuple[str, ...]]:
    lists = {kind: table.strings(kind) for kind in KINDS if kind != "other"}
    table.allow(*lists)
    for kind, accounts in lists.items():
        if not all(re.fullmatch("[0-9]{4}", account) for account in accounts):
            table.fail(kind, 'must list balance accounts of four digits, such as "1001"')
    return lists


def _cross_check(world: World, table: Table) -> None:
    for key in ("participants", "depositories"):
        seen = set()
        for index, member in enumerate(getattr(world, key)):
            if member.id in seen:
                table.fail(f"{key}[{index}].id", f"{member.id} is listed twice. Remove one")
            seen.add(member.id)
    for index, branch in enumerate(world.participants):
        head = world.participant(branch.head)
        if table.strict and branch.head and (head is None or head.head):
            table.fail(f"participants[{index}].head", f"{branch.head} must be a listed participant with no head")
