"""The evidence for a failure or a pass, cut to a size that a report can carry. A stored failure has all of its own."""

import difflib
import json
from dataclasses import dataclass, replace

from conformance.language.phrases import Phrase, printable, say
from conformance.protocol.exchange import Step
from conformance.reporting.exchange import CUT_MARK, delivered, received, title
from conformance.results.causes import problems
from conformance.results.records import Failure, Result, RuleResult, Sample, Status

MAX_CHARACTERS = 60_000
MAX_STEPS = 30
# A failure shows at the end of its exchange, and earlier steps only set the scene.
STEPS_WITH_MESSAGES = 4
MESSAGES_A_STEP = 4
# difflib takes quadratic time at worst.
_MAX_DIFF_LINES = 3000
BROKEN = (Status.FAILED, Status.ERROR, Status.WARNED, Status.KNOWN)


@dataclass(frozen=True)
class Exhibit:
    """`kind` is xml, json, diff or text."""

    name: str
    kind: str
    text: str


@dataclass(frozen=True)
class ShownStep:
    number: int
    title: str
    exhibits: list[Exhibit]


@dataclass(frozen=True)
class Evidence:
    """`comparison` is the diff, the expected message and the received one, or empty if the finding has none."""

    steps: list[ShownStep]
    comparison: list[Exhibit]

    @property
    def size(self) -> int:
        exhibits = [*self.comparison, *(each for step in self.steps for each in step.exhibits)]
        return sum(len(each.text.encode()) for each in exhibits)


def gather(result: Result, language: str, budget: int, *, with_wake: bool) -> dict[str, Evidence]:
    """Evidence by rule. Causes come first, and once `budget` bytes are spent a rule gets only its steps' titles."""
    found = [problem for status in BROKEN for problem in problems(result.rules, status)]
    rules: list[RuleResult] = [lead for lead, _ in found]
    rules += [rule for _, wake in found for rule in wake] if with_wake else []
    gathered = {}
    for rule in rules:
        if rule.failure:
            gathered[rule.id] = _evidence(rule.failure, language, with_messages=budget > 0)
            budget -= gathered[rule.id].size
    return gathered


def samples(result: Result, language: str, budget: int) -> dict[str, Evidence]:
    """The sample of each passed rule, within an equal share of `budget` bytes. With none, only the steps' titles."""
    passed = [(rule.id, rule.sample) for rule in result.with_status(Status.PASSED) if rule.sample]
    return {name: _sample(sample, language, budget // len(passed)) for name, sample in passed}


def _sample(sample: Sample, language: str, share: int) -> Evidence:
    steps = []
    for back, step in enumerate(reversed(sample.exchange)):
        exhibits = []
        for exhibit in _messages(step, language) if share > 0 else ():
            if share > 0:
                content = exhibit.text.encode()
                text = content[:share].decode(errors="ignore") + CUT_MARK * (len(content) > share)
                exhibits.append(replace(exhibit, text=text))
                share -= len(content)
        steps.append(ShownStep(sample.steps - back, title(step, language), exhibits))
    return Evidence(steps[::-1], [])


def _evidence(failure: Failure, language: str, *, with_messages: bool) -> Evidence:
    last = len(failure.exchange)
    steps = [
        ShownStep(
            number,
            title(step, language),
            _messages(step, language) if with_messages and number > last - STEPS_WITH_MESSAGES else [],
        )
        for number, step in list(enumerate(failure.exchange, start=1))[-MAX_STEPS:]
    ]
    expected, got = failure.finding.expected_xml, failure.finding.received_xml
    if not with_messages or expected is None or got is None:
        return Evidence(steps, [])
    parts = [
        (say("Difference"), "diff", _diff(expected, got, language)),
        (say("Expected message"), "xml", expected),
        (say("Received message"), "xml", got),
    ]
    return Evidence(steps, [_exhibit(name, kind, text, language) for name, kind, text in parts if text])


def _messages(step: Step, language: str) -> list[Exhibit]:
    parts: list[tuple[Phrase, str, str]] = []
    if sent := delivered(step):
        parts.append((say("Sent: {message}", message=sent.name), "xml", sent.text))
    elif "payment" in step.request:
        parts.append((say("Payment"), "json", json.dumps(step.request["payment"], ensure_ascii=False, indent=2)))
    for each in received(step)[:MESSAGES_A_STEP]:
        name = say("Received: {message} to {addressee}", message=each.name, addressee=each.party[:40])
        parts.append((name, "xml", each.text))
    return [_exhibit(name, kind, text, language) for name, kind, text in parts]


def _diff(expected: str, got: str, language: str) -> str:
    before, after = (text.splitlines()[:_MAX_DIFF_LINES] for text in (expected, got))
    names = (say("Expected message").in_language(language), say("Received message").in_language(language))
    return "\n".join(difflib.unified_diff(before, after, *names, lineterm="", n=2))


def _exhibit(name: Phrase, kind: str, text: str, language: str) -> Exhibit:
    shown = printable(text[:MAX_CHARACTERS])
    if len(text) > MAX_CHARACTERS:
        cut = say("[Cut here. The stored failure has the other {count} characters.]", count=len(text) - MAX_CHARACTERS)
        shown += "\n" + cut.in_language(language)
    return Exhibit(printable(name.in_language(language)), kind, shown)
