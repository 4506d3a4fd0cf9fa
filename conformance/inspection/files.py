"""Checking files and folders of messages, with no adapter."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from conformance.errors import UsageError
from conformance.inspection.messages.bank_answer import answer_findings, is_a_banks
from conformance.inspection.messages.inbound import InboundJudge
from conformance.inspection.messages.note import Note
from conformance.inspection.messages.numbering import Numbering, is_a_participants
from conformance.inspection.notification_audit import notification_findings
from conformance.inspection.outbound import layout_findings, schema_findings
from conformance.inspection.reading import Item, Malformed, Skipped, Unreadable, read
from conformance.inspection.recognition import unjudged_message, why_foreign
from conformance.inspection.sheet import Located
from conformance.inspection.statement_set import Expectations, StatementSet, StatementSummary
from conformance.language.phrases import say
from conformance.model.check import Needs
from conformance.spec.document import Document, line_of
from conformance.spec.finding import Finding
from conformance.spec.messages import INBOUND, prefix
from conformance.spec.profile import Profile
from conformance.spec.rules import TEXTS

# These findings belong to no message, so they are not in the catalogue.
MALFORMED = "file.malformed"
NOT_SEP = "file.not-sep"
UNREADABLE = "file.unreadable"

_TEXT_OF = {
    "camt.087": "camt.087",
    "camt.091": "checks",
    "camt.092": "checks",
    "camt.054": "depository",
    "camt.060": "depository",
}
_NEED_HISTORY = {
    "camt.053": ("entries", "entry.direction", "entry.transactions", "entry.message-id", "time"),
    "camt.054": ("sent", "time", "account", "batch", "references"),
    "camt.029": ("content",),
    "camt.025": ("original",),
}


@dataclass
class FileReport:
    """One document, or one file that gave none.

    `version` is that of the NBU text, and empty where there is none or the file fits both.
    """

    file: str
    message: str = ""
    version: str = ""
    findings: list[Finding] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    is_judged: bool = True


@dataclass
class Inspection:
    """`not_judged` has, for each kind of message that was seen, the rules that were left and what each lacks."""

    files: list[FileReport]
    statements: list[StatementSummary]
    not_judged: dict[str, dict[str, Needs]]
    skipped: list[str]


def inspect(paths: Iterable[Path], profile: Profile, expected: Expectations, sender: str | None = None) -> Inspection:
    inspector = _Inspector(profile, expected, sender)
    # Unlike a loop, `map` lets go of each tree before the next is read.
    results = list(map(inspector.report_on, read(paths)))
    reports = [each for each in results if isinstance(each, FileReport)]
    skipped = [each.name for each in results if isinstance(each, Skipped)]
    if not reports:
        raise UsageError(
            "no file to check: in a folder only XML messages, ZIP and gzip are read. Name other files one by one"
        )
    statements, across = inspector.conclude()
    by_name = {report.file: report for report in reports}
    for each in across:
        by_name[each.source].findings.append(each.finding)
    for report in reports:
        report.findings = sorted(dict.fromkeys(report.findings), key=lambda finding: finding.line or 0)
    messages = sorted({report.message for report in reports if report.is_judged} - {""})
    return Inspection(reports, statements, {each: inspector.not_judged(each) for each in messages}, skipped)


def _malformed(item: Malformed) -> Finding:
    return Finding(MALFORMED, say("an XML document"), item.reason, line=item.line)


class _Inspector:
    def __init__(self, profile: Profile, expected: Expectations, sender: str | None) -> None:
        self._profile, self._expected = profile, expected
        self._inbound = InboundJudge(profile, expected.world, sender)
        self._statements = StatementSet(profile, expected)
        self._numbering = Numbering(profile)

    def report_on(self, item: Item) -> FileReport | Skipped:
        match item:
            case Skipped():
                return item
            case Malformed():
                return FileReport(item.name, findings=[_malformed(item)])
            case Unreadable():
                finding = Finding(UNREADABLE, say("a file that can be read"), item.reason)
                return FileReport(item.name, findings=[finding], is_judged=False)
        report, document = FileReport(item.name), item.document
        if message := unjudged_message(document):
            report.message, report.is_judged = message, False
        elif why := why_foreign(document, self._profile):
            report.findings.append(Finding(NOT_SEP, say("a SEP message"), why, line=document.line()))
        else:
            self._judge(document, item.size, report)
        if item.wrapping:
            report.notes.insert(0, Note("wrapping", item.wrapping, line=line_of(document.root)))
        if item.trailer:
            report.findings.append(_malformed(item.trailer))
        return report

    def _judge(self, document: Document, size: int, report: FileReport) -> None:
        report.message = name = document.name
        report.version = TEXTS[_TEXT_OF[name]].version if name in _TEXT_OF else ""
        if name in INBOUND:
            report.findings, report.notes = self._inbound.judge(document, report.file)
            return
        if name == "camt.029" and is_a_banks(document, self._profile):
            report.findings, report.notes = answer_findings(document, self._profile)
            return
        if name == "camt.053":
            report.version, report.findings = self._statements.add(document, report.file, size)
        else:
            report.findings += schema_findings(document, self._profile, f"{prefix(name)}.schema")
        spoilt = tuple(f"{finding.path}/" for finding in report.findings if finding.path)
        more = list(layout_findings(document, self._profile))
        if name == "camt.054" and not is_a_participants(document):
            more += notification_findings(document)
            self._numbering.add(document, report.file)
        report.findings += [finding for finding in more if not f"{finding.path}/".startswith(spoilt)]

    def conclude(self) -> tuple[list[StatementSummary], list[Located]]:
        statements, findings = self._statements.conclude()
        return statements, [*findings, *self._numbering.findings()]

    def not_judged(self, message: str) -> dict[str, Needs]:
        if message in INBOUND:
            return self._inbound.not_judged(message)
        left = {f"{prefix(message)}.{name}": Needs.HISTORY for name in _NEED_HISTORY[message]}
        return left | (
            {"camt053.page.size": Needs.WORLD} if message == "camt.053" and not self._expected.page_bytes else {}
        )
