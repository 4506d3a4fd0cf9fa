"""Hubs that differ from the reference wherever the texts leave room. The suite must pass them all."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from random import Random
from typing import Any, cast

from lxml import etree

from conformance.faults.fault import Variant
from conformance.faults.parts import Maker, with_checks, with_edit, with_method, with_outputs
from conformance.faults.statements import each_block, renumbered, with_blocks
from conformance.model import pages
from conformance.model.check import Arrival
from conformance.model.header import Header
from conformance.model.hub import ReferenceHub
from conformance.model.periods import Period, period_at
from conformance.model.ruling import Ruling, Violation
from conformance.model.statement import Block, Statement
from conformance.model.writing import document, leaf, nest
from conformance.protocol.replies import Sent
from conformance.spec import clock
from conformance.spec.document import Document, local_name, parse
from conformance.spec.profile import Profile
from conformance.spec.rules import Level, written
from conformance.spec.world import World

# Checks that have an open edge, such as the last day of retention, beside the open points proper.
OPEN_EDGES = (
    *("camt087.id.unique", "camt087.date", "camt087.original.message", "camt087.original.retention"),
    *(
        "camt091.DU01",
        "camt091.T008.key",
        "camt091.T009.key",
        "camt091.T010",
        "camt091.T011",
        "camt091.T012",
        "camt091.T013",
    ),
    *(
        "camt092.DU01",
        "camt092.H037",
        "camt092.N008",
        "camt092.DE10",
        "camt060.statement.issued",
        "camt060.statement.retention",
    ),
)
_STATEMENTS = ("camt053.*", "camt060.statement.*")


def variants() -> Iterator[Variant]:
    for name, text, make, rules in _VARIANTS:
        yield Variant(name, text, make, rules)
    for rule in (*(each.id for each in written().values() if each.basis == "open"), *OPEN_EDGES):
        yield Variant(f"strict:{rule}", "the strict reading", _strict_on(rule), (f"{rule[:7]}.*",))


def _strict_on(rule: str) -> Maker:
    def choose(hub: ReferenceHub, inner: Any, ruling: Ruling) -> Any:
        return next((each for each in ruling.violations if each.rule == rule), None) or inner(ruling)

    return with_method("choose", choose)


def _other_level(hub: ReferenceHub, inner: Any, ruling: Ruling, violation: Violation, sender: str) -> Any:
    """Of a message that breaks its schema, what may be rejected is rejected. Of any other, the last level is taken."""
    return inner(ruling, replace(violation, levels=violation.levels[::-1]), sender)


def _strict_and_refusing(hub: ReferenceHub, inner: Any, ruling: Ruling) -> Any:
    refusable = (replace(each, levels=(Level.REFUSAL,)) for each in ruling.violations if Level.REFUSAL in each.levels)
    return next(refusable, None) or inner(ruling)


def _lenient(hub: ReferenceHub, inner: Any, ruling: Ruling) -> Any:
    is_old = [each.rule for each in ruling.violations] == ["camt060.open.old-notification"]
    return None if is_old else inner(ruling)


def _any_violation(hub: ReferenceHub, inner: Any, ruling: Ruling) -> Any:
    if not ruling.certain:
        return inner(ruling)
    return Random(ruling.document.msg_id[:-11] if ruling.document else "").choice(ruling.violations)


def _scattered_ids(hub: ReferenceHub, inner: Any, *later: timedelta) -> Header:
    header, layout = inner(*later), hub.profile.message_id
    serial = Random(header.msg_id).randrange(10**layout.serial_width)
    made = clock.Moment.of(header.created.readings[0])
    return Header(layout.make(layout.hub, layout.hub_code, clock.kyiv_date(hub.state.now), serial), made)


def _keeping_headers(hub: ReferenceHub, inner: Any, ruling: Ruling, arrival: Arrival) -> Any:
    sent = inner(ruling, arrival)
    keeps = ruling.document and ruling.document.name in ("camt.091", "camt.092")
    return [Sent(sent[0].to, ruling.document.to_bytes())] if ruling.document and keeps else sent


def _with_room(make: Maker) -> Maker:
    """A longer spelling needs smaller pages."""

    def reset(hub: ReferenceHub, inner: Any, world: World) -> None:
        inner(replace(world, page_bytes=world.page_bytes // 3))

    return with_method("update", reset, with_method("reset", reset, make))


def _prefixed(hub: ReferenceHub, cause: str, sent: list[Sent]) -> list[Sent]:
    def respelt(xml: bytes) -> bytes:
        old = parse(xml)
        root = etree.Element(old.root.tag, nsmap={"ns2": old.namespace})
        _copy_children(old.root, root)
        etree.indent(root)
        root.insert(0, etree.Comment(" sent by another hub "))
        encoding: Any = "UTF-8" if len(xml) % 2 else "windows-1251"
        return cast("bytes", etree.tostring(root, encoding=encoding, xml_declaration=True))

    return [Sent(each.to, respelt(each.xml)) for each in sent]


def _copy_children(source: Any, target: Any) -> None:
    for child in source:
        element = etree.SubElement(target, child.tag, dict(child.attrib))
        element.text = child.text if not len(child) else None
        _copy_children(child, element)


def _respelling(time: Callable[[datetime], str]) -> Callable[[Document], None]:
    def edit(message: Document) -> None:
        for element in message.descendants():
            name, text = local_name(element), (element.text or "").strip()
            if element.get("Ccy") or name == "Sum":
                element.text = (
                    (text.rstrip("0").rstrip(".") or "0") if "." in text and len(text) % 2 else "0" + text[:20]
                )
                element.text = element.text if len(text) < 19 else text
            elif name in ("LastPgInd", "ReopCaseIndctn"):
                element.text = {"true": "1", "false": "0", "1": "true", "0": "false"}[text]
            elif name in ("PgNb", "LglSeqNb", "NbOfNtries"):
                element.text = "0" + text
            elif name.endswith("DtTm") and re.match(r"[12][0-9]{3}-", text):
                element.text = time(clock.readings(text)[0])

    return edit


def _local(moment: datetime) -> str:
    return f"{moment.astimezone(clock.KYIV):%Y-%m-%dT%H:%M:%S.%f}000"


def _utc(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%S.%f}Z"


def _with_receipts(hub: ReferenceHub, inner: Any, ruling: Ruling, arrival: Arrival) -> Any:
    status = nest("RctDtls", leaf("OrgnlMsgId/MsgId", ruling.request.msg_id), leaf("ReqHdlg/StsCd", "ACPT"))
    receipt = document(hub.profile, "camt.025", nest("MsgHdr", hub.new_header().xml()), status)
    other = b'<Document xmlns="urn:iso:std:iso:20022:tech:xsd:admi.007.001.01"><RctAck/></Document>'
    return [Sent(arrival.sender or "", receipt), *inner(ruling, arrival), Sent(arrival.sender or "", other)]


def _notifying_banks(hub: ReferenceHub, inner: Any, payment: Any) -> Any:
    settlement = inner(payment)
    return replace(settlement, sent=[*settlement.sent, *(Sent(payment.receiver, each.xml) for each in settlement.sent)])


def _cut_at_random(hub: ReferenceHub, inner: Any, blocks: list[Block]) -> Statement:
    limit = Random(len(blocks) + blocks[0].number).randint(1, min(hub.state.world.page_bytes, 9000))
    return pages.cut(blocks, limit, hub.profile)


def _backwards(block: Block) -> Block:
    return replace(block, entries=tuple(entry._replace(items=entry.items[::-1]) for entry in reversed(block.entries)))


def _branches_backwards(hub: ReferenceHub, blocks: list[Block]) -> list[Block]:
    own = [block for block in blocks if block.account[4:] == blocks[0].account[4:]]
    return renumbered(own + blocks[len(own) :][::-1])


def _late(profile: Profile) -> ReferenceHub:
    """Statements are held back until the clock is five minutes past their period."""
    held: list[Sent] = []

    def rework(hub: ReferenceHub, cause: str, sent: list[Sent]) -> list[Sent]:
        if cause != "advance":
            return sent
        held.extend(sent)
        if hub.state.now - hub.period_at(hub.state.now).start < timedelta(seconds=profile.statement_delay_seconds / 2):
            due = [
                each
                for each in held
                if clock.instant(parse(each.xml).text("GrpHdr/CreDtTm")[:19]) != hub.period_at(hub.state.now).start
            ]
        else:
            due = held[:]
        held[:] = [each for each in held if each not in due]
        return due

    def reset(hub: ReferenceHub, inner: Any, world: World) -> None:
        held.clear()
        inner(world)

    return with_method("reset", reset, with_outputs(rework))(profile)


def _by_elapsed_time(hub: ReferenceHub, inner: Any, moment: datetime) -> Period:
    """When the clocks change, periods keep their length, and the day's last is cut short at midnight."""
    hours, day = hub.state.world.statement_hours, clock.kyiv_date(moment)
    length, midnight = clock.HOUR * hours, clock.at_hour(day)
    index = (moment - midnight) // length
    start = midnight + length * index
    autumn = next(
        each for each in (day.replace(month=10, day=number) for number in range(25, 32)) if clock.clocks_change(each)
    )
    extra = hours > 1 and day > autumn
    return Period(start, min(start + length, clock.at_hour(day, 24)), period_at(midnight, hours).number + index + extra)


_VARIANTS: list[tuple[str, str, Maker, tuple[str, ...]]] = [
    ("opposite-order", "checks are made in the opposite order", with_checks(lambda name, checks: checks[::-1]), ()),
    ("any-order", "any rule that is broken is answered", with_method("choose", _any_violation), ()),
    ("other-level", "where either level is lawful, the other is taken", with_method("turn_down", _other_level), ()),
    ("strict-refusals", "whatever may be refused is refused", with_method("choose", _strict_and_refusing), ()),
    (
        "last-years-duplicates",
        "last year's notifications can be asked for",
        with_method("choose", _lenient),
        ("camt060.*", "camt054.*"),
    ),
    ("other-ids", "serial numbers are random", with_method("new_header", _scattered_ids), ()),
    ("same-headers", "camt.091 and camt.092 go on untouched", with_method("accept", _keeping_headers), ("camt09?.*",)),
    ("prefixes", "prefixes, indentation, a comment and another encoding", _with_room(with_outputs(_prefixed)), ()),
    (
        "local-times",
        "other zeros and booleans, and times with no offset",
        _with_room(with_edit("", _respelling(_local))),
        (),
    ),
    ("utc-times", "other zeros and booleans, and times in UTC", _with_room(with_edit("", _respelling(_utc))), ()),
    (
        "receipts",
        "receipts and notifications beside what is due",
        with_method("settle", _notifying_banks, with_method("accept", _with_receipts)),
        (),
    ),
    ("other-breaks", "pages are cut at random sizes", with_method("cut", _cut_at_random), _STATEMENTS),
    ("entries-backwards", "entries and transactions come in reverse", each_block(_backwards), _STATEMENTS),
    ("branches-backwards", "branches come in reverse", with_blocks(_branches_backwards), _STATEMENTS),
    ("pages-backwards", "messages are sent in reverse", with_outputs(lambda hub, cause, sent: sent[::-1]), _STATEMENTS),
    ("late-statements", "statements come minutes after their period", _late, _STATEMENTS),
    (
        "periods-by-elapsed-time",
        "periods keep their length when the clocks change",
        with_method("period_at", _by_elapsed_time),
        _STATEMENTS,
    ),
]
