"""JUnit XML, one test case a rule."""

from pathlib import Path

from lxml import etree

from conformance.language.phrases import printable
from conformance.reporting.explanation import STATUSES, as_text, details, headline, unfinished
from conformance.results.records import Result, RuleResult, Status

_ELEMENTS = {Status.FAILED: "failure", Status.ERROR: "error", Status.KNOWN: "skipped", Status.NOT_RUN: "skipped"}


def junit_xml(result: Result, out: Path, language: str) -> bytes:
    """A run that stopped early or missed a required rule has one more case, in error, so no CI shows it green."""
    suite = etree.Element(
        "testsuite", name="sep-conformance", timestamp=result.run.started, time=str(result.run.seconds)
    )
    suite.extend(_case(result, rule, out, language) for rule in result.rules)
    if reason := unfinished(result):
        why = printable(reason.in_language(language))
        etree.SubElement(etree.SubElement(suite, "testcase", classname="run", name="complete"), "error", message=why)
    suite.set("tests", str(len(suite)))
    for attribute, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        suite.set(attribute, str(len(suite.findall(f"testcase/{tag}"))))
    root = etree.Element("testsuites")
    root.append(suite)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _case(result: Result, rule: RuleResult, out: Path, language: str) -> etree._Element:
    case = etree.Element("testcase", classname=f"{rule.role}.{rule.id[:7]}", name=rule.id, time=f"{rule.seconds:.3f}")
    if rule.status is not Status.PASSED:
        message = f"{STATUSES[rule.status].in_language(language)}: {printable(headline(rule).in_language(language))}"
        inner = etree.SubElement(case, _ELEMENTS.get(rule.status, "system-out"))
        if rule.status in _ELEMENTS:
            inner.set("message", message)
        inner.text = f"{message}\n{as_text(details(result, rule, out), language)}"
    return case
