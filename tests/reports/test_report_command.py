"""`report --allure`, with stand-ins for Allure."""

import base64
import os
import subprocess
import sys
from pathlib import Path

import pytest

from conformance.errors import UsageError
from conformance.reporting.allure_page import PAGE, verified
from conformance.reporting.out_folder import OutFolder
from reports import runs

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-ins for Allure are shell scripts")
TRACKED = '<head><script async src="https://www.googletagmanager.com/gtag/js"></script>'


def report(folder: Path, version: str | None, page: str = "<head>$ALLURE_NO_ANALYTICS") -> tuple[int, str]:
    (tools := folder / "bin").mkdir()
    if version:
        build = f'/bin/mkdir page; echo "{page.replace(chr(34), chr(39))}" > page/index.html'
        (tools / "allure").write_text(f'#!/bin/sh\nif [ "$1" = --version ]; then echo {version}; else {build}; fi\n')
        (tools / "allure").chmod(0o755)
    OutFolder(folder).publish(runs.rendered(runs.failing()))
    words = [sys.executable, "-m", "conformance", "report", str(folder), "--allure"]
    done = subprocess.run(words, env=os.environ | {"PATH": str(tools)}, capture_output=True, encoding="utf-8")
    return done.returncode, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("version", "said"), [(None, "no allure command"), ("3.0.1", "Allure 3 always embeds"), ("2.30.0", "calls https")]
)
def test_without_a_fit_allure_it_says_how_to_get_one(tmp_path: Path, version: str | None, said: str) -> None:
    code, output = report(tmp_path, version, TRACKED)
    assert code == 2
    assert said in output
    assert "allure-commandline@2" in output
    assert not (tmp_path / PAGE).exists()


def test_the_page_is_built_without_analytics_and_goes_with_its_run(tmp_path: Path) -> None:
    code, output = report(tmp_path, "2.30.0")
    assert (code, PAGE in output) == (1, True)
    assert (tmp_path / PAGE).read_text().strip().endswith("true")
    OutFolder(tmp_path).publish(runs.rendered(runs.passing()))
    assert not (tmp_path / PAGE).exists()


def test_a_page_of_the_users_is_not_overwritten(tmp_path: Path) -> None:
    (tmp_path / PAGE).write_text("mine")
    assert report(tmp_path, "2.30.0")[0] == 2
    assert (tmp_path / PAGE).read_text() == "mine"


def test_a_tracker_inside_an_embedded_script_is_found() -> None:
    script = base64.b64encode(b"load('//www.googletagmanager.com/gtag/js')")
    with pytest.raises(UsageError, match="googletagmanager"):
        verified(b'<head><script src="data:text/javascript; charset=utf-8;base64,' + script + b'"></script>')
