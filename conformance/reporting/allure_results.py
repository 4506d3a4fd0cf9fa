"""Allure's results folder, one test a rule."""

import hashlib
import html
import json
import math
import uuid
from datetime import datetime
from pathlib import Path

import attr
from allure_commons import model2
from allure_commons.types import LabelType, Severity

from conformance.language.phrases import Phrase, listed, printable, say, verbatim
from conformance.reporting.allure_categories import ALLURE_STATUSES, UNFINISHED, categories, category
from conformance.reporting.allure_environment import environment
from conformance.reporting.coverage import first_section, text_title
from conformance.reporting.exhibits import Evidence, Exhibit, gather, samples
from conformance.reporting.explanation import (
    BASES,
    STATUSES,
    as_text,
    details,
    effort,
    role_name,
    several,
    unfinished,
    verdict_name,
)
from conformance.reporting.replay_command import replay_command
from conformance.results.records import Result, RuleResult, Status

FOLDER = "allure-results"
CATEGORIES, ENVIRONMENT, EXECUTOR = "categories.json", "environment.properties", "executor.json"
ATTACHMENT_BUDGET = 5_000_000
SAMPLE_BUDGET = 10_000_000
_SEVERITIES = {"stated": Severity.CRITICAL, "derived": Severity.NORMAL}
# None of these is a type that Allure would render as a page.
_MEDIA = {"xml": ("application/xml", "xml"), "json": ("application/json", "json")}
_PLAIN = ("text/plain", "txt")


def allure_results(result: Result, out: Path, language: str) -> dict[str, bytes]:
    """By path below `out`."""
    writer = _Writer(result, out, language)
    evidence = allure_evidence(result, language)
    for rule in result.rules:
        writer.add_rule(rule, evidence.get(rule.id))
    if reason := unfinished(result):
        writer.add_unfinished(reason)
    files = writer.files | {
        CATEGORIES: _json(categories(language)),
        ENVIRONMENT: environment(result, language),
        EXECUTOR: _executor(result, language),
    }
    return {f"{FOLDER}/{name}": content for name, content in files.items()}


def allure_evidence(result: Result, language: str) -> dict[str, Evidence]:
    return gather(result, language, ATTACHMENT_BUDGET, with_wake=True) | samples(result, language, SAMPLE_BUDGET)


def history_id(key: str) -> str:
    return _digest(f"sep-conformance {key}".encode())


class _Writer:
    def __init__(self, result: Result, out: Path, language: str) -> None:
        self.files: dict[str, bytes] = {}
        self._result, self._out, self._language = result, out, language
        self._start = int(datetime.fromisoformat(result.run.started).timestamp() * 1000)
        self._wakes: dict[str, list[str]] = {}
        for rule in result.rules:
            if rule.cause:
                self._wakes.setdefault(rule.cause, []).append(rule.id)

    def add_rule(self, rule: RuleResult, evidence: Evidence | None) -> None:
        test = self._test(rule.id, rule.id, ALLURE_STATUSES[rule.status])
        test.stop = self._start + math.ceil(rule.seconds * 1000)
        section = say("Section {section}, {title}", section=first_section(rule), title=text_title(rule.document))
        test.labels = [
            *self._place(role_name(rule.role), verbatim(rule.message), section),
            model2.Label(LabelType.SEVERITY, _SEVERITIES.get(rule.basis, Severity.MINOR).value),
            model2.Label("package", rule.id.partition(".")[0]),
            model2.Label(LabelType.TAG, self._said(BASES[rule.basis])),
            model2.Label(LabelType.TAG, self._said(STATUSES[rule.status])),
        ]
        rows = [*details(self._result, rule, self._out), (say("Cases"), effort(rule))]
        if wake := self._wakes.get(rule.id):
            rows.append((say("In its wake"), several(wake, 20)))
        # `description` would be read as Markdown, which lets a target's markup through.
        test.descriptionHtml = "<br>".join(
            f"<p><b>{self._escaped(label)}:</b> {self._escaped(text)}</p>" for label, text in rows
        )
        if rule.status is not Status.PASSED:
            test.statusDetails = model2.StatusDetails(
                known=rule.status is Status.KNOWN,
                flaky=bool(rule.failure and rule.failure.flaky),
                message=self._said(listed([category(rule), _gist(rule)], ": ")),
                trace=as_text(rows, self._language) if rule.failure else None,
            )
        if evidence:
            test.steps = self._steps(rule, evidence)
        if rule.failure and not self._result.audit:
            command = printable(replay_command(self._result, rule, self._out))
            test.attachments = [self._attach(Exhibit(self._said(say("Replay")), "text", command))]
        self._keep(test)

    def add_unfinished(self, reason: Phrase) -> None:
        test = self._test("run.complete", self._said(UNFINISHED), model2.Status.BROKEN)
        test.statusDetails = model2.StatusDetails(message=self._said(listed([UNFINISHED, reason], ": ")))
        test.labels = [*self._place(say("Run")), model2.Label(LabelType.SEVERITY, Severity.BLOCKER.value)]
        self._keep(test)

    def _test(self, key: str, name: str, status: str) -> model2.TestResult:
        """History follows the rule's id, in any language. The uuid is of this run, so runs can share a folder."""
        run, stable = self._result.run, history_id(key)
        return model2.TestResult(
            uuid=str(uuid.UUID(_digest(repr((key, run.started, run.seed, run.shard, self._result.target)).encode()))),
            historyId=stable,
            testCaseId=stable,
            name=name,
            fullName=key,
            status=status,
            stage="finished",
            start=self._start,
            stop=self._start,
        )

    def _place(self, *levels: Phrase) -> list[model2.Label]:
        suites = (LabelType.PARENT_SUITE, LabelType.SUITE, LabelType.SUB_SUITE)
        behaviours = (LabelType.EPIC, LabelType.FEATURE, LabelType.STORY)
        return [
            model2.Label(name, self._said(level))
            for names in (suites, behaviours)
            for name, level in zip(names, levels, strict=False)
        ]

    def _steps(self, rule: RuleResult, evidence: Evidence) -> list[model2.TestStepResult]:
        steps = [
            model2.TestStepResult(
                name=f"{step.number}. {step.title}",
                status=model2.Status.PASSED,
                attachments=[self._attach(each) for each in step.exhibits],
            )
            for step in evidence.steps
        ]
        judging = model2.TestStepResult(
            name=self._said(say("Judge by {rule}", rule=rule.id)),
            status=ALLURE_STATUSES[rule.status],
            attachments=[self._attach(each) for each in evidence.comparison],
        )
        return [*steps, judging]

    def _attach(self, exhibit: Exhibit) -> model2.Attachment:
        """A message that breaks several rules is stored once. Allure shows one name a file, so the name counts too."""
        content, (media, extension) = exhibit.text.encode(), _MEDIA.get(exhibit.kind, _PLAIN)
        source = model2.ATTACHMENT_PATTERN.format(prefix=_digest(exhibit.name.encode() + content), ext=extension)
        self.files[source] = content
        return model2.Attachment(exhibit.name, source, media)

    def _keep(self, test: model2.TestResult) -> None:
        fields = attr.asdict(test, filter=lambda _, value: bool(value))
        self.files[model2.TEST_CASE_PATTERN.format(prefix=test.uuid)] = _json(fields)

    def _said(self, phrase: Phrase) -> str:
        return printable(phrase.in_language(self._language))

    def _escaped(self, phrase: Phrase) -> str:
        return html.escape(self._said(phrase)).replace("\n", "<br>")


def _executor(result: Result, language: str) -> bytes:
    """Allure puts `reportName` above its percentage, which is 100 however few rules were run."""
    judged = len(result.rules) - len(result.with_status(Status.NOT_RUN))
    title = say("{verdict} (rules judged: {count})", verdict=verdict_name(result), count=judged)
    names = {"name": "sep-conformance", "buildName": result.run.suite_version}
    return _json(names | {"reportName": title.in_language(language)})


def _gist(rule: RuleResult) -> Phrase:
    """Allure groups a category by message, so the rules in one wake share theirs."""
    if rule.cause:
        return say("most likely in the wake of {rule}", rule=rule.cause)
    if rule.failure:
        return say("due: {due}; found: {found}", due=rule.failure.finding.due, found=rule.failure.finding.found)
    return rule.reason or STATUSES[rule.status]


def _json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False).encode()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]
