"""Following a target's statements: which are due, when each is whole, and whether it is right."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from conformance.inspection.page_reader import UnreadableError, read_page
from conformance.inspection.period_audit import lawful_numbers
from conformance.inspection.series_audit import duplicate_findings
from conformance.inspection.sheet import Sheet, page_findings, summarise
from conformance.inspection.statement_audit import audit, page_number_findings, wholes
from conformance.language.phrases import say, verbatim
from conformance.model.header import Header
from conformance.model.pages import write
from conformance.model.periods import Period, period_at
from conformance.model.state import Issued
from conformance.model.statement import Block, Page, Statement
from conformance.referees.gauge import measure_statement
from conformance.referees.hub.expected_state import ExpectedState
from conformance.referees.hub.ledger_comparison import ledger_findings
from conformance.referees.outputs import Output
from conformance.referees.scorecard import Scorecard
from conformance.spec import clock
from conformance.spec.document import parse
from conformance.spec.finding import Finding

_ALWAYS = "schedule time time.equal period number accounts sequence totals page.numbers page.first"
_ALWAYS += " balance.types balance.opening balance.closing balance.time"
_WITH_ENTRIES = "entries entry.direction entry.amount entry.transactions entry.message-id entry.message-name"


@dataclass(frozen=True)
class Received:
    page: Page
    sheet: Sheet
    output: Output


class StatementJudge:
    """Pages may come in any order, and up to the profile's delay after their period ends."""

    def __init__(self, expected: ExpectedState) -> None:
        self._expected = expected
        self._covered: dict[str, datetime] = {}
        self._numbers: dict[datetime, int] = {}
        self._pending: defaultdict[str, defaultdict[tuple[datetime, int], list[Received]]] = defaultdict(
            lambda: defaultdict(list)
        )
        self._originals: dict[tuple[str, datetime], list[Sheet]] = {}
        # No text says whether one that leaves gets a statement, or a block, for the period in which it left.
        self._left: set[tuple[str, datetime]] = set()
        self.note_directory()

    def note_directory(self) -> None:
        start = self._period_at(self._expected.state.now).start
        direct = (member.id for member in self._expected.state.world.participants if member.direct)
        before = set(self._covered)
        self._covered = {code: self._covered.get(code, start) for code in direct}
        self._left.update((code, start) for code in before - set(self._covered))

    def is_new(self, output: Output) -> bool:
        """Whether a page with no OrgnlBizQry is of a period that its addressee has yet to get."""
        opened = clock.Moment(output.document.text("Stmt/Bal/Dt/DtTm")).readings
        is_scheduled = not output.document.has("GrpHdr/OrgnlBizQry") and output.to in self._covered
        return is_scheduled and bool(opened) and opened[-1] >= self._covered[output.to]

    def judge_scheduled(self, outputs: list[Output], card: Scorecard) -> None:
        for received in self._read(outputs, card):
            if (received.output.to, received.sheet.start) in self._left:
                continue
            if received.output.to not in self._covered:
                found = say("{what} to {code}", what="camt.053", code=received.output.to[:40])
                card.stop(Finding("camt053.schedule", say("statements to direct participants only"), found))
            sheet = received.sheet
            self._pending[received.output.to][sheet.start, sheet.pieces[0].block.number].append(received)
        for addressee in self._covered:
            pending = self._pending[addressee]
            for key in sorted(pending):
                pages = sorted(pending[key], key=lambda each: each.page.number)
                is_whole = not any(page_number_findings([each.sheet for each in pages]))
                is_next = key[0] <= self._covered[addressee]
                if card.diverged or not (
                    (is_whole and is_next)
                    or self._is_overdue(addressee)
                    or (is_whole and not self._is_boundary(key[0]))
                ):
                    break
                del pending[key]
                self._judge(addressee, pages, card)
            if not card.diverged and self._is_overdue(addressee):
                card.stop(self._missing(addressee))

    def judge_duplicate(
        self, addressee: str, issued: Issued, query: Header, outputs: list[Output], card: Scorecard
    ) -> None:
        pages = sorted(self._read(outputs, card), key=lambda each: each.page.number)
        if card.diverged:
            return
        card.cover("camt053.duplicate.sent", "camt053.duplicate.query", "camt053.duplicate.content")
        sheets = [each.sheet for each in pages]
        measure_statement([each.page for each in pages], card)
        card.measure(kept_statements=len(self._expected.state.statements[addressee]))
        for each in pages:
            self._expected.check_time(each.output.document, "GrpHdr/CreDtTm", "camt053.time", card)
            if each.page.query != query:
                found = each.page.query
                shown = verbatim(f"{found.msg_id[:40]}, {str(found.created)[:40]}") if found else say("nothing")
                due = verbatim(f"{query.msg_id}, {query.created}")
                card.add([Finding("camt053.duplicate.query", due, shown, path="GrpHdr/OrgnlBizQry")])
        found_in_pages = [
            *duplicate_findings(self._originals[addressee, issued.start], sheets),
            *page_number_findings(sheets),
        ]
        card.add(each.finding for each in found_in_pages)

    def _read(self, outputs: list[Output], card: Scorecard) -> list[Received]:
        version = self._expected.profile.statement_version
        pages = []
        for output in outputs:
            is_valid = self._expected.check_form(output.document, card)
            try:
                page = read_page(output.document)
            except UnreadableError:
                card.stop(
                    *([Finding("camt053.schema", say("numbers and times that can be read"), say("nothing"))] * is_valid)
                )
                continue
            card.add(page_findings(page, output.document, version))
            pages.append(Received(page, summarise(page, output.to, output.size, version), output))
        return pages

    def _judge(self, addressee: str, pages: list[Received], card: Scorecard) -> None:
        state, sheets = self._expected.state, [each.sheet for each in pages]
        before = len(card.findings)
        own = [each.finding for each in audit(sheets, state.world.page_bytes)]
        period = None if any(page_number_findings(sheets)) else self._period(addressee, pages[0].page.blocks[0], card)
        due_page = None
        if period:
            got = [
                each for each in _joined(pages) if each.entries or (each.account[4:], period.start) not in self._left
            ]
            due = state.ledger.blocks(addressee, period, state.world, self._expected.profile)
            card.add(ledger_findings(addressee, due, got, named=sheets[0].version != "2.1"))
            self._judge_headers(period, pages, card)
            self._covered[addressee] = period.end
            self._originals[addressee, period.start] = sheets
            state.statements.setdefault(addressee, []).append(
                Issued(period.start, period.end, Statement(period.number, ()))
            )
            _cover(due, sheets, card)
            measure_statement([each.page for each in pages], card)
            card.measure(page_bytes=max(sheet.size for sheet in sheets))
            due_page = replace(pages[0].page, blocks=tuple(due)) if len(pages) == 1 else None
        card.add(own)
        card.diverged |= period is None
        if len(card.findings) > before:
            shown = "\n".join(each.output.document.pretty() for each in pages[:3])
            wanted = parse(write(due_page, self._expected.profile)).pretty() if due_page else None
            card.findings[before:] = [
                replace(each, received_xml=shown, expected_xml=wanted) for each in card.findings[before:][:50]
            ]

    def _period(self, addressee: str, block: Block, card: Scorecard) -> Period | None:
        """The period that the statement must be for. On a day when the clocks change, its end is the target's."""
        start = self._covered[addressee]
        due = self._period_at(start)
        opens, closes = block.period or (block.balances[0].at, block.balances[-1].at)
        end = next((each for each in closes.readings if each > start), closes.readings[0])
        longest = clock.HOUR * (self._expected.state.world.statement_hours + 1)
        is_open = clock.clocks_change(clock.kyiv_date(start)) and start <= end <= start + longest
        found = verbatim(f"{opens} .. {closes}")
        if not opens.means(start) and self._is_boundary(opens.readings[0]):
            card.stop(replace(self._missing(addressee), found=say("a statement for {period}", period=found)))
        elif not opens.means(start) or (end != due.end and not is_open):
            wanted = verbatim(f"{clock.spell(start)} .. {clock.spell(due.end)}")
            card.stop(Finding("camt053.period", wanted, found, path="Stmt/FrToDt"))
        elif end > self._expected.state.now:
            card.stop(Finding("camt053.schedule", say("no statement before its period has ended"), found))
        else:
            self._judge_number(start, end, block, card)
            return Period(start, end, block.number)
        return None

    def _judge_number(self, start: datetime, end: datetime, block: Block, card: Scorecard) -> None:
        day = clock.kyiv_date(start)
        lawful = lawful_numbers(start, self._expected.state.world.statement_hours)
        # A hub may keep the hour that the spring skips as an empty period, and then two periods begin at once.
        if start in self._numbers and not clock.clocks_change(day):
            lawful = range(self._numbers[start], self._numbers[start] + 1)
        if block.number not in lawful and not (clock.clocks_change(day) and abs(block.number - lawful[0]) <= 2):
            card.add(
                [
                    Finding(
                        "camt053.number", verbatim(", ".join(map(str, lawful))), verbatim(block.number), path="Stmt/Id"
                    )
                ]
            )
        self._numbers.setdefault(start, block.number)
        if end != clock.at_hour(day.replace(month=12, day=31), 24):
            self._numbers.setdefault(end, block.number + 1)

    def _judge_headers(self, period: Period, pages: list[Received], card: Scorecard) -> None:
        for page in (each.page for each in pages):
            if page.query:
                card.add(
                    [
                        Finding(
                            "camt053.duplicate.query",
                            say("nothing"),
                            verbatim("OrgnlBizQry"),
                            path="GrpHdr/OrgnlBizQry",
                        )
                    ]
                )
            times = [("GrpHdr", page.header.created), *(("Stmt", block.created) for block in page.blocks)]
            for path, time in times:
                if time and not self._expected.is_now(time, since=period.end):
                    due = say(
                        "a time from {start} to {end}",
                        start=clock.spell(period.end),
                        end=clock.spell(self._expected.state.now),
                    )
                    card.add([Finding("camt053.time", due, verbatim(time), path=f"{path}/CreDtTm")])

    def _period_at(self, moment: datetime) -> Period:
        return period_at(moment, self._expected.state.world.statement_hours)

    def _is_boundary(self, moment: datetime) -> bool:
        return clock.clocks_change(clock.kyiv_date(moment)) or self._period_at(moment).start == moment

    def _is_overdue(self, addressee: str) -> bool:
        start = self._covered[addressee]
        end = self._period_at(start).end
        if clock.clocks_change(day := clock.kyiv_date(start)):
            end = min(start + clock.HOUR * (self._expected.state.world.statement_hours + 1), clock.at_hour(day, 24))
        return self._expected.state.now >= end + timedelta(seconds=self._expected.profile.statement_delay_seconds)

    def _missing(self, addressee: str) -> Finding:
        due = say("a statement to {code} from {time}", code=addressee, time=clock.spell(self._covered[addressee]))
        return Finding("camt053.schedule", due, say("nothing"))


def _joined(pages: list[Received]) -> list[Block]:
    parts = iter(block for each in pages for block in each.page.blocks)
    return [
        replace(whole.block, entries=tuple(entry for _ in whole.pieces for entry in next(parts).entries))
        for whole in wholes([each.sheet for each in pages])
    ]


def _cover(due: list[Block], sheets: list[Sheet], card: Scorecard) -> None:
    names = _ALWAYS.split()
    if any(block.entries for block in due):
        names += _WITH_ENTRIES.split()
    if any(not balance.amount for block in due for balance in block.balances):
        names.append("balance.sign")
    if len(sheets) > 1:
        names += ["page.size", "page.break", "time.differs"]
    if sum(len(sheet.pieces) for sheet in sheets) > len(due):
        names.append("page.continued")
    card.cover(*(f"camt053.{name}" for name in names))
