"""Every file that a result is rendered to."""

from pathlib import Path

from conformance.reporting.junit import junit_xml
from conformance.results.files import RESULT_FILE, failure_file, stored_failure, to_json
from conformance.results.records import Result

# Checked before a run starts, so that nobody waits for a result that has nowhere to go.
MAIN_FILES = (RESULT_FILE, "junit.xml", "summary.html", "failures/.free", "allure-results/.free")


def report_files(result: Result, out: Path, language: str) -> dict[str, bytes]:
    """By path below `out`. The result comes last: once it is there, all that it points to is."""
    failures = {failure_file(rule): to_json(stored_failure(result, rule)) for rule in result.rules if rule.failure}
    return failures | {"junit.xml": junit_xml(result, out, language), RESULT_FILE: to_json(result)}
