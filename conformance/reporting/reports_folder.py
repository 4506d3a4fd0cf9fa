"""The folder that a run's reports go to: which files in it are an earlier run's, and when they go."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from conformance.errors import UsageError
from conformance.reporting.allure_page import PAGE
from conformance.reporting.allure_results import CATEGORIES, ENVIRONMENT, EXECUTOR, FOLDER, history_id
from conformance.reporting.out_folder import OutFolder
from conformance.reporting.publishing import JUNIT
from conformance.reporting.summary_page import SUMMARY
from conformance.results.files import AUDIT_TABLES, FAILURES, RESULT_FILE, failure_file, load_result

# Checked before a run starts, so that nobody waits for a result that has nowhere to go.
MAIN_FILES = (RESULT_FILE, JUNIT, SUMMARY, f"{FAILURES}/.free", f"{FOLDER}/.free")
_ATTACHMENT = re.compile(r'"source": "([0-9a-f]{32}-attachment\.[a-z]+)"')


def reports_folder(path: Path) -> OutFolder:
    """A CI's Allure plugin writes an executor file of its own, which then stays."""
    return OutFolder(path, _reports_in, optional=[f"{FOLDER}/{EXECUTOR}"])


def without_old_verdict(path: Path) -> OutFolder:
    """A run that ends with no reports must not leave the last run's pass. Stored failures stay, to be replayed."""
    folder = reports_folder(path)
    folder.withdraw(spare=FAILURES)
    return folder


def _reports_in(path: Path) -> Iterator[str]:
    """A CI's artifacts leave out hidden files, and the manifest with them. The reports are then known by content."""
    try:
        result = load_result(path / RESULT_FILE)
    except (UsageError, OSError):
        return
    yield RESULT_FILE
    yield from AUDIT_TABLES if result.audit else ()
    yield from (failure_file(rule) for rule in result.rules if rule.failure)
    for name in (JUNIT, SUMMARY, PAGE, f"{FOLDER}/{EXECUTOR}"):
        with suppress(OSError):
            if b"sep-conformance" in (path / name).read_bytes():
                yield name
    names = [name for file in (path / FOLDER).glob("*-result.json") for name in _allure_test(file)]
    yield from (f"{FOLDER}/{name}" for name in ([*names, CATEGORIES, ENVIRONMENT] if names else ()))


def _allure_test(file: Path) -> list[str]:
    """The file and its attachments, if the test is one of ours."""
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        test = json.loads(text := file.read_text("utf-8"))
        if test["historyId"] == history_id(test["fullName"]):
            return [file.name, *_ATTACHMENT.findall(text)]
    return []
