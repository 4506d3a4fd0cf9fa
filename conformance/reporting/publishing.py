"""Every file that a result is rendered to."""

from pathlib import Path

import msgspec

from conformance.reporting.allure_results import FOLDER, allure_results
from conformance.reporting.junit import junit_xml
from conformance.reporting.summary_page import SUMMARY, summary_html
from conformance.results.files import RESULT_FILE, failure_file, stored_failure, to_json
from conformance.results.records import Result

# Checked before a run starts, so that nobody waits for a result that has nowhere to go.
MAIN_FILES = (RESULT_FILE, "junit.xml", SUMMARY, "failures/.free", f"{FOLDER}/.free")


def report_files(result: Result, out: Path, language: str) -> dict[str, bytes]:
    """By path below `out`. The result comes last: once it is there, all that it points to is."""
    try:
        stored = to_json(result)
    except UnicodeEncodeError:
        result = msgspec.convert(_encodable(msgspec.to_builtins(result)), Result)
        stored = to_json(result)
    return {
        **{failure_file(rule): to_json(stored_failure(result, rule)) for rule in result.rules if rule.failure},
        **allure_results(result, out, language),
        "junit.xml": junit_xml(result, out, language),
        SUMMARY: summary_html(result, out, language),
        RESULT_FILE: stored,
    }


def _encodable(value: object) -> object:
    """UTF-8 has no lone surrogates, which a Python adapter or a file name in another encoding can bring."""
    if isinstance(value, str):
        return value.encode("utf-8", "backslashreplace").decode()
    if isinstance(value, dict):
        return {_encodable(key): _encodable(each) for key, each in value.items()}
    return [_encodable(each) for each in value] if isinstance(value, list | tuple) else value
