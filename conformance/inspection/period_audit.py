"""What a block's period says about its times, its number and its opening balance."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

from conformance.language.phrases import say, verbatim
from conformance.model.statement import Block
from conformance.spec import clock, money
from conformance.spec.finding import Finding


def lawful_numbers(start: datetime, hours: int) -> range:
    """The count of periods since 1 January. Each change of the clocks so far may have cost or added one."""
    day = clock.kyiv_date(start)
    count = (day.timetuple().tm_yday - 1) * (24 // hours) + start.astimezone(clock.KYIV).hour // hours + 1
    changes = _changes_by(day)
    return range(count - (changes > 0), count + 1 + (changes > 1))


def _changes_by(day: date) -> int:
    """How often the clocks have changed this year, by the end of this day."""
    ends = [day.replace(month=1, day=1), min(day, day.replace(month=7, day=1)), day]
    offsets = [(clock.at_hour(each, 24) - timedelta(seconds=1)).astimezone(clock.KYIV).utcoffset() for each in ends]
    return (offsets[0] != offsets[1]) + (offsets[1] != offsets[2])


def span(block: Block) -> tuple[datetime, datetime] | None:
    """The period as instants. In the hour that repeats, the end is the first reading that is after the start."""
    if block.period is None:
        return None
    start, ends = block.period[0].readings[0], block.period[1].readings
    return start, next((end for end in ends if end > start), ends[0])


def is_whole_hour(moment: datetime) -> bool:
    return not (moment.minute or moment.second or moment.microsecond)


def period_findings(block: Block, first: Block) -> Iterator[Finding]:
    """`first` is the first block of the same statement."""

    def finding(rule: str, path: str, due: object, found: object) -> Finding:
        return Finding(rule, verbatim(due), verbatim(found), path=path, line=block.line)

    if block.number != first.number:
        yield finding("camt053.number", "Stmt/Id", first.number, block.number)
    if block.period is None or (instants := span(block)) is None:
        return
    start, end = instants
    shown = f"{block.period[0]} .. {block.period[1]}"
    day = clock.kyiv_date(start)
    if first.period and block.period != first.period:
        yield finding("camt053.period", "Stmt/FrToDt", f"{first.period[0]} .. {first.period[1]}", shown)
    elif not _is_lawful(start, end):
        yield finding("camt053.period", "Stmt/FrToDt", say("one of a day's equal periods of whole hours"), shown)
    elif block is first and not clock.clocks_change(day):
        numbers = lawful_numbers(start, (end - start) // clock.HOUR)
        if block.number not in numbers:
            yield finding("camt053.number", "Stmt/Id", ", ".join(map(str, numbers)), block.number)
    for balance in block.balances:
        due = block.period[balance.code == "CLBD"]
        if balance.at != due:
            yield finding("camt053.balance.time", "Stmt/Bal/Dt/DtTm", due, balance.at)
        if balance.code == "OPBD" and block.scheme == "TRF" and start == clock.at_hour(day) and balance.amount:
            yield finding("camt053.balance.opening", "Stmt/Bal/Amt", money.ZERO, balance.signed)


def _is_lawful(start: datetime, end: datetime) -> bool:
    day = clock.kyiv_date(start)
    if not (is_whole_hour(start) and is_whole_hour(end) and start <= end <= clock.at_hour(day, 24)):
        return False
    length = end - start
    return clock.clocks_change(day) or (
        bool(length) and not clock.DAY % length and not (start - clock.at_hour(day)) % length
    )
