"""The evidence for a pass."""

import itertools
import json
import time
from dataclasses import replace
from pathlib import Path

import pytest
from command_line import result_in, sep
from lxml import etree, html

from conformance.adapters.clients.connection import Link
from conformance.protocol.exchange import Step
from conformance.protocol.wire import write_xml
from conformance.referees.scorecard import Scorecard
from conformance.reporting.exchange import title
from conformance.results.files import to_json
from conformance.results.merging import merge
from conformance.results.records import Sample, Status, Tally
from conformance.runner.in_process import run_directly
from conformance.runner.sampling import Sampler
from conformance.runner.settings import Settings
from reports import runs

CHECK = Settings(Link("reference"), rules=("camt091.T031",), examples=0)
PAGE = '<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.08">{}</Document>'


def sample_of(steps: list[Step]) -> Sample:
    tally = Tally("probe")
    Sampler({"rule"}, str).note(tally, "case", steps, Scorecard(exercised={"rule"}), 1.0)
    return tally.samples["rule"]


def test_every_passed_rule_has_a_sample_and_no_other_has() -> None:
    result = runs.failing()
    assert [rule.id for rule in result.rules if bool(rule.sample) != (rule.status is Status.PASSED)] == []


def test_the_sample_of_a_check_breaks_it_and_every_view_shows_it() -> None:
    result = run_directly(CHECK)
    files = runs.rendered(result)
    test = runs.allure_tests(files)["camt091.T031"]
    sent, answer = (files[f"allure-results/{each['source']}"] for each in test["steps"][-2]["attachments"])
    assert (b"CshSttlmInitnReq" in sent, b"T031" in answer) == (True, True)
    passed = html.fromstring(files["summary.html"]).get_element_by_id("passed").text_content()
    assert result.rules[0].sample.case in passed
    assert "deliver camt.091" in passed


def test_a_rules_time_is_that_of_its_cases(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(time, "perf_counter", itertools.count(step=0.25).__next__)
    result = run_directly(CHECK)
    (rule,), files = result.rules, runs.rendered(result)
    test = runs.allure_tests(files)[rule.id]
    assert rule.seconds == 0.25 * rule.cases
    assert test["stop"] - test["start"] == 250 * rule.cases
    assert float(etree.fromstring(files["junit.xml"])[0][0].get("time")) == rule.seconds


def test_workers_and_shards_keep_samples_and_times(tmp_path: Path) -> None:
    sep("run", "--rules", "camt091.T031", "camt091.DE17", "--examples", 0, "--workers", 2, "--out", tmp_path)
    assert [bool(rule["sample"] and rule["seconds"]) for rule in result_in(tmp_path)["rules"]] == [True, True]
    settings = replace(CHECK, rules=("camt091.T031", "camt091.DE1[78]"))
    shards = {Path(str(index)): run_directly(replace(settings, shard=(index, 2))) for index in (1, 2)}
    merged = merge(shards)
    assert all(rule.sample for rule in merged.rules)
    parts = [rule.seconds for shard in shards.values() for rule in shard.rules]
    assert sum(rule.seconds for rule in merged.rules) == pytest.approx(sum(parts))


def test_a_thousand_steps_of_megabyte_pages_make_a_small_sample() -> None:
    page = write_xml(PAGE.format("<Ntry>Ї</Ntry>" * 70_000).encode())
    reply = {"sent": [{"to": "300465", "xml": page}] * 50, "log": [[["x" * 1000] * 50] * 50] * 50}
    sample = sample_of([Step({"op": "advance", "to": "noon"}, reply)] * 1000)
    assert (sample.steps, sample.is_cut, len(to_json(sample)) < 150_000) == (1000, True, True)
    assert title(sample.exchange[-1]).startswith("advance to noon -> camt.053 to 300465")


def test_a_thousand_rules_with_the_largest_samples_fit_in_20_mb() -> None:
    result = runs.passing()
    model = result.rules[0]
    result.rules = []
    for number in range(1000):
        # Letters that a report must escape, so that each takes four times its bytes.
        pages = (f"{number} {place}".ljust(7000, "\x01").encode() for place in range(3))
        sample = sample_of([Step({"op": "validate", "xml": write_xml(page)}, {"valid": False}) for page in pages])
        result.rules.append(replace(model, id=f"camt087.many.{number}", sample=sample))
    files = runs.rendered(result)
    assert sum(len(content) for name, content in files.items() if name.startswith("allure-results/")) < 20_000_000
    assert all("-attachment." in json.dumps(test) for test in runs.allure_tests(files).values())
