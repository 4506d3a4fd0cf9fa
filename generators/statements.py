"""Statements (camt.053) of either version, cut into pages wherever a case wants."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from generators.tree import Node, branch

# A message's id and the time at which it was made.
Stamp = tuple[str, str]


@dataclass(frozen=True)
class Transfer:
    end_to_end_id: str
    uetr: str
    amount: Decimal


@dataclass(frozen=True)
class Entry:
    credit: bool
    msg_id: str
    transfers: tuple[Transfer, ...]
    message: str = "pacs.008"

    @property
    def amount(self) -> Decimal:
        return sum((transfer.amount for transfer in self.transfers), Decimal(0))


@dataclass(frozen=True)
class Account:
    id: str
    scheme: str
    opening: Decimal
    entries: tuple[Entry, ...]

    @cached_property
    def turnover(self) -> Decimal:
        return sum((entry.amount if entry.credit else -entry.amount for entry in self.entries), Decimal(0))


@dataclass(frozen=True)
class Statement:
    """`extras` asks for the optional elements of version 2.1."""

    version: str
    number: int
    start: str
    end: str
    accounts: tuple[Account, ...]
    extras: bool = False

    def closing(self, account: Account) -> Decimal:
        """A TKR also takes the turnover of the TRFs of its kind."""
        members = self.accounts if account.scheme == "TKR" else ()
        branches = (each for each in members if each.scheme == "TRF" and each.id[:4] == account.id[:4])
        return account.opening + account.turnover + sum(each.turnover for each in branches)

    @property
    def length(self) -> int:
        """How many pages it can be cut into."""
        return sum(len(account.entries) or 1 for account in self.accounts)


def typed(path: str, text: object, kind: str = "string") -> Node:
    """An element whose XSD type is known, so that it can be respelt."""
    node = branch(path, text=str(text))
    node.at(path.partition("/")[2]).kind = kind
    return node


def amount(value: Decimal) -> Node:
    return Node("Amt", f"{abs(value):.2f}", attributes={"Ccy": "UAH"}, kind="decimal")


def stamped(stamp: Stamp) -> list[Node]:
    return [typed("MsgId", stamp[0]), typed("CreDtTm", stamp[1], "dateTime")]


def technical_account(account: str, scheme: str) -> Node:
    return branch("Acct/Id/Othr", typed("Id", account), typed("SchmeNm/Prtry", scheme))


def total(name: str, amounts: Sequence[Decimal]) -> Node:
    return branch(name, typed("NbOfNtries", len(amounts)), typed("Sum", f"{sum(amounts):.2f}", "decimal"))


def entry_node(entry: Entry, *, batched: bool = True, booked: str = "", mandate: bool = False) -> Node:
    """Version 2.1 is not `batched`: it has the payment's id in each transaction."""
    batch = branch("Btch", typed("MsgId", entry.msg_id), typed("PmtInfId", f"{entry.message}.001.01"))
    details = (
        branch(
            "TxDtls",
            branch(
                "Refs",
                *[typed("MsgId", entry.msg_id)] * (not batched),
                typed("EndToEndId", transfer.end_to_end_id),
                typed("UETR", transfer.uetr),
                *[typed("MndtId", "M-1")] * mandate,
            ),
            amount(transfer.amount),
        )
        for transfer in entry.transfers
    )
    return branch(
        "Ntry",
        amount(entry.amount),
        _direction(entry.credit),
        typed("Sts/Cd", "BOOK"),
        *[typed("BookgDt/DtTm", booked, "dateTime")] * bool(booked),
        typed("BkTxCd/Prtry/Cd", "SEP"),
        branch("NtryDtls", *[batch] * batched, *details),
    )


def pages(
    statement: Statement, breaks: Collection[int], stamp: Callable[[int], Stamp], query: Stamp | None = None
) -> list[Node]:
    """A break at n ends a page after n entries, an empty block counting as one. `stamp` gets a page's index."""
    is_old, extras = statement.version == "2.1", statement.version == "2.1" and statement.extras
    contents: list[list[Node]] = [[]]
    done = 0
    for sequence, account in enumerate(statement.accounts, start=1):
        for place, entry in enumerate(account.entries or [None]):
            if done and done in breaks:
                contents.append([])
            if not place or not contents[-1]:
                contents[-1].append(_block(statement, account, sequence, continued=place > 0, currency=extras))
            if entry:
                contents[-1][-1].children.append(entry_node(entry, batched=not is_old, mandate=extras))
            done += 1
    return [
        branch("BkToCstmrStmt", _header(stamp(index), index + 1, len(contents), query), *blocks)
        for index, blocks in enumerate(contents)
    ]


def _header(stamp: Stamp, number: int, count: int, query: Stamp | None) -> Node:
    pagination = branch("MsgPgntn", typed("PgNb", number), typed("LastPgInd", str(number == count).lower(), "boolean"))
    return branch("GrpHdr", *stamped(stamp), pagination, *([branch("OrgnlBizQry", *stamped(query))] if query else []))


def _block(statement: Statement, account: Account, sequence: int, *, continued: bool, currency: bool) -> Node:
    owner = technical_account(account.id, account.scheme)
    owner.children += [typed("Ccy", "UAH")] * currency
    period = branch("FrToDt", typed("FrDtTm", statement.start, "dateTime"), typed("ToDtTm", statement.end, "dateTime"))
    entries = () if continued else account.entries
    credits, debits = ([each.amount for each in entries if each.credit == side] for side in (True, False))
    return branch(
        "Stmt",
        typed("Id", statement.number),
        typed("LglSeqNb", sequence, "decimal"),
        *[typed("CreDtTm", statement.end, "dateTime"), period] * (not continued),
        owner,
        _balance("OPBD", account.opening, statement.start),
        _balance("CLBD", statement.closing(account), statement.end),
        *[branch("TxsSummry", total("TtlCdtNtries", credits), total("TtlDbtNtries", debits))] * (not continued),
    )


def _balance(code: str, signed: Decimal, time: str) -> Node:
    return branch(
        "Bal",
        typed("Tp/CdOrPrtry/Cd", code),
        amount(signed),
        _direction(signed >= 0),
        typed("Dt/DtTm", time, "dateTime"),
    )


def _direction(credit: bool) -> Node:
    return typed("CdtDbtInd", "CRDT" if credit else "DBIT")
