"""The page and its parts, as HTML. Everything from a message is escaped, and so stays text."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from itertools import islice
from pathlib import Path

import jinja2

from conformance.audit import shown_rules, unshown_rules
from conformance.errors import UsageError
from conformance.inspection.files import inspect
from conformance.inspection.statement_set import Expectations
from conformance.inspection.views import View
from conformance.language.phrases import LANGUAGES, Phrase, printable, say
from conformance.reporting.explanation import DISCLAIMER, verdict_line
from conformance.results.records import Status
from conformance.sandbox.advice import advice_for
from conformance.sandbox.hub import SandboxHub
from conformance.sandbox.judge import Judgement
from conformance.sandbox.others import BUTTONS
from conformance.sandbox.source import lines_of
from conformance.sandbox.topics import Entry
from conformance.sandbox.words import WORDS
from conformance.spec import clock
from conformance.spec.finding import Finding
from conformance.spec.rules import catalogue, is_binding

FILES = Path(__file__).with_name("page")
TOPICS_A_PAGE, _ENTRIES_A_TOPIC = 40, 12
_ORDER = (Status.FAILED, Status.WARNED, Status.NOT_RUN, Status.PASSED)


@dataclass(frozen=True)
class Pages:
    """For one viewer: `code` is the system that is watched, and is empty until one is known."""

    hub: SandboxHub
    code: str
    language: str

    @property
    def role(self) -> str:
        return "depository" if self.hub.world.depository(self.code) else "participant"

    def whole(self) -> str:
        world = self.hub.world
        return self._render(
            "page",
            codes=[*(each.id for each in world.participants if each.direct), *(each.id for each in world.depositories)],
            buttons={name: each for name, each in BUTTONS.items() if each.role == self.role},
            languages=LANGUAGES,
            disclaimer=DISCLAIMER,
        )

    def status(self, judgement: Judgement, is_current: bool, problem: Phrase | None) -> str:
        result, now = judgement.audit.result if judgement.audit else None, self.hub.now
        is_judged = result and any(rule.status is not Status.NOT_RUN for rule in result.rules)
        folder = self.hub.folder.path
        return self._render(
            "status",
            verdict=result.verdict if result and is_judged else "",
            line=verdict_line(result) if result and is_judged else WORDS["nothing_judged"],
            is_current=is_current,
            problems=list(filter(None, (problem, judgement.problem))),
            time=f"{now.astimezone(clock.KYIV):%Y-%m-%d %H:%M}",
            is_ahead=now - datetime.now(UTC) > timedelta(minutes=1),
            command=f"sep-conformance audit {folder} --as {self.code} --world {folder / 'world.json'}",
        )

    def traffic(self, judgement: Judgement, skip: int) -> str:
        with self.hub.lock:
            every = self.hub.topics.of.get(self.code, {})
            topics = [
                (topic, [each for each in topic.entries if self.code in (each.sender, each.to)])
                for topic in islice(reversed(every), skip, skip + TOPICS_A_PAGE)
            ]
            older = skip + TOPICS_A_PAGE if len(every) > skip + TOPICS_A_PAGE else None
        # A long topic keeps its latest messages, and those with findings.
        shown = [
            (
                topic,
                [each for each in own[:-_ENTRIES_A_TOPIC] if each.file in judgement.findings][:_ENTRIES_A_TOPIC]
                + own[-_ENTRIES_A_TOPIC:],
                len(own),
            )
            for topic, own in topics
        ]
        return self._render(
            "traffic", topics=shown, skip=skip, older=older, mark=lambda entry: self._mark(entry, judgement)
        )

    def message(self, entry: Entry, judgement: Judgement) -> str:
        return self._render(
            "message",
            title=entry.file,
            note=entry.note,
            lines=lines_of(self.hub.folder.read(entry.file), judgement.findings.get(entry.file, [])),
            met=sorted(judgement.met.get(entry.file, ())),
            report="",
            severity=self._severity,
        )

    def checklist(self, judgement: Judgement) -> str:
        known, profile = catalogue(self.hub.profile), self.hub.profile
        statuses = {rule.id: rule.status for rule in judgement.audit.result.rules} if judgement.audit else {}
        files = {each.rule: file for file, findings in judgement.findings.items() for each in findings}
        groups = {
            status: [
                (known[rule], advice_for(rule), files.get(rule))
                for rule in sorted(shown_rules(self.role, profile), key=lambda rule: rule.endswith(".output"))
                if statuses.get(rule, Status.NOT_RUN) is status
            ]
            for status in _ORDER
        }
        return self._render("checklist", groups=groups, unshown=unshown_rules(self.role, profile))

    def checked(self, content: bytes, name: str) -> str:
        """What `check` says of a file."""
        findings: Sequence[Finding] = ()
        with tempfile.TemporaryDirectory(prefix="sep-conformance-") as folder:
            (file := Path(folder, "message.xml")).write_bytes(content)
            try:
                inspection = inspect([file], self.hub.profile, Expectations(world=self.hub.world))
            except UsageError as error:
                report, is_one = str(error), False
            else:
                report = View(inspection, self.hub.profile, strict=False, language=self.language).as_text()
                is_one = [each.file for each in inspection.files] == [str(file)]
                findings = inspection.files[0].findings if is_one else ()
        return self._render(
            "message",
            title=name or say("Pasted text"),
            note=None,
            lines=lines_of(content, findings) if is_one else [],
            met=[],
            report=printable(report.replace(str(file), name or "message.xml"))[:20_000],
            severity=self._severity,
        )

    def _severity(self, finding: Finding) -> Status:
        rule = catalogue(self.hub.profile).get(finding.rule)
        fails = rule is None or (is_binding(rule, self.hub.profile) and not finding.guess)
        return Status.FAILED if fails else Status.WARNED

    def _mark(self, entry: Entry, judgement: Judgement) -> tuple[Status, int] | None:
        """Its worst status, and the count of its findings."""
        if findings := judgement.findings.get(entry.file):
            return min(map(self._severity, findings), key=_ORDER.index), len(findings)
        return (Status.PASSED, 0) if entry.file in judgement.met else None

    def _render(self, name: str, **values: object) -> str:
        template = _environment(self.language).get_template(f"{name}.html.jinja")
        return template.render(words=WORDS, code=self.code, language=self.language, kyiv=clock.KYIV, **values)


@cache
def _environment(language: str) -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(FILES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value.in_language(language)) if isinstance(value, Phrase) else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
