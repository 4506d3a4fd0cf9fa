import base64
import json
import re
from copy import deepcopy
from dataclasses import replace

import pytest

from conformance.results.records import Result, Status
from conformance.results.verdict import conclude
from conformance.spec.profile import DEFAULT
from conformance.spec.rules import catalogue
from reports import runs


def size(files: dict[str, bytes]) -> int:
    return sum(len(content) for name, content in files.items() if name.startswith("allure-results/"))


def sorted_into(result: Result, language: str = "en") -> dict[str, tuple[str, list[str]]]:
    """Each test's status, and the categories that Allure would put it in."""
    files = runs.rendered(result, language)
    categories = json.loads(files["allure-results/categories.json"])
    return {
        name: (
            test["status"],
            [
                each["name"]
                for each in categories
                if test["status"] in each["matchedStatuses"]
                and re.fullmatch(each["messageRegex"], test["statusDetails"]["message"])
            ],
        )
        for name, test in runs.allure_tests(files).items()
    }


def test_one_test_a_rule_by_role_message_and_section() -> None:
    result = runs.failing()
    tests = runs.allure_tests(runs.rendered(result))
    assert set(tests) == {rule.id for rule in result.rules}
    labels = {label["name"]: label["value"] for label in tests[runs.BROKEN]["labels"]}
    place = ["Hub (ЦОСЕП)", "camt.087", "Section 3.4, camt.087 specification"]
    assert [labels[name] for name in ("parentSuite", "suite", "subSuite")] == place
    assert [labels[name] for name in ("epic", "feature", "story")] == place
    assert labels["severity"] == "critical"
    assert runs.rule_of(result, runs.BROKEN).text.en in tests[runs.BROKEN]["descriptionHtml"]


def test_each_status_has_a_category_of_its_own() -> None:
    found = sorted_into(runs.mixed())
    assert found[runs.BROKEN] == ("failed", ["Wrong content"])
    assert found["camt087.wake"] == ("failed", ["Wrong code"])
    assert found["camt087.error"] == ("broken", ["Target error"])
    assert found["camt087.warned"] == ("unknown", ["Warnings"])
    assert found["camt087.known"] == ("skipped", ["Known failures"])
    assert found["camt087.skipped"] == ("skipped", ["Not run"])
    assert found["camt087.forward.id"] == ("passed", [])


def test_categories_match_in_ukrainian() -> None:
    assert all(len(names) == (status != "passed") for status, names in sorted_into(runs.mixed(), "uk").values())


def test_a_run_that_stopped_is_not_green() -> None:
    assert sorted_into(runs.stopped())["run.complete"] == ("broken", ["The run did not finish"])
    assert "run.complete" not in sorted_into(runs.passing())


def test_a_rule_in_a_wake_names_its_cause() -> None:
    tests = runs.allure_tests(runs.rendered(runs.mixed()))
    assert tests["camt087.wake"]["statusDetails"]["message"].endswith(f"in the wake of {runs.BROKEN}")
    assert "camt087.wake" in tests[runs.BROKEN]["descriptionHtml"]


def test_a_failure_has_its_exchange_its_diff_and_its_replay() -> None:
    files = runs.rendered(runs.failing())
    test = runs.allure_tests(files)[runs.BROKEN]
    attached = {
        each["name"].split(" to ")[0]: files[f"allure-results/{each['source']}"].decode()
        for holder in (test, *test["steps"])
        for each in holder.get("attachments", ())
    }
    for name in ("Sent: camt.087", "Received: camt.087", "Expected message", "Received message"):
        assert "OrgnlMsgId" in attached[name]
    assert re.search(r"^- +<OrgnlMsgId>.*\n\+ +<OrgnlMsgId>", attached["Difference"], re.MULTILINE)
    assert attached["Replay"].startswith("sep-conformance replay")
    assert test["steps"][-1]["status"] == "failed"
    sources = re.findall(r"\w+-attachment\.\w+", json.dumps(runs.allure_tests(files)))
    assert {name for name in files if "-attachment." in name} == {f"allure-results/{each}" for each in sources}


def test_history_follows_a_rule_across_runs_and_languages() -> None:
    first = runs.allure_tests(runs.rendered(runs.passing()))
    later = runs.failing()
    later.run.seed += 1
    second = runs.allure_tests(runs.rendered(later, "uk"))
    for name, test in first.items():
        assert (test["historyId"], test["testCaseId"]) == (second[name]["historyId"], second[name]["testCaseId"])
        assert test["uuid"] != second[name]["uuid"]
    assert len({test["historyId"] for test in first.values()}) == len(first)


@pytest.mark.parametrize("language", ["en", "uk"])
def test_a_passing_run_of_the_whole_catalogue_is_small(language: str) -> None:
    result = runs.passing()
    rules = catalogue(DEFAULT).values()
    result.rules = [replace(result.rules[0], id=rule.id, text=rule.text, status=Status.PASSED) for rule in rules]
    assert size(runs.rendered(result, language)) < 3_000_000


def test_hundreds_of_large_failures_stay_modest() -> None:
    result = runs.failing()
    for number in range(300):
        failure = runs.add_broken(result, f"camt087.many.{number}").failure
        assert failure
        failure.exchange = [deepcopy(failure.exchange[-1])]
        failure.exchange[0].request["xml"] = base64.b64encode(f"{number:<70000}".encode()).decode()
    files = runs.rendered(conclude(result))
    assert size(files) < 8_000_000
    assert len(files["summary.html"]) < 2_500_000
    assert all(rule.id.encode() in files["summary.html"] for rule in result.with_status(Status.FAILED))
