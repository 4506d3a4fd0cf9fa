"""The pages of a failing run, whose target speaks in markup, in headless Chromium."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path

import pytest
from reports.browser import Browser

from conformance.reporting.allure_page import PAGE, allure_page, find_allure
from conformance.reporting.out_folder import OutFolder
from reports import runs


@pytest.fixture(scope="module")
def browser(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Browser]:
    command = shutil.which("chromium")
    if command is None or os.name == "nt":
        pytest.skip("needs chromium on PATH, and a POSIX shell")
    started = Browser(command, tmp_path_factory.mktemp("chromium"))
    yield started
    started.close()


def stays_text(browser: Browser, *places: str) -> None:
    for place in places:
        browser.wait_for_text(f"{place} {runs.MARKUP}")
    assert browser.evaluate("window.planted === undefined && !document.querySelector('img[src=x]')") is True


@pytest.mark.parametrize("policy", ["", "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'\">"])
def test_the_browser_would_see_a_request(browser: Browser, tmp_path: Path, policy: str) -> None:
    (tmp_path / "page.html").write_text(f"{policy}<img src=missing.png>")
    browser.open(tmp_path / "page.html")
    assert any("missing.png" in each for each in browser.requests())


def test_the_summary(browser: Browser, tmp_path: Path) -> None:
    OutFolder(tmp_path).publish(runs.rendered(runs.spoken(runs.MARKUP)))
    browser.open(tmp_path / "summary.html")
    browser.wait_for_text("Does not conform")
    browser.click("Sent: camt.087")
    assert "Assgnmt>" in browser.evaluate("document.querySelector('details[open] pre').innerText")
    browser.click("Received: ?")
    stays_text(browser, "name", "address", "error", "note", "found", "output", "message", "diffed")
    assert browser.requests() == []


@pytest.mark.skipif(not shutil.which("allure"), reason="needs Allure 2 on PATH: npm install -g allure-commandline@2")
def test_the_allure_page(browser: Browser, tmp_path: Path) -> None:
    (tmp_path / PAGE).write_bytes(allure_page(find_allure(), runs.rendered(runs.spoken(runs.MARKUP))))
    browser.open(tmp_path / PAGE)
    stays_text(browser, "name", "address")
    browser.wait_for("/does not conform .rules judged/i.test(document.body.innerText)")
    browser.evaluate("location.hash = '#categories'")
    browser.wait_for_text("No item selected")
    browser.click("The run did not finish")
    stays_text(browser, "error")
    for node in ("Wrong content", "due: ", runs.BROKEN):
        browser.click(node)
    stays_text(browser, "Found: found", "Error output: output", "? to")
    browser.click("deliver camt.087")
    browser.click("Sent: camt.087")
    browser.wait_for_text("Assgnmt>")
    browser.click("Received: ?")
    browser.click("Judge by")
    browser.click("Difference")
    stays_text(browser, "message", "+diffed")
    assert browser.requests() == []
