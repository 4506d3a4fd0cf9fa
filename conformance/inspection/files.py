"""Checking files and folders of messages, with no adapter."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from conformance.errors import UsageError
from conformance.inspection.inbound import InboundJudge
from conformance.inspection.notification_audit import notification_findings
from conformance.inspection.numbering import Numbering, is_a_participants
from conformance.inspection.outbound import layout_findings, schema_findings
from conformance.inspection.recognition import why_foreign
from conformance.inspection.sheet import Located
from conformance.inspection.statement_set import Expectations, StatementSet, StatementSummary
from conformance.language.phrases import say
from conformance.model.check import Needs
from conformance.spec.document import MAX_BYTES, Document, MalformedError, parse
from conformance.spec.finding import Finding
from conformance.spec.messages import INBOUND, prefix
from conformance.spec.profile import Profile
from conformance.spec.rules import TEXTS

# These two findings belong to no message, so they are not in the catalogue.
MALFORMED = "file.malformed"
NOT_SEP = "file.not-sep"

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
    """`version` is that of the NBU text, and empty where there is none or the file fits both."""

    file: str
    message: str = ""
    version: str = ""
    findings: list[Finding] = field(default_factory=list)


@dataclass
class Inspection:
    """`not_judged` has, for each kind of message that was seen, the rules that were left and what each lacks."""

    files: list[FileReport]
    statements: list[StatementSummary]
    not_judged: dict[str, dict[str, Needs]]
    skipped: list[str]


def inspect(paths: Iterable[Path], profile: Profile, expected: Expectations, sender: str | None = None) -> Inspection:
    files, skipped = _gather(paths)
    inspector = _Inspector(profile, expected, sender)
    reports = {str(file): inspector.file(file) for file in files}
    statements, across = inspector.conclude()
    for each in across:
        reports[each.source].findings.append(each.finding)
    for report in reports.values():
        report.findings = sorted(dict.fromkeys(report.findings), key=lambda finding: finding.line or 0)
    messages = sorted({report.message for report in reports.values()} - {""})
    return Inspection(
        list(reports.values()), statements, {each: inspector.not_judged(each) for each in messages}, skipped
    )


def _gather(paths: Iterable[Path]) -> tuple[list[Path], list[str]]:
    """A file that is named is read whatever its name. In a folder, only *.xml is."""

    def refuse(error: OSError) -> None:
        raise UsageError(f"{error.filename}: cannot be read: {error.strerror}")

    files: dict[str, Path] = {}
    skipped = []
    for path in paths:
        if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises for a name that is too long
            raise UsageError(f"{path}: there is no such file or folder")
        found = [] if path.is_dir() else [path]
        for folder, _, names in sorted(os.walk(path, onerror=refuse)) if path.is_dir() else ():
            for file in (Path(folder, name) for name in sorted(names)):
                if file.suffix.lower() == ".xml" and file.is_file():
                    found.append(file)
                else:
                    skipped.append(str(file))
        for file in found:
            files.setdefault(os.path.realpath(file), file)
    if not files:
        raise UsageError("no file to check: in a folder only *.xml is read. Name other files one by one")
    return list(files.values()), skipped


class _Inspector:
    def __init__(self, profile: Profile, expected: Expectations, sender: str | None) -> None:
        self._profile, self._expected = profile, expected
        self._inbound = InboundJudge(profile, expected.world, sender)
        self._statements = StatementSet(profile, expected)
        self._numbering = Numbering(profile)

    def file(self, path: Path) -> FileReport:
        report = FileReport(str(path))
        try:
            with path.open("rb") as stream:
                xml = stream.read(path.stat().st_size + 1 if 0 < path.stat().st_size < MAX_BYTES else MAX_BYTES + 1)
            document = parse(xml)
        except OSError as error:
            raise UsageError(f"{path}: cannot be read: {error.strerror}") from None
        except MalformedError as error:
            report.findings.append(Finding(MALFORMED, say("an XML document"), error.reason, line=error.line))
            return report
        if why := why_foreign(document, self._profile):
            report.findings.append(Finding(NOT_SEP, say("a SEP message"), why, line=document.line()))
        else:
            self._judge(document, len(xml), report)
        return report

    def _judge(self, document: Document, size: int, report: FileReport) -> None:
        report.message = name = document.name
        report.version = TEXTS[_TEXT_OF[name]].version if name in _TEXT_OF else ""
        if name in INBOUND:
            report.findings += self._inbound.findings(document)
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
