"""The statements in an archive: each on its own, one after another, and whether any is missing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.messages import PageFile
from conformance.audit.archive.times import Span
from conformance.audit.judging.copies import Copy, is_inside, shows_all
from conformance.audit.judging.scores import Scores
from conformance.inspection.assembly import owner
from conformance.inspection.series_audit import series_findings
from conformance.inspection.sheet import Located, Sheet
from conformance.inspection.statement_audit import at, audit
from conformance.inspection.statement_set import Expectations, StatementSet
from conformance.language.phrases import say, verbatim
from conformance.model import camt060
from conformance.spec import clock, guesses
from conformance.spec.finding import Finding

_OF_A_PAGE = ("schema", "namespace", "balance.types", "time")
_OF_A_WHOLE = "period number accounts sequence totals page.numbers page.first balance.closing balance.time time.equal"


class StatementsJudge:
    def __init__(self, archive: Archive, copies: list[Copy], scores: Scores) -> None:
        self._archive, self._copies, self._scores = archive, copies, scores
        self._files = {page.file: page for page in archive.traffic.pages}
        self._page_bytes = archive.stated("page_bytes")
        self._ending = {(copy.owner, copy.period.latest): copy for copy in copies if copy.is_whole}

    def judge(self) -> None:
        archive = self._archive
        for page in (each for each in self._files.values() if each.sheet is None):
            self._scores.add(page, page.findings)
        stated = StatementSet(
            archive.profile, Expectations(None, archive.world, None, archive.stated("statement_hours"))
        )
        for copy in self._copies:
            for page, sheet in zip(copy.pages, copy.sheets, strict=True):
                self._judge_page(page, sheet, copy)
            if copy.is_whole or is_inside(archive, copy):
                self._note(
                    each for each in audit(copy.sheets, self._page_bytes) if not self._may_be_for_a_leaver(each, copy)
                )
                self._note(self._about_accounts(each, copy) for each in stated.against_the_world(copy.sheets))
                self._meet(copy)
        whole = [copy for copy in self._copies if copy.is_whole]
        # A gap is a fault only inside the archive, which is judged below.
        series = series_findings([copy.sheets for copy in whole])
        self._note(map(self._about_a_second_original, (each for each in series if not _is_a_gap(each.finding))))
        self._judge_schedule()

    def _note(self, findings: Iterable[Located]) -> None:
        for each in findings:
            self._scores.add(self._files[each.source], [each.finding])

    def _judge_page(self, page: PageFile, sheet: Sheet, copy: Copy) -> None:
        archive, end = self._archive, copy.period.latest
        findings = list(page.findings)
        if page.version not in ("", archive.profile.statement_version):
            due, found = (
                say("version {version}", version=each) for each in (archive.profile.statement_version, page.version)
            )
            findings.append(
                Finding("camt053.schema", due, found, line=sheet.pieces[0].block.line, guess=guesses.VERSION.id)
            )
        made = Span(end, page.row.time.latest if page.row.time else page.span.latest).widened(archive.tolerance)
        blocks = (("Stmt", piece.block.created, piece.block.line) for piece in sheet.pieces)
        for path, time, line in (("GrpHdr", sheet.page.header.created, None), *blocks):
            is_late = bool(page.row.time and time and time.readings[0] > made.latest)
            if time and (time.readings[-1] < made.earliest or is_late):
                due = say(
                    "a time after {time}, when the period ends, and before the page is sent", time=clock.spell(end)
                )
                findings.append(Finding("camt053.time", due, verbatim(time), path=f"{path}/CreDtTm", line=line))
        self._scores.add(page, findings)
        names = [*_OF_A_PAGE, *["entry.amount", "entry.message-name"] * any(page.entries)]
        names += ["balance.sign"] * any(not each.amount for piece in sheet.pieces for each in piece.block.balances)
        self._scores.meet(page, *(f"camt053.{name}" for name in names))
        self._scores.reach["page_bytes"] = max(self._scores.reach["page_bytes"], sheet.size)

    def _may_be_for_a_leaver(self, located: Located, copy: Copy) -> bool:
        """A branch that left during the period has moved its head bank's balance, and may have no block."""
        archive, rule = self._archive, "camt053.balance.closing"
        is_of_a_tkr = any(
            (piece.source, piece.block.line, piece.block.scheme) == (located.source, located.finding.line, "TKR")
            for sheet in copy.sheets
            for piece in sheet.pieces
        )
        if located.finding.rule != rule or archive.world or archive.role != "hub" or not is_of_a_tkr:
            return False
        before = self._ending.get((copy.owner, copy.period.earliest))
        if before and _branches(before) <= _branches(copy):
            return False
        self._scores.withhold(
            copy.pages[0],
            rule,
            say(
                "statement {number} of {owner} does not add up, unless a branch has left. --world decides",
                owner=copy.owner,
                number=copy.number,
            ),
        )
        return True

    def _meet(self, copy: Copy) -> None:
        names = _OF_A_WHOLE.split() if copy.is_whole else []
        if len(copy.sheets) > 1 and copy.is_whole:
            names += ["page.break", "time.differs", *["page.size"] * bool(self._page_bytes)]
        if any(one.pieces[-1].block.account == other.pieces[0].block.account for one, other in pairwise(copy.sheets)):
            names.append("page.continued")
        self._scores.meet(copy.pages[0], *(f"camt053.{name}" for name in names))
        self._scores.reach["pages"] = max(self._scores.reach["pages"], len(copy.pages))

    def _about_accounts(self, located: Located, copy: Copy) -> Located:
        profile = self._archive.profile
        usual = {profile.ordinary_account[:4], profile.instant_account[:4]}
        is_named_otherwise = any(
            piece.block.account[:4] not in usual for sheet in copy.sheets for piece in sheet.pieces
        )
        if located.finding.rule == "camt053.accounts" and is_named_otherwise:
            return replace(located, finding=replace(located.finding, guess=guesses.ACCOUNTS.id))
        return located

    def _about_a_second_original(self, located: Located) -> Located:
        """One that was asked for is a duplicate that lacks its mark."""
        sheet = self._files[located.source].sheet
        if located.finding.rule != "camt053.schedule" or sheet is None:
            return located
        asked = (camt060.read(each.document) for each in self._archive.letters("camt.060", sender=owner(sheet)))
        if any(each.number == sheet.pieces[0].block.number or each.period_start == sheet.start for each in asked):
            finding = replace(located.finding, rule="camt053.duplicate.query", due=verbatim("OrgnlBizQry"))
            return replace(located, finding=finding)
        return located

    def _judge_schedule(self) -> None:
        periods: defaultdict[str, dict[Span, Copy]] = defaultdict(dict)
        for copy in sorted(self._copies, key=lambda each: not each.is_original):
            first = periods[copy.owner].setdefault(copy.period, copy)
            if first is not copy and first.is_whole and copy.is_whole:
                self._scores.meet(copy.pages[0], "camt053.duplicate.content")
        for code in filter(None, periods):
            for before, after in pairwise(sorted(periods[code])):
                later = periods[code][after]
                if before.latest >= after.earliest:
                    is_compared = periods[code][before].is_whole and later.is_whole
                    self._scores.meet(later.pages[0], "camt053.schedule", *["camt053.balance.opening"] * is_compared)
                elif shows_all(self._archive, Span(before.latest, after.earliest)):
                    self._note([self._missing(code, before.latest, later)])
        self._note(self._missing_for_some(periods))

    def _missing_for_some(self, periods: dict[str, dict[Span, Copy]]) -> Iterator[Located]:
        """For a period in which anybody got a statement, every direct participant must have one."""
        archive = self._archive
        if archive.world is None or archive.role != "hub":
            return
        for period, copy in {copy.period: copy for copy in self._copies if copy.is_original}.items():
            is_shown = shows_all(self._archive, Span(period.latest, period.latest))
            for member in archive.world.participants if is_shown else ():
                if member.direct and period not in periods.get(member.id, ()):
                    yield self._missing(member.id, period.earliest, copy)

    def _missing(self, code: str, start: datetime, beside: Copy) -> Located:
        due = say("a statement to {code} from {time}", code=code, time=clock.spell(start))
        return at(beside.sheets[0].pieces[0], "camt053.schedule", "", due, say("nothing"))


def _branches(copy: Copy) -> set[str]:
    return {piece.block.account[4:] for sheet in copy.sheets for piece in sheet.pieces} - {copy.owner}


def _is_a_gap(finding: Finding) -> bool:
    return finding.rule == "camt053.schedule" and finding.path == "Stmt/FrToDt/FrDtTm"
