"""What holds for the statements of any generated day."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from conformance.adapters.clients.in_process import InProcess
from conformance.adapters.clients.target import Target
from conformance.cases.case import Case as Stage
from conformance.cases.session import Session
from conformance.inspection.assembly import assemble
from conformance.inspection.page_reader import read_page
from conformance.inspection.sheet import summarise
from conformance.inspection.statement_audit import audit, wholes
from conformance.model import pages
from conformance.model.hub import ReferenceHub
from conformance.model.statement import Page
from conformance.scenarios.hub.camt053_search import days, live_through
from conformance.spec.document import parse
from conformance.spec.profile import DEFAULT


def after(day):
    hub = ReferenceHub()
    stage = Stage(Session(Target(InProcess(hub)), hub.hello(), DEFAULT, "hub"), "camt053.entries")
    live_through(stage, day)
    assert stage.card.findings == []
    return hub


@settings(max_examples=25)
@given(days())
def test_money_is_conserved_across_all_participants(day):
    hub = after(day)
    held = Counter()
    for issued in (each for statements in hub.state.statements.values() for each in statements):
        blocks = {block.account: block for page in issued.statement.pages for block in page if block.scheme == "TKR"}
        held[issued.end] += sum(block.balances[1].signed for block in blocks.values())
    assert set(held.values()) == {sum(each.balance + each.instant_balance for each in hub.state.world.participants)}


@settings(max_examples=25)
@given(days(), st.randoms(use_true_random=False))
def test_any_lawful_pagination_assembles_to_the_same_statement(day, rng):
    hub = after(day)
    issued = max(
        hub.state.statements["300465"],
        key=lambda each: sum(len(block.entries) for page in each.statement.pages for block in page),
    )
    blocks = hub.draw_up("300465", hub.period_at(issued.start))
    cut = [[]]
    for block in blocks:
        breaks = [0, *(place for place in range(1, len(block.entries)) if rng.random() < 0.4), len(block.entries)]
        for start, end in pairwise(breaks):
            if cut[-1] and (start or rng.random() < 0.4):
                cut.append([])
            cut[-1].append(replace(block.continued() if start else block, entries=block.entries[start:end]))
    read = {}
    for number, on_page in enumerate(cut, start=1):
        xml = pages.write(Page(hub.new_header(), number, number == len(cut), None, tuple(on_page)), DEFAULT)
        read[str(number)] = read_page(parse(xml))
    sheets = [summarise(page, name, 0, "") for name, page in read.items()]
    rng.shuffle(sheets)
    (statement,) = assemble(sheets)
    assert audit(statement) == []
    assert [whole.block for whole in wholes(statement)] == [replace(block, entries=()) for block in blocks]
    entries = [entry for sheet in statement for block in read[sheet.source].blocks for entry in block.entries]
    assert entries == [entry for block in blocks for entry in block.entries]
