"""Small real runs, and results made from them."""

import base64
import json
from copy import deepcopy
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from conformance.adapters.clients.connection import Link
from conformance.language.phrases import say, verbatim
from conformance.reporting.publishing import report_files
from conformance.results.records import Known, Result, RuleResult, Status
from conformance.results.verdict import conclude
from conformance.runner.in_process import run_directly
from conformance.runner.settings import Settings
from conformance.spec.finding import Category

BROKEN = "camt087.forward.original-id"
MARKUP = '<img id="planted" src="x" onerror="window.planted=1"></script><b id="planted">![a](x) **bold**</b>'


@cache
def _run(address: str) -> Result:
    settings = Settings(Link(address), rules=("camt087.forward.*", "camt087.reject.*"), examples=0, max_size=12)
    return run_directly(settings, choose=lambda jobs: [job for job in jobs if "field" not in job.probe.id])


def passing() -> Result:
    return deepcopy(_run("reference"))


def failing() -> Result:
    return deepcopy(_run(f"reference:{BROKEN}"))


def stopped() -> Result:
    return conclude(replace(passing(), stopped=say("the run was interrupted")))


def rule_of(result: Result, name: str) -> RuleResult:
    return next(rule for rule in result.rules if rule.id == name)


def add_broken(result: Result, name: str, *, lead: str = "", category: Category = Category.WRONG_CODE) -> RuleResult:
    rule = deepcopy(rule_of(_run(f"reference:{BROKEN}"), BROKEN))
    assert rule.failure
    rule.id, rule.failure.lead = name, lead
    rule.failure.finding = replace(rule.failure.finding, rule=name, category=category, symptom="")
    result.rules.insert(0, rule)
    return rule


def mixed() -> Result:
    """A cause with a rule in its wake, and a rule of every other status."""
    result = failing()
    add_broken(result, "camt087.wake", lead=BROKEN)
    add_broken(result, "camt087.error", category=Category.TARGET_ERROR)
    warned = add_broken(result, "camt087.warned")
    warned.binding, warned.basis = False, "assumed"
    add_broken(result, "camt087.known")
    result.run.baseline = [Known("camt087.known", "the vendor is mending it", "2999-01-01")]
    skipped = add_broken(result, "camt087.skipped")
    skipped.failure, skipped.reached, skipped.reason = None, False, say("no statement has come yet")
    conclude(result)
    assert {rule.status for rule in result.rules} == set(Status)
    return result


def spoken(words: str) -> Result:
    """A failing run in which the target says `words` wherever it has a say."""
    result = failing()
    result.target.name, result.target.address = f"name {words}", f"address {words}"
    result.stopped, result.notes = verbatim(f"error {words}"), [verbatim(f"note {words}")]
    failure = rule_of(result, BROKEN).failure
    assert failure
    failure.error_output = f"output {words}"
    failure.finding = replace(failure.finding, found=verbatim(f"found {words}"), received_xml=f"diffed {words}")
    xml = base64.b64encode(f"message {words}".encode("utf-8", "surrogatepass")).decode()
    failure.exchange[-1].reply = {"sent": [{"to": words, "xml": xml}]}
    return result


def rendered(result: Result, language: str = "en") -> dict[str, bytes]:
    return report_files(result, Path("reports"), language)


def allure_tests(files: dict[str, bytes]) -> dict[str, dict[str, Any]]:
    tests = [json.loads(content) for name, content in files.items() if name.endswith("-result.json")]
    return {test["fullName"]: test for test in tests}
