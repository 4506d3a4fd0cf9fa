"""Every template of `say` has one Ukrainian form."""

import ast
import re
import tomllib
from collections import Counter
from functools import cache
from pathlib import Path
from string import Formatter

from lxml import html

import conformance
from conformance.language.phrases import translations
from conformance.reporting.console import summary
from reports import runs

PACKAGE = Path(conformance.__file__).parent


@cache
def calls() -> list[tuple[str, ast.expr]]:
    """Each call's place and first argument."""
    return [
        (f"{file.relative_to(PACKAGE)}:{node.lineno}", node.args[0])
        for file in sorted(PACKAGE.rglob("*.py"))
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", getattr(node.func, "attr", None)) == "say"
    ]


def templates() -> dict[str, str]:
    return {str(first.value): place for place, first in calls() if isinstance(first, ast.Constant)}


def placeholders(template: str) -> set[tuple[str | None, ...]]:
    return {part[1:] for part in Formatter().parse(template) if part[1] is not None}


def test_every_template_is_a_literal() -> None:
    assert [place for place, first in calls() if not isinstance(first, ast.Constant)] == []


def test_every_template_is_translated() -> None:
    assert {text: place for text, place in templates().items() if not translations().get(text)} == {}


def test_a_translation_has_the_placeholders_of_its_template() -> None:
    assert [text for text, form in translations().items() if placeholders(text) != placeholders(form)] == []


def test_no_translation_is_unused() -> None:
    assert sorted(set(translations()) - set(templates())) == []


def test_no_template_is_translated_twice() -> None:
    files = (PACKAGE / "language" / "locale").glob("*.toml")
    counts = Counter(key for file in files for key in tomllib.loads(file.read_text("utf-8")))
    assert [key for key, count in counts.items() if count > 1] == []


def test_reports_in_ukrainian_have_no_english_prose() -> None:
    result = runs.mixed()
    result.run.baseline = []
    for rule in result.rules:
        rule.known = None
        if rule.failure:
            rule.failure.case = "—"
        if rule.sample:
            rule.sample.case = "—"
    files = runs.rendered(result, "uk")
    page = html.fromstring(files["summary.html"])
    tests = runs.allure_tests(files).values()
    texts = [
        summary(result, Path("reports"), "uk"),
        files["junit.xml"].decode(),
        *page.xpath("//body//text()"),
        *(test["descriptionHtml"] + test.get("statusDetails", {}).get("message", "") for test in tests),
        *(step["name"] for test in tests for step in test.get("steps", ())),
        *(label["value"] for test in tests for label in test["labels"]),
    ]
    english = re.compile(r"(?<![\w.-])(the|of|to|from|is|and|not|rules?|section|deliver|settle|reset)(?![\w.-])", re.I)
    assert [text for text in texts if english.search(text)] == []
    assert page.get("lang") == "uk"
