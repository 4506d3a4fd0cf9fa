"""The statements and notifications that the suite issues in ЦОСЕП's name."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

from conformance.cases.case import Case
from conformance.model.periods import Period, period_at
from conformance.spec import clock, money
from conformance.spec.schemas import schema_for
from generators import statements
from generators.notifications import Notification
from generators.spellings import PLAIN, Spelling, spell
from generators.statements import Account, Entry, Stamp, Statement, Transfer
from generators.tree import Node

# The transactions of each entry, a debit's below zero.
Amounts = Sequence[Sequence[str | Decimal]]
USUAL: Amounts = (("1250.50",), ("-300.25",), ("10.00", "0.01", "99.99"), ("-7.00", "-7.00"))


def hub_id(case: Case) -> str:
    layout = case.profile.message_id
    return case.message_id(layout.hub_code, layout.hub)


def stamp(case: Case) -> Stamp:
    return hub_id(case), clock.spell(case.now)


def written(case: Case, message: str, tree: Node, spelling: Spelling = PLAIN) -> bytes:
    return spell(tree, schema_for(case.profile, message).namespace, spelling)


def past_period(case: Case, back: int = 1) -> Period:
    period = period_at(case.now, case.world.statement_hours)
    for _ in range(back):
        period = period_at(period.start - timedelta(seconds=1), case.world.statement_hours)
    return period


def account(
    case: Case, owner: str, entries: Amounts = USUAL, opening: str | Decimal = "5000.00", *, instant: bool = False
) -> Account:
    """A branch's account opens at zero, which is lawful in any period."""
    member = case.world.participant(owner)
    is_branch = bool(member and member.head)
    return Account(
        case.profile.account_id(owner, instant=instant),
        "TRF" if is_branch else "TKR",
        money.ZERO if is_branch else Decimal(opening),
        tuple(_entry(case, owner, list(map(Decimal, amounts))) for amounts in entries),
    )


def _entry(case: Case, owner: str, amounts: list[Decimal]) -> Entry:
    uetrs = [case.fresh.uetr(case.rng) for _ in amounts]
    transfers = (
        Transfer(f"Рах&{int(uetr[:8], 16)}", uetr, abs(each)) for uetr, each in zip(uetrs, amounts, strict=True)
    )
    credit = amounts[0] > 0
    return Entry(credit, hub_id(case) if credit else case.message_id(owner), tuple(transfers))


def statement(case: Case, *accounts: Account, back: int = 1, at: datetime | None = None) -> Statement:
    """Of the period with the time `at` in it, or else of one so many `back` from now."""
    period = period_at(at, case.world.statement_hours) if at else past_period(case, back)
    start, end = clock.spell(period.start), clock.spell(period.end)
    return Statement(case.profile.statement_version, period.number, start, end, accounts)


def following(case: Case, earlier: Statement, entries: Amounts) -> Statement:
    """The last period's statement, where `earlier` is of one account for the period before."""
    before = earlier.accounts[0]
    later = statement(case, account(case, before.id[4:], entries))
    is_new_day = later.start[:10] != earlier.start[:10]
    opening = money.ZERO if before.scheme == "TRF" and is_new_day else earlier.closing(before)
    return replace(later, accounts=(replace(later.accounts[0], opening=opening),))


def pages(case: Case, content: Statement, breaks: Collection[int] = (), *, duplicate: bool = False) -> list[Node]:
    """Version 2.5 wants each page to have a time of its own, and version 2.1 wants that of its blocks."""
    made = case.now if duplicate else datetime.fromisoformat(content.end)
    tick = timedelta(milliseconds=content.version != "2.1")
    query = (case.message_id(content.accounts[0].id[4:]), clock.spell(case.now)) if duplicate else None
    return statements.pages(content, breaks, lambda index: (hub_id(case), clock.spell(made + tick * index)), query)


def with_ids(own: Account, ids: Iterable[str]) -> Account:
    """The account, with these end-to-end ids in its first transactions."""
    left = iter(ids)
    entries = (
        replace(
            entry,
            transfers=tuple(replace(each, end_to_end_id=next(left, each.end_to_end_id)) for each in entry.transfers),
        )
        for entry in own.entries
    )
    return replace(own, entries=tuple(entries))


def notice(case: Case, number: int, end_to_end_id: str, amount: Decimal, message: str = "pacs.008") -> Notification:
    entry = Entry(True, hub_id(case), (Transfer(end_to_end_id, case.fresh.uetr(case.rng), amount),), message)
    return Notification(
        number, clock.spell(case.now), case.profile.account_id(case.parties.bank(1), instant=False), entry
    )
