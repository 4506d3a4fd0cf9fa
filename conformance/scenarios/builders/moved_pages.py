"""Pages of statements, moved to periods that a bench has never seen."""

from collections.abc import Sequence
from datetime import datetime

from conformance.cases.case import Case
from conformance.model.periods import Period, period_at
from conformance.spec import clock
from generators.tree import Node


def moved(case: Case, trees: Sequence[Node], inbox: str, *, same_hours: bool) -> list[Node]:
    """Within one `inbox` a period always moves to the same place. A duplicate keeps the time of its header."""
    assert case.session.periods is not None
    hours, places = case.world.statement_hours, case.moved_periods.setdefault(inbox, {})
    own = [period_at(datetime.fromisoformat(tree.read("Stmt/Bal/Dt/DtTm")), hours) for tree in trees]
    if new := set(own) - set(places):
        places |= case.session.periods.instead_of(new, hours, same_hours=same_hours)
    return [_at(tree.copy(), period, places[period]) for tree, period in zip(trees, own, strict=True)]


def _at(tree: Node, old: Period, new: Period) -> Node:
    header, *blocks = tree.children
    for block in blocks:
        block.at("Id").text = str(new.number)
    parts = blocks if header.find("OrgnlBizQry") else tree.children
    for node in (each for part in parts for each in part.walk() if each.kind == "dateTime"):
        time = datetime.fromisoformat(node.text)
        node.text = clock.spell(new.start if time == old.start else new.end + (time - old.end))
    return tree
