"""Auditing a bank's day: its payments in both directions, and the statements that hold them."""

import re
import sys
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cache
from itertools import count
from pathlib import Path

from benchmarks.processes import SEP, Row, cost_of
from conformance.cases import worlds
from conformance.model.hub import ReferenceHub
from conformance.payments.writing import write_payment
from conformance.results.files import load_result
from conformance.spec import clock
from conformance.spec.payment import Payment, Transaction
from conformance.spec.profile import DEFAULT
from conformance.spec.world import World

BANK, OTHER = "322001", "351005"
_SOME_TIME = worlds.kyiv("2025-03-04T00:00:00")
_BARE = """
import pathlib, sys
from lxml import etree
for file in pathlib.Path(sys.argv[1]).iterdir():
    etree.parse(file)
"""


@cache
def _form(sender: str, receiver: str) -> list[str]:
    """The suite's own pacs.008, cut around its one transaction. Filling it in is many times faster than rendering."""
    payment = Payment("pacs.008", "{id}", sender, receiver, (Transaction("{end_to_end}", "{uetr}", Decimal("7.77")),))
    xml = write_payment(payment, _SOME_TIME, World(), DEFAULT).decode().replace(clock.spell(_SOME_TIME), "{time}")
    xml = xml.replace(">7.77<", ">{amount}<").replace("<NbOfTxs>1<", "<NbOfTxs>{count}<")
    return re.split("(?s)(<CdtTrfTxInf>.*</CdtTrfTxInf>)", xml)


def _written(payment: Payment, now: datetime) -> bytes:
    (head, row, tail), parts = _form(payment.sender, payment.receiver), payment.transactions
    total = sum(each.amount for each in parts)
    rows = (row.format(end_to_end=each.end_to_end_id, uetr=each.uetr, amount=each.amount) for each in parts)
    head = head.format(id=payment.msg_id, time=clock.spell(now), count=len(parts), amount=total)
    return "".join([head, *rows, tail]).encode()


def write_day(folder: Path, transactions: int) -> int:
    """Payments hold from one to nineteen transactions, ten on average. Gives the number of files."""
    hub, numbers, layout = ReferenceHub(), count(), DEFAULT.message_id
    day = clock.kyiv_date(_SOME_TIME)
    members = tuple(each for each in worlds.STATEMENTS.participants if each.id in (BANK, OTHER))
    world = replace(worlds.STATEMENTS, participants=members, now=clock.at_hour(day))
    hub.reset(world)
    folder.mkdir()

    def save(xml: bytes) -> None:
        (folder / f"{next(numbers)}.xml").write_bytes(xml)

    def advance(seconds: int) -> None:
        for sent in hub.advance(clock.at_hour(day) + timedelta(seconds=seconds)):
            if sent.to == BANK:
                save(sent.xml)

    made = 0
    for serial in count():
        if made == transactions:
            break
        advance(86400 * made // transactions)
        own = range(made, min(made + 1 + serial * 7 % 19, transactions))
        parts = tuple(
            Transaction(f"INV-{each}", f"7f1c0c0e-3c1b-4b57-9d0a-{each:012}", Decimal(each % 9973 + 1).scaleb(-2))
            for each in own
        )
        sender, receiver = (BANK, OTHER) if serial % 2 else (OTHER, BANK)
        payment = Payment("pacs.008", layout.make(layout.participant, sender, day, serial), sender, receiver, parts)
        forwarded_id = hub.settle(payment).forwarded_msg_id or ""
        seen = payment if sender == BANK else replace(payment, msg_id=forwarded_id)
        save(_written(seen, hub.state.now))
        made = own.stop
    advance(86400)
    return next(numbers)


def rows(scratch: Path, transactions: int = 1_000_000) -> Iterator[Row]:
    tenth, day, out = scratch / "tenth", scratch / "day", scratch / "audit"
    files = [write_day(tenth, transactions // 10), write_day(day, transactions)]

    def tenths() -> float:
        return sum(cost_of(*SEP, "audit", tenth, "--as", BANK, "--out", scratch / "part").seconds for _ in range(5))

    # Each yardstick is timed before and after, so that a slow spell of the machine falls on both sides of a ratio.
    bare, small = cost_of(sys.executable, "-c", _BARE, day).seconds, tenths()
    large = cost_of(*SEP, "audit", day, "--as", BANK, "--out", out)
    small, bare = (small + tenths()) / 10, (bare + cost_of(sys.executable, "-c", _BARE, day).seconds) / 2
    info = load_result(out).audit
    assert info and sum(info.messages.values()) == files[1] and not info.unmatched and not info.apart
    ratio = large.seconds / bare
    yield Row(
        f"`audit` of a day of {transactions:,} transactions in {files[1]:,} files, to a bare lxml parse",
        f"{ratio:.1f} ({large.seconds:.1f} s against {bare:.1f} s); {large.megabytes:.0f} MB",
        "at most 5; under 500 MB",
        ratio <= 5 and large.megabytes < 500,
    )
    ratio = large.seconds / small
    yield Row(
        "Ten times the day",
        f"{ratio:.1f} times the time ({transactions // 10:,} to {transactions:,} transactions)",
        "at most 11",
        ratio <= 11,
    )
