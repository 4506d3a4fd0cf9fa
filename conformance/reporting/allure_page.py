"""Allure's single-file page, built by the Allure that the user has installed, with no tracking script."""

import base64
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from conformance.errors import UsageError
from conformance.language.phrases import printable
from conformance.reporting.allure_results import FOLDER

PAGE = "allure-report.html"
_HOW_TO_GET = "Install Java, then: npm install --global allure-commandline@2"
_SECONDS = 600
_REMOTE = re.compile(
    rb"<(?:script|link|img|iframe)\b[^>]*?\b(?:src|href)\s*=\s*[\"']?\s*((?:https?:)?//[^\s\"'>]*)", re.I
)
_TRACKER = re.compile(rb"googletagmanager\.com|google-analytics\.com")
_EMBEDDED_SCRIPT = re.compile(rb"<script\b[^>]*?\bsrc=[\"']data:[^,\"']*;base64,([A-Za-z0-9+/=]*)")
_HEAD = re.compile(rb"<head\b[^>]*>", re.I)
# With this the browser itself keeps the page off the network, whatever a release of Allure holds.
_POLICY = (
    b'<meta http-equiv="Content-Security-Policy" '
    b"content=\"default-src data: blob: 'unsafe-inline' 'unsafe-eval'; form-action 'none'\">"
)


def find_allure() -> str:
    """The path of Allure 2."""
    command = shutil.which("allure")
    if command is None:
        raise UsageError(f"--allure: there is no allure command on PATH. {_HOW_TO_GET}")
    answer = _run(command, "--version")
    version = re.search(r"^\D*(\d+)\.\d+\S*\s*$", answer, re.MULTILINE)
    if version is None:
        raise UsageError(f"--allure: {command} does not give its version: {_tail(answer)}. {_HOW_TO_GET}")
    if version[1] != "2":
        raise UsageError(
            f"--allure: {command} is Allure {version[0].strip()}. Only Allure 2 can leave out the tracking script, "
            f"which Allure 3 always embeds. {_HOW_TO_GET}"
        )
    return command


def allure_page(command: str, files: Mapping[str, bytes]) -> bytes:
    """Built from `files` alone, in an empty folder, so that no other run's results or configuration get in."""
    with tempfile.TemporaryDirectory(prefix="sep-conformance-") as name:
        work = Path(name)
        (work / FOLDER).mkdir()
        for path, content in files.items():
            if path.startswith(f"{FOLDER}/"):
                (work / path).write_bytes(content)
        options = ("--single-file", "--output", "page")
        answer = _run(command, "generate", FOLDER, *options, folder=work)
        try:
            return verified((work / "page" / "index.html").read_bytes())
        except OSError:
            raise UsageError(f"--allure: {command} built no page: {_tail(answer)}") from None


def verified(page: bytes) -> bytes:
    """Refuses a page that would call anyone, and forbids the one that it returns to try."""
    scripts = [base64.b64decode(each + b"==") for each in _EMBEDDED_SCRIPT.findall(page)]
    found = _REMOTE.findall(page) + [host for text in (page, *scripts) for host in _TRACKER.findall(text)]
    if found:
        address = printable(found[0].decode("utf-8", "replace"))[:200]
        raise UsageError(f"--allure: the page that Allure built calls {address}, so it is not kept. {_HOW_TO_GET}")
    head = _HEAD.search(page)
    if head is None:
        raise UsageError(f"--allure: what Allure built is not a page. {_HOW_TO_GET}")
    return page[: head.end()] + _POLICY + page[head.end() :]


def _run(command: str, *arguments: str, folder: Path | None = None) -> str:
    try:
        done = subprocess.run(
            [Path(command).absolute(), *arguments],
            cwd=folder,
            env=os.environ | {"ALLURE_NO_ANALYTICS": "true"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise UsageError(f"--allure: cannot run {command}: {error}") from None
    answer = done.stdout.decode("utf-8", "replace")
    if done.returncode:
        raise UsageError(f"--allure: {command} failed: {_tail(answer)}. {_HOW_TO_GET}")
    return answer


def _tail(answer: str) -> str:
    return printable(" ".join(answer.split()))[-400:].rstrip(".") or "it said nothing"
