"""An inspection as text for people and as JSON for programs."""

from collections import Counter, defaultdict
from dataclasses import asdict, dataclass
from typing import Any

from conformance.inspection.files import MALFORMED, NOT_SEP, FileReport, Inspection
from conformance.language.phrases import Phrase, listed, say
from conformance.model.check import Needs
from conformance.spec import money
from conformance.spec.finding import Finding
from conformance.spec.profile import Profile
from conformance.spec.rules import Rule, catalogue, is_binding, written

_LACKS = {
    Needs.WORLD: say("the directory (--world)"),
    Needs.CLOCK: say("the hub's time (now in --world)"),
    Needs.SENDER: say("the authenticated sender (--sender)"),
    Needs.HISTORY: say("the hub's history"),
}


@dataclass(frozen=True)
class View:
    inspection: Inspection
    profile: Profile
    strict: bool
    language: str

    def _rule(self, finding: Finding) -> Rule | None:
        if finding.rule in (MALFORMED, NOT_SEP):
            return None
        return written().get(finding.rule) or catalogue(self.profile)[finding.rule]

    def is_error(self, finding: Finding) -> bool:
        rule = self._rule(finding)
        return rule is None or is_binding(rule, self.profile, strict=self.strict)

    def status(self, report: FileReport) -> str:
        return "failed" if any(map(self.is_error, report.findings)) else "warned" if report.findings else "passed"

    @property
    def conforms(self) -> bool:
        return all(self.status(report) != "failed" for report in self.inspection.files)

    def _said(self, phrase: Phrase) -> str:
        return phrase.in_language(self.language)

    def as_json(self) -> dict[str, Any]:
        inspection = self.inspection
        return {
            "format": 1,
            "verdict": "conforms" if self.conforms else "does_not_conform",
            "files": [
                {
                    "file": each.file,
                    "message": each.message or None,
                    "version": each.version or None,
                    "status": self.status(each),
                }
                for each in inspection.files
            ],
            "findings": [
                self._finding_json(each.file, finding) for each in inspection.files for finding in each.findings
            ],
            "statements": [asdict(each, dict_factory=_plain) for each in inspection.statements],
            "not_judged": [
                {"rule": rule, "needs": [str(need.name).lower() for need in needs]}
                for left in inspection.not_judged.values()
                for rule, needs in left.items()
            ],
            "skipped": inspection.skipped,
        }

    def _finding_json(self, file: str, finding: Finding) -> dict[str, Any]:
        rule = self._rule(finding)
        return {
            "file": file,
            "line": finding.line,
            "path": finding.path,
            "rule": finding.rule,
            "severity": "error" if self.is_error(finding) else "warning",
            "basis": rule.basis if rule else None,
            "source": self._said(rule.source) if rule else None,
            "iso": rule.iso if rule else None,
            "code": rule.code if rule else None,
            "found": self._said(finding.found),
            "due": self._said(finding.due),
        }

    def as_text(self) -> str:
        inspection = self.inspection
        lines = [line for report in inspection.files for line in self._file_lines(report)]
        for each in inspection.statements if len(inspection.statements) <= 20 else ():
            if each.complete and (first := each.accounts[0]).opening is not None and first.closing is not None:
                line = say(
                    "Statement {number} of {owner} from {start}{copy}: pages {pages}, entries {entries}, opening {opening}, closing {closing}",  # noqa: E501
                    number=each.number,
                    owner=each.owner,
                    start=each.start,
                    copy=say(" (duplicate)") if each.duplicate_of else "",
                    pages=len(each.files),
                    entries=sum(account.entries for account in each.accounts),
                    opening=money.spell(first.opening),
                    closing=money.spell(first.closing),
                )
                lines.append(self._said(line))
        by_need: defaultdict[Needs, list[str]] = defaultdict(list)
        for rule, needs in (item for left in inspection.not_judged.values() for item in left.items()):
            by_need[needs].append(rule)
        for needs, rules in by_need.items():
            lacks = listed([_LACKS[need] for need in needs], ", ")
            lines.append(self._said(say("Not judged, for want of {what}: {rules}", what=lacks, rules=", ".join(rules))))
        if inspection.skipped:
            lines.append(
                self._said(
                    say(
                        "Skipped, as not *.xml: {count}, such as {file}",
                        count=len(inspection.skipped),
                        file=inspection.skipped[0],
                    )
                )
            )
        counts = Counter(map(self.status, inspection.files))
        total = say(
            "Files: {total}. Passed: {passed}. Warned: {warned}. Failed: {failed}.",
            total=len(inspection.files),
            passed=counts["passed"],
            warned=counts["warned"],
            failed=counts["failed"],
        )
        return "\n".join([*lines, self._said(total)])

    def _file_lines(self, report: FileReport) -> list[str]:
        if not report.findings:
            version = say(", text version {version}", version=report.version) if report.version else ""
            line = say("{file}: passed ({message}{version})", file=report.file, message=report.message, version=version)
            return [self._said(line)] * (len(self.inspection.files) <= 20)
        return [f"{report.file}:{each.line or 1}: {self._said(self._finding_text(each))}" for each in report.findings]

    def _finding_text(self, finding: Finding) -> Phrase:
        rule = self._rule(finding)
        if rule is None:
            return (
                say("not a SEP message: {why}", why=finding.found)
                if finding.rule == NOT_SEP
                else say("malformed: {why}", why=finding.found)
            )
        return say(
            "{severity} {rule}{code}, section {section}\n    at:    {path}\n    found: {found}\n    due:   {due}",
            severity=say("error") if self.is_error(finding) else say("warning"),
            rule=rule.id,
            code=f" [{rule.iso} {rule.code}]" if rule.code else "",
            section=rule.section,
            path=finding.path or "Document",
            found=finding.found,
            due=finding.due,
        )


def _plain(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    return {
        key: money.spell(value) if key in ("opening", "closing") and value is not None else value
        for key, value in pairs
    }
