"""Every file that a result is rendered to."""

from pathlib import Path

from conformance.reporting.allure_results import allure_results
from conformance.reporting.junit import junit_xml
from conformance.reporting.summary_page import SUMMARY, summary_html
from conformance.results.files import RESULT_FILE, encodable, failure_file, stored_failure, to_json
from conformance.results.records import Result

JUNIT = "junit.xml"


def report_files(result: Result, out: Path, language: str) -> dict[str, bytes]:
    """By path below `out`. The result comes last: once it is there, all that it points to is."""
    result = encodable(result)
    return {
        **{failure_file(rule): to_json(stored_failure(result, rule)) for rule in result.rules if rule.failure},
        **allure_results(result, out, language),
        JUNIT: junit_xml(result, out, language),
        SUMMARY: summary_html(result, out, language),
        RESULT_FILE: to_json(result),
    }
