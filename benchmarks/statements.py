"""Large statements: making them, judging them in a run, and checking their files."""

import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from benchmarks.processes import SEP, Row, cost_of
from conformance.adapters.clients.in_process import InProcess
from conformance.adapters.clients.target import Target
from conformance.cases import worlds
from conformance.cases.case import Case
from conformance.cases.session import Session
from conformance.model.hub import ReferenceHub
from conformance.scenarios.hub import camt053
from conformance.spec import clock, schemas
from conformance.spec.payment import Payment, Transaction
from conformance.spec.profile import DEFAULT

_BARE = """
import pathlib, sys
from lxml import etree
schema = etree.XMLSchema(file=sys.argv[1])
for file in pathlib.Path(sys.argv[2]).iterdir():
    schema.assertValid(etree.parse(file))
"""


def _write_pages(folder: Path, transactions: int) -> int:
    """One statement in pages of 1 MB. Its payments hold from one to nineteen transactions, ten on average."""
    hub = ReferenceHub()
    hub.reset(replace(worlds.STATEMENTS, participants=worlds.STATEMENTS.participants[:2]))
    made = 0
    while made < transactions:
        numbers = range(made, min(made + 1 + made % 1009 % 19, transactions))
        parts = (
            Transaction(f"INV-{each}", f"7f1c0c0e-3c1b-4b57-9d0a-{each:012}", Decimal(each % 9973 + 1) / 100)
            for each in numbers
        )
        hub.settle(Payment("pacs.008", f"1{made:031}", camt053.BANK, camt053.INSTANT_BANK, tuple(parts)))
        made = numbers.stop
    pages = [sent.xml for sent in hub.advance(hub.state.now + 2 * clock.HOUR) if sent.to == camt053.BANK]
    folder.mkdir()
    for number, xml in enumerate(pages):
        (folder / f"{number}.xml").write_bytes(xml)
    return len(pages)


def _seconds_for_payments(count: int) -> float:
    """Settled, drawn up, paged, assembled and compared with the ledger."""
    hub = ReferenceHub()
    case = Case(Session(Target(InProcess(hub)), hub.hello(), DEFAULT, "hub"), "camt053.entries")
    began = time.perf_counter()
    camt053.start_statements(case, page_bytes=100_000)
    for _ in range(count):
        camt053.send(case, camt053.BRANCH, camt053.BANK, ["1.00"])
    camt053.close_period(case)
    assert "camt053.entries" in case.card.exercised and not case.card.findings
    return time.perf_counter() - began


def rows(scratch: Path) -> Iterator[Row]:
    pages = [_write_pages(scratch / str(count), count) for count in (100_000, 1_000_000)]
    bare = cost_of(sys.executable, "-c", _BARE, schemas.FOLDER / "camt.053-2.5.xsd", scratch / "1000000")
    small, large = (cost_of(*SEP, "check", scratch / name) for name in ("100000", "1000000"))
    ratio = large.seconds / bare.seconds
    figure = f"{ratio:.1f} ({large.seconds:.1f} s against {bare.seconds:.1f} s); {large.megabytes:.0f} MB"
    yield Row(
        "`check` on a million transactions, to bare lxml",
        figure,
        "at most 4; under 300 MB",
        ratio <= 4 and large.megabytes < 300,
    )
    ratio = large.seconds / small.seconds
    figure = (
        f"{ratio:.1f} times the time ({pages[0]} to {pages[1]} pages); "
        f"{small.megabytes:.0f} MB to {large.megabytes:.0f} MB"
    )
    yield Row(
        "Ten times the pages",
        figure,
        "at most 11; memory flat",
        ratio <= 11 and large.megabytes <= 1.2 * small.megabytes,
    )
    # Both sides take turns and last equally long, so that a slow spell of the machine falls on both.
    rounds = [(sum(_seconds_for_payments(900) for _ in range(10)) / 10, _seconds_for_payments(9000)) for _ in range(3)]
    few, many = (sum(each) for each in zip(*rounds, strict=True))
    yield Row(
        "Ten times the payments", f"{many / few:.1f} times the time (900 to 9,000)", "at most 11", many / few <= 11
    )
