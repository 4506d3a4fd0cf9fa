"""Faults in the hub's statements."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from conformance.faults.fault import Fault
from conformance.faults.outputs import dropping, setting
from conformance.faults.parts import Maker, with_method, with_outputs, with_routing
from conformance.model import pages
from conformance.model.header import Header
from conformance.model.hub import ReferenceHub
from conformance.model.periods import Period, period_at
from conformance.model.statement import Balance, Block, Entry, Page, Statement, Totals
from conformance.protocol.replies import Sent
from conformance.spec import clock, money
from conformance.spec.payment import Payment

_VERSIONS = {"camt053.time.equal": "2.1", "camt053.time.differs": "2.5", "camt053.entry.message-name": "2.5"}


def statement_faults() -> Iterator[Fault]:
    for name, rule, text, make in [(rule, rule, text, make) for rule, text, make in _FOR_EACH_RULE] + _SLIPS:
        fault = Fault(name, rule, text, make)
        yield replace(fault, needs=_in_version(_VERSIONS[rule])) if rule in _VERSIONS else fault


def _in_version(version: str) -> Callable[[Any], Any]:
    return lambda profile: profile.for_statements(version)


def with_blocks(change: Callable[[ReferenceHub, list[Block]], list[Block]]) -> Maker:
    return with_method("draw_up", lambda hub, inner, addressee, period: change(hub, inner(addressee, period)))


def each_block(change: Callable[[Block], Block]) -> Maker:
    return with_blocks(lambda hub, blocks: [change(block) for block in blocks])


def _each_entry(change: Callable[[ReferenceHub, Entry], Entry]) -> Maker:
    return with_blocks(
        lambda hub, blocks: [
            replace(each, entries=tuple(change(hub, entry) for entry in each.entries)) for each in blocks
        ]
    )


def _each_page(change: Callable[[Page], Page]) -> Maker:
    return with_method("send_page", lambda hub, inner, addressee, page: inner(addressee, change(page)))


def _each_payment(change: Callable[[Payment], Payment]) -> Maker:
    return with_method("settle", lambda hub, inner, payment: inner(change(payment)))


def _each_period(change: Callable[[Period], Period]) -> Maker:
    return with_method("draw_up", lambda hub, inner, addressee, period: inner(addressee, change(period)))


def _each_balance(change: Callable[[Block, Balance], Balance]) -> Maker:
    return each_block(lambda block: replace(block, balances=tuple(change(block, each) for each in block.balances)))


def renumbered(blocks: list[Block]) -> list[Block]:
    return [replace(block, sequence=place) for place, block in enumerate(blocks, start=1)]


def _own_turnover_only(block: Block, balance: Balance) -> Balance:
    total = block.balances[0].signed + sum(entry.signed for entry in block.entries)
    return Balance.of("CLBD", total, balance.at) if balance.code == "CLBD" else balance


def _branches_carry_over(hub: ReferenceHub, blocks: list[Block]) -> list[Block]:
    def carried(block: Block) -> Block:
        issued = hub.state.statements.get(block.account[4:], [])
        earlier = [
            each
            for one in issued
            if one.end == block.balances[0].at.readings[0]
            for page in one.statement.pages
            for each in page
        ]
        closing = next((each.balances[1].signed for each in earlier if each.account == block.account), money.ZERO)
        shift = closing - block.balances[0].signed
        return replace(
            block, balances=tuple(Balance.of(each.code, each.signed + shift, each.at) for each in block.balances)
        )

    return [carried(block) if block.scheme == "TRF" else block for block in blocks]


def _counting_transactions(block: Block) -> Block:
    credits = sum(len(entry.items) for entry in block.entries if entry.credit)
    return replace(block, totals=replace(block.totals or Totals(), credits=credits))


def _senders_id(hub: ReferenceHub, entry: Entry) -> Entry:
    own = (each.payment.msg_id for each in hub.state.payments.values() if each.forwarded_id == entry.msg_id)
    return entry._replace(msg_id=next(own, entry.msg_id))


def _all_accepted(payment: Payment) -> Payment:
    everything = tuple(replace(each, accepted=True) for each in payment.transactions)
    return replace(payment, transactions=everything) if payment.accepted else payment


def _heading_apart(hub: ReferenceHub, inner: Any, blocks: list[Block]) -> Statement:
    statement: Statement = inner(blocks)
    (first, *rest), *later = statement.pages
    if not first.entries:
        return statement
    split = ((replace(first, entries=()),), (replace(first.continued(), entries=first.entries), *rest))
    return replace(statement, pages=(*split, *later))


def _repeating_totals(page: Page) -> Page:
    return replace(page, blocks=tuple(replace(block, totals=block.totals or Totals()) for block in page.blocks))


def _cut_anew(hub: ReferenceHub, inner: Any, addressee: str, statement: Statement, query: Header | None) -> Any:
    one_each = tuple((block,) for page in statement.pages for block in page)
    return inner(addressee, replace(statement, pages=one_each) if query else statement, query)


def _to_the_head(hub: ReferenceHub, cause: str, sent: Sent) -> list[Sent]:
    return [Sent(hub.state.world.head_bank(sent.to) if cause != "advance" else sent.to, sent.xml)]


def _settling_early(hub: ReferenceHub, inner: Any, payment: Payment) -> Any:
    """A payment at the very start of a period is booked in the one before."""
    now = hub.state.now
    hub.state.now -= timedelta(microseconds=1) * (hub.period_at(now).start == now)
    try:
        return inner(payment)
    finally:
        hub.state.now = now


def _in_utc(hub: ReferenceHub, inner: Any, moment: datetime) -> Period:
    length = clock.HOUR * hub.state.world.statement_hours
    start = moment - (moment - moment.replace(hour=0, minute=0, second=0, microsecond=0)) % length
    return Period(start, start + length, period_at(moment, hub.state.world.statement_hours).number)


def _from_one(hub: ReferenceHub, blocks: list[Block]) -> list[Block]:
    """A newcomer is known by having had fewer statements than the first participant."""
    had, first = (
        len(hub.state.statements.get(code, ())) for code in (blocks[0].account[4:], hub.state.world.participants[0].id)
    )
    return [replace(block, number=had + 1) for block in blocks] if had + 1 < first else blocks


def _and_half_again(hub: ReferenceHub, cause: str, sent: Sent) -> list[Sent]:
    return [sent, Sent(sent.to, sent.xml[: len(sent.xml) // 2])]


def _unescaped(hub: ReferenceHub, cause: str, sent: list[Sent]) -> list[Sent]:
    return [Sent(each.to, each.xml.replace(b"&amp;", b"&")) for each in sent]


def _no_restart(period: Period) -> Period:
    return replace(period, number=period.number + 1460 * (clock.kyiv_date(period.start).year == 2026))


_LONG_AGO = "2001-01-01T00:00:00"
_FOR_EACH_RULE: list[tuple[str, str, Maker]] = [
    (
        "camt053.schedule",
        "an empty statement is not sent",
        with_routing("camt.053", lambda hub, cause, sent: [sent] * (b"<Ntry>" in sent.xml)),
    ),
    ("camt053.schema", "entries have no status", dropping("camt.053", "Stmt/Ntry/Sts")),
    (
        "camt053.time",
        "a block is dated the start of its period",
        each_block(lambda block: replace(block, created=block.balances[0].at)),
    ),
    (
        "camt053.time.equal",
        "a block is a second later than its page",
        each_block(
            lambda block: replace(
                block, created=clock.Moment.of(block.balances[1].at.readings[0] + timedelta(seconds=1))
            )
        ),
    ),
    (
        "camt053.time.differs",
        "all pages have one time",
        setting("camt.053", "GrpHdr/CreDtTm", lambda old: old[:19] + old[-6:]),
    ),
    ("camt053.period", "periods are counted from midnight in UTC", with_method("period_at", _in_utc)),
    ("camt053.number", "numbers do not restart in January", _each_period(_no_restart)),
    (
        "camt053.accounts",
        "a head bank does not get its branches",
        with_blocks(lambda hub, blocks: [each for each in blocks if each.account[4:] == blocks[0].account[4:]]),
    ),
    ("camt053.sequence", "every block is number 1", each_block(lambda block: replace(block, sequence=1))),
    (
        "camt053.balance.types",
        "the closing balance comes first",
        each_block(lambda block: replace(block, balances=block.balances[::-1])),
    ),
    ("camt053.balance.opening", "a branch's balance is carried into the next day", with_blocks(_branches_carry_over)),
    ("camt053.balance.closing", "a head bank's balance leaves out its branches", _each_balance(_own_turnover_only)),
    (
        "camt053.balance.sign",
        "a zero balance is DBIT",
        _each_balance(lambda block, balance: replace(balance, credit=balance.signed > 0)),
    ),
    (
        "camt053.balance.time",
        "both balances are dated the end",
        _each_balance(lambda block, balance: replace(balance, at=block.balances[1].at)),
    ),
    ("camt053.totals", "totals count transactions", each_block(_counting_transactions)),
    ("camt053.entries", "a payment at a boundary is lost to the period before", with_method("settle", _settling_early)),
    (
        "camt053.entry.direction",
        "pacs.010 is shown as a credit transfer",
        _each_entry(lambda hub, entry: entry._replace(credit=entry.credit != entry.message.startswith("pacs.010"))),
    ),
    (
        "camt053.entry.amount",
        "an entry has its first transaction's amount",
        _each_entry(lambda hub, entry: entry._replace(amount=entry.items[0].amount)),
    ),
    ("camt053.entry.transactions", "rejected transactions are listed", _each_payment(_all_accepted)),
    ("camt053.entry.message-id", "the receiver sees the sender's id", _each_entry(_senders_id)),
    (
        "camt053.entry.message-name",
        "PmtInfId has the real version",
        _each_entry(lambda hub, entry: entry._replace(message=entry.message[:-1] + "8")),
    ),
    ("camt053.page.numbers", "every page says that it is the last", _each_page(lambda page: replace(page, last=True))),
    (
        "camt053.page.size",
        "a statement is never cut",
        with_method("cut", lambda hub, inner, blocks: pages.cut(blocks, 10**9, hub.profile)),
    ),
    ("camt053.page.break", "a page ends between a heading and its first entry", with_method("cut", _heading_apart)),
    (
        "camt053.page.first",
        "an empty block has no totals",
        each_block(lambda block: block if block.entries else replace(block, totals=None)),
    ),
    ("camt053.page.continued", "a continued block has totals", _each_page(_repeating_totals)),
    ("camt053.duplicate.sent", "a branch's duplicate goes to its head bank", with_routing("camt.053", _to_the_head)),
    ("camt053.duplicate.query", "a duplicate has no OrgnlBizQry", dropping("camt.053", "GrpHdr/OrgnlBizQry")),
    ("camt053.duplicate.content", "a duplicate is cut anew", with_method("send_statement", _cut_anew)),
]

_SLIPS: list[tuple[str, str, str, Maker]] = [
    ("newcomer-from-one", "camt053.number", "a newcomer's statements count from 1", with_blocks(_from_one)),
    (
        "instant-as-ordinary",
        "camt053.entries",
        "an instant payment is booked on the ordinary account",
        _each_payment(lambda payment: replace(payment, instant=False)),
    ),
    (
        "instant-block-last",
        "camt053.accounts",
        "the head bank's instant account follows its branches",
        with_blocks(lambda hub, blocks: renumbered([*blocks[:1], *blocks[2:], *blocks[1:2]])),
    ),
    (
        "returns-hidden",
        "camt053.entries",
        "a return has no entry",
        each_block(
            lambda block: replace(block, entries=tuple(each for each in block.entries if "004" not in each.message))
        ),
    ),
    (
        "cut-off-extra-page",
        "camt053.schema",
        "half of each page comes again",
        with_routing("camt.053", _and_half_again),
    ),
    ("bare-ampersand", "camt053.schema", "& is not escaped", with_outputs(_unescaped)),
    ("stale-header", "camt053.time", "a page is dated long ago", setting("camt.053", "GrpHdr/CreDtTm", _LONG_AGO)),
]
