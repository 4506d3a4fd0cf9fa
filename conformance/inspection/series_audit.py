"""The rules between statements: from one period to the next, and from an original to its duplicates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

from conformance.inspection.assembly import owner
from conformance.inspection.sheet import Located, Sheet
from conformance.inspection.statement_audit import at, page_number_findings, wholes
from conformance.language.phrases import say
from conformance.spec import clock, money

Copy = Sequence[Sheet]


def series_findings(copies: Sequence[Copy]) -> Iterator[Located]:
    """Any copy stands for its period, even one with pages missing, as long as its first page is there."""
    by_owner: defaultdict[str, defaultdict[tuple[int, int], list[Copy]]] = defaultdict(lambda: defaultdict(list))
    for copy in copies:
        if copy[0].page.number == 1:
            by_owner[owner(copy[0])][clock.kyiv_date(copy[0].start).year, copy[0].pieces[0].block.number].append(copy)
    for periods in by_owner.values():
        for same in periods.values():
            same.sort(key=lambda copy: (any(page_number_findings(copy)), copy[0].page.query is not None))
            yield from _copies(same)
        in_order = sorted(
            (same[0] for same in periods.values()), key=lambda copy: (copy[0].start, copy[0].pieces[0].block.number)
        )
        for before, after in pairwise(in_order):
            yield from _succession(before, after)


def _copies(same: list[Copy]) -> Iterator[Located]:
    originals = [copy for copy in same if copy[0].page.query is None]
    for extra in originals[1:]:
        found = say("a second original beside {other}", other=originals[0][0].source)
        yield at(extra[0].pieces[0], "camt053.schedule", "Stmt/Id", say("one statement for a period"), found)
    for copy in same[1:]:
        if copy[0].page.query and not any(page_number_findings(copy)):
            yield from duplicate_findings(same[0], copy)


def duplicate_findings(original: Copy, duplicate: Copy) -> Iterator[Located]:
    if len(original) != len(duplicate):
        due, found = (say("{count} pages", count=len(copy)) for copy in (original, duplicate))
        yield at(duplicate[0].pieces[0], "camt053.duplicate.content", "GrpHdr/MsgPgntn", due, found)
        return
    for first, second in zip(original, duplicate, strict=True):
        for one, other in zip_longest(first.pieces, second.pieces):
            if one is None or other is None or (one.block, one.digest) != (other.block, other.digest):
                due = say("the blocks of page {number} of the original", number=first.page.number)
                found = say("a difference in the block of {account}", account=(other or one).block.account)
                yield at(other or second.pieces[-1], "camt053.duplicate.content", "Stmt", due, found)


def _succession(before: Copy, after: Copy) -> Iterator[Located]:
    earlier, piece = before[0].pieces[0].block, after[0].pieces[0]
    later = piece.block
    if earlier.period is None or later.period is None:
        return
    if earlier.period[1] != later.period[0]:
        due = say(
            "a statement that starts at {time}, where statement {number} ends",
            time=earlier.period[1],
            number=earlier.number,
        )
        is_gap = later.period[0].readings[0] > earlier.period[1].readings[0]
        yield at(piece, "camt053.schedule" if is_gap else "camt053.period", "Stmt/FrToDt/FrDtTm", due, later.period[0])
        return
    start = after[0].start
    day = clock.kyiv_date(start)
    number = 1 if start == clock.at_hour(day.replace(month=1, day=1)) else earlier.number + 1
    if later.number != number and not (later.number == number + 1 and clock.clocks_change(day)):
        yield at(piece, "camt053.number", "Stmt/Id", number, later.number)
    closed = {whole.block.account: whole.balance("CLBD") for whole in wholes(before)}
    for whole in wholes(after):
        closing, opening = closed.get(whole.block.account), whole.balance("OPBD")
        starts_afresh = whole.block.scheme == "TRF" and start == clock.at_hour(day)
        if closing is not None and opening is not None and closing != opening and not starts_afresh:
            due = say(
                "{amount}, the closing balance of statement {number}",
                amount=money.spell(closing),
                number=earlier.number,
            )
            yield at(whole.pieces[0], "camt053.balance.opening", "Stmt/Bal/Amt", due, money.spell(opening))
