"""`--require`, and a pass that is narrow."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from command_line import result_in, sep
from lxml import etree, html

from conformance.adapters.clients.connection import Link
from conformance.faults.registry import reference_adapter
from conformance.reporting.console import summary
from conformance.reporting.reports_folder import reports_folder
from conformance.results.merging import merge
from conformance.results.records import Result, Verdict
from conformance.results.verdict import conclude
from conformance.runner.in_process import run_directly
from conformance.runner.settings import Settings
from conformance.spec.profile import DEFAULT
from reports import runs

BOTH = ("camt087.date", "camt091.T031")


def run(*require: str, fault: str | None = None, **more: object) -> Result:
    """Against a hub that declares no camt.087."""
    hub = reference_adapter(DEFAULT, "hub", fault)
    hello = hub.hello()
    hub.hello = lambda: replace(hello, messages=[each for each in hello.messages if each != "camt.087"])
    return run_directly(Settings(Link("reference"), rules=BOTH, examples=0, require=require, **more), hub)


@pytest.mark.parametrize(
    ("glob", "said"),
    [
        ("camt087.date", "because the target does not declare camt.087: camt087.date"),
        ("camt091.DE1[78]", "because --rules leaves it out: camt091.DE17, camt091.DE18"),
        ("camt053.participant.*", "because it needs another role than hub: camt053.participant.*"),
    ],
)
def test_a_required_rule_that_was_not_judged_gives_no_verdict_in_every_view(glob: str, said: str) -> None:
    result = run(glob, "camt091.T031")
    files = runs.rendered(result)
    assert (result.verdict, len(result.unmet)) == (Verdict.NO_VERDICT, 1)
    assert said in summary(result, Path("reports"), "en")
    assert said in html.fromstring(files["summary.html"]).find_class("verdict")[0].text_content()
    assert said in etree.fromstring(files["junit.xml"]).find(".//error").get("message")
    assert said in runs.allure_tests(files)["run.complete"]["statusDetails"]["message"]


def test_a_met_requirement_passes_and_a_broken_rule_still_fails() -> None:
    assert run("camt091.T031").verdict is Verdict.CONFORMS
    assert run("camt087.date", fault="camt091.T031").verdict is Verdict.DOES_NOT_CONFORM


def test_shards_leave_the_requirement_to_the_merge() -> None:
    for glob, verdict in (("camt091.T031", Verdict.CONFORMS), ("camt087.date", Verdict.NO_VERDICT)):
        shards = {Path(str(index)): run(glob, shard=(index, 2)) for index in (1, 2)}
        assert [shard.unmet for shard in shards.values()] == [[], []]
        assert merge(shards).verdict is verdict


def test_the_commands_take_it(tmp_path: Path) -> None:
    options = ("--rules", "camt091.T031", "--examples", 0, "--out", tmp_path / "run")
    assert sep("run", *options, "--require", "camt091.*").returncode == 3
    assert sep("report", tmp_path / "run").returncode == 3
    assert sep("run", *options, "--require", "camt091.T31").returncode == 2
    reports_folder(tmp_path / "narrow").publish(runs.rendered(run()))
    for glob, code in (("camt087.date", 3), ("camt091.T31", 2), ("camt091.T031", 0)):
        assert sep("report", tmp_path / "narrow", "--require", glob, "--out", tmp_path / "again").returncode == code
    assert result_in(tmp_path / "again")["run"]["require"] == ["camt091.T031"]


def test_a_result_can_be_held_to_a_scope_where_its_own_schemas_are_missing() -> None:
    result = run()
    result.run.profile["schemas"], result.run.require = {"camt.091": "elsewhere.xsd"}, ["camt091.DE17"]
    assert [each.rules for each in conclude(result).unmet] == [["camt091.DE17"]]


def views(result: Result) -> tuple[str, str, str]:
    files = runs.rendered(result)
    (banner,) = html.fromstring(files["summary.html"]).find_class("verdict")
    title = json.loads(files["allure-results/executor.json"])["reportName"]
    return summary(result, Path("reports"), "en").splitlines()[-1], banner.get("class"), title


def test_a_narrow_pass_looks_narrow_and_keeps_its_exit_code() -> None:
    result = run()
    result.run.rules = []
    line, banner, title = views(conclude(result))
    assert result.verdict.exit_code == 0
    assert line.startswith("Verdict: Conforms in a narrow scope: 1 of 2 rules")
    assert line.endswith("nothing judged on camt.087")
    assert (banner, title) == ("verdict narrow", "Conforms in a narrow scope (rules judged: 1)")


def test_only_a_pass_on_every_rule_of_the_role_is_plain() -> None:
    whole = run_directly(Settings(Link("reference"), roles=("depository",), examples=1, require=("*",)))
    assert views(whole)[1:] == ("verdict conforms", f"Conforms (rules judged: {len(whole.rules)})")
    assert views(runs.passing())[1] == "verdict narrow"


def test_a_binding_rule_that_could_not_be_seen_is_not_green_in_junit_or_allure() -> None:
    result = run()
    runs.rule_of(result, "camt087.date").blocked = True
    files = runs.rendered(conclude(result))
    assert etree.fromstring(files["junit.xml"])[0].get("errors") == "1"
    assert runs.allure_tests(files)["run.complete"]["status"] == "broken"
