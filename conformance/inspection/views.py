"""An inspection as text for people and as JSON for programs."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from conformance.inspection.files import MALFORMED, NOT_SEP, UNREADABLE, FileReport, Inspection
from conformance.inspection.messages.note import Note
from conformance.language.phrases import Phrase, listed, say
from conformance.model.check import Needs
from conformance.spec import money
from conformance.spec.finding import Finding
from conformance.spec.profile import Profile
from conformance.spec.rules import Rule, catalogue, is_binding, written

# With more files than this, those that need no attention are counted and not listed.
_FEW = 20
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
        if finding.rule in (MALFORMED, NOT_SEP, UNREADABLE):
            return None
        return written().get(finding.rule) or catalogue(self.profile)[finding.rule]

    def is_error(self, finding: Finding) -> bool:
        rule = self._rule(finding)
        return rule is None or is_binding(rule, self.profile, strict=self.strict)

    def status(self, report: FileReport) -> str:
        if any(self.is_error(each) for each in report.findings if each.rule != UNREADABLE):
            return "failed"
        return "not_judged" if not report.is_judged else "warned" if report.findings else "passed"

    @property
    def unreadable(self) -> list[str]:
        return [each.file for each in self.inspection.files if any(one.rule == UNREADABLE for one in each.findings)]

    @property
    def verdict(self) -> str:
        """A pass needs every file to be read, and at least one to be judged."""
        statuses = set(map(self.status, self.inspection.files))
        if "failed" in statuses:
            return "does_not_conform"
        return "no_verdict" if self.unreadable or statuses == {"not_judged"} else "conforms"

    def _said(self, phrase: Phrase) -> str:
        return phrase.in_language(self.language)

    def as_json(self) -> dict[str, Any]:
        inspection = self.inspection
        return {
            "format": 1,
            "verdict": self.verdict,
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
            "notes": [self._note_json(each.file, note) for each in inspection.files for note in each.notes],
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

    def _note_json(self, file: str, note: Note) -> dict[str, Any]:
        return {
            "file": file,
            "line": note.line,
            "path": note.path,
            "kind": note.kind,
            "rule": note.rule,
            "source": self._said(written()[note.rule].source) if note.rule else None,
            "found": self._said(note.found) if note.found else None,
            "text": self._said(note.text),
        }

    def as_text(self) -> str:
        inspection = self.inspection
        lines = [line for report in inspection.files for line in self._file_lines(report)]
        for each in inspection.statements if len(inspection.statements) <= _FEW else ():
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
        return "\n".join([*lines, *map(self._said, self._counts())])

    def _counts(self) -> Iterator[Phrase]:
        files, skipped = self.inspection.files, self.inspection.skipped
        if others := Counter(each.message for each in files if each.message and not each.is_judged):
            kinds = ", ".join(f"{message} ({count})" for message, count in sorted(others.items()))
            yield say("Not judged, as the suite has no rules for them: {messages}", messages=kinds)
        wrapped = [each.file for each in files if any(note.kind == "wrapping" for note in each.notes)]
        if wrapped and len(files) > _FEW:
            yield say(
                "Judged without what is around them in the file: {count}, such as {file}",
                count=len(wrapped),
                file=wrapped[0],
            )
        if skipped:
            yield say("Skipped, as not messages: {count}, such as {file}", count=len(skipped), file=skipped[0])
        counts = Counter(map(self.status, files))
        total = [
            say(
                "Files: {total}. Passed: {passed}. Warned: {warned}. Failed: {failed}.",
                total=len(files),
                passed=counts["passed"],
                warned=counts["warned"],
                failed=counts["failed"],
            )
        ]
        if counts["not_judged"]:
            total.append(say("Not judged: {count}.", count=counts["not_judged"]))
        if doubtful := sum(any(note.rule for note in each.notes) for each in files):
            total.append(say("With open points: {count}.", count=doubtful))
        yield listed(total, " ")

    def _file_lines(self, report: FileReport) -> Iterator[str]:
        is_brief = len(self.inspection.files) > _FEW
        if not report.findings and not is_brief:
            version = say(", text version {version}", version=report.version) if report.version else ""
            yield self._said(
                say("{file}: passed ({message}{version})", file=report.file, message=report.message, version=version)
                if report.is_judged
                else say("{file}: not judged ({message})", file=report.file, message=report.message)
            )
        for finding in report.findings:
            yield f"{report.file}:{finding.line or 1}: {self._said(self._finding_text(finding))}"
        for note in report.notes:
            if not (is_brief and note.kind == "wrapping"):
                yield f"{report.file}:{note.line or 1}: {self._said(_note_text(note))}"

    def _finding_text(self, finding: Finding) -> Phrase:
        rule = self._rule(finding)
        if finding.rule == UNREADABLE:
            return say("cannot be read: {why}", why=finding.found)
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


def _note_text(note: Note) -> Phrase:
    if note.rule is None:
        return say("note: {text}", text=note.text)
    return say(
        "note {rule}, section {section}\n    at:    {path}\n    found: {found}\n    open:  {text}",
        rule=note.rule,
        section=written()[note.rule].section,
        path=note.path,
        found=note.found,
        text=note.text,
    )


def _plain(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    return {
        key: money.spell(value) if key in ("opening", "closing") and value is not None else value
        for key, value in pairs
    }
