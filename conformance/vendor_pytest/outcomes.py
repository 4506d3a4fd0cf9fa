"""What a rule's status, or the run's verdict, makes of its test in pytest and in allure-pytest."""

import warnings
from pathlib import Path
from typing import Any

import allure
import pytest

from conformance.reporting.exhibits import Evidence
from conformance.reporting.explanation import as_text, details, effort, headline, unfinished, verdict_line
from conformance.results.records import Status, Verdict
from conformance.vendor_pytest.shared_run import Outcome

# allure has no annotations.
_allure: Any = allure


def report_run(outcome: Outcome) -> None:
    """This test keeps a run with no verdict from being green."""
    result = outcome.result
    if result is None:
        pytest.fail(f"No verdict: {outcome.problem}", pytrace=False)
    _allure.dynamic.title(str(verdict_line(result)))
    if result.verdict is Verdict.NO_VERDICT:
        pytest.fail(f"No verdict: {unfinished(result) or result.scope}", pytrace=False)
    if outcome.problem:
        pytest.fail(f"The reports were not written: {outcome.problem}", pytrace=False)


def report_rule(outcome: Outcome, name: str, out: Path | None) -> None:
    result = outcome.result
    if result is None:
        pytest.skip("the run could not start")
    rule = next((each for each in result.rules if each.id == name), None)
    if rule is None:
        pytest.skip("no case is meant for this target")
    _allure.dynamic.title(rule.id)
    _allure.dynamic.feature(rule.message)
    # pytest times the test, which only looks the rule up. The time of the rule's own cases goes here.
    _allure.dynamic.description(f"{rule.text}\n\n{rule.source}\n\nCases: {effort(rule)}")
    _attach(outcome.evidence.get(name))
    explained = f"{rule.id}: {headline(rule)}\n{as_text(details(result, rule, out), 'en')}"
    if rule.status in (Status.FAILED, Status.ERROR):
        pytest.fail(explained, pytrace=False)
    elif rule.status is Status.KNOWN:
        pytest.xfail(rule.known.reason if rule.known else "")
    elif rule.status is Status.NOT_RUN:
        pytest.skip(str(rule.reason))
    elif rule.status is Status.WARNED:
        warnings.warn(explained, stacklevel=1)


def _attach(evidence: Evidence | None) -> None:
    for step in evidence.steps if evidence else ():
        with _allure.step(f"{step.number}. {step.title}"):
            for each in step.exhibits:
                _allure.attach(each.text.encode(), each.name, _allure.attachment_type.TEXT)
    for each in evidence.comparison if evidence else ():
        _allure.attach(each.text.encode(), each.name, _allure.attachment_type.TEXT)
