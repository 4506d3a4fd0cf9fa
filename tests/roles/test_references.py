"""Each reference passes, with every rule of its role reached."""

import sys
from dataclasses import replace
from pathlib import Path

import pytest
from roles.runs import not_passed, row, run

from conformance.cases import worlds
from conformance.errors import UsageError
from conformance.faults.registry import REFERENCES, reference_adapter
from conformance.model.check import Needs
from conformance.model.ruling import CHECKLISTS as DESKS
from conformance.runner.plan import probes_for
from conformance.spec.profile import DEFAULT
from conformance.spec.rules import catalogue, written

OLD = DEFAULT.for_statements("2.1")
EXAMPLE = Path(__file__).parents[2] / "examples" / "python-adapter"


@pytest.mark.parametrize("role", ["participant", "depository", "validator"])
def test_a_reference_passes_every_rule_of_its_role(role):
    result = run(role)
    assert not_passed(result) == {}
    assert {each.id for each in result.rules} == {
        name for name, rule in catalogue(DEFAULT).items() if role in rule.roles
    }
    assert [each.id for each in result.rules if each.reason] == []


@pytest.mark.parametrize("role", ["participant", "validator"])
def test_statements_of_version_2_1(role):
    assert not_passed(run(role, "camt053.*", profile=OLD)) == {}


def test_the_plain_reference_is_only_a_hub():
    assert list(reference_adapter(DEFAULT).hello().roles) == ["hub"]


def test_probe_ids_are_unique_across_roles():
    ids = [probe.id for role in REFERENCES for probe, _ in probes_for(DEFAULT, role)]
    assert len(ids) == len(set(ids))


def test_a_validator_has_exactly_the_checks_that_need_nothing():
    checks = [check for desk in DESKS.values() for check in desk.checks if written()[check.rule].basis != "open"]
    shared = {check.rule for check in checks if "validator" in written()[check.rule].roles}
    assert shared == {check.rule for check in checks if check.needs is Needs.NOTHING}


def test_a_run_over_stdio():
    address = f'stdio:"{sys.executable}" -m conformance serve --stdio --role depository'
    assert not_passed(run("depository", address=address)) == {}


@pytest.mark.parametrize("profile", [DEFAULT, OLD], ids=["2.5", "2.1"])
def test_the_example_adapter_passes(profile, monkeypatch):
    monkeypatch.chdir(EXAMPLE)
    assert len((EXAMPLE / "statement_reader.py").read_text("utf-8").splitlines()) < 60
    result = run("participant", "camt053.*", address="python:statement_reader:Reader", profile=profile)
    assert not_passed(result) == {}


def bench(role: str, code: str | None, **declared):
    """A reference that holds its world, runs on real time, and cannot be wiped."""
    adapter = REFERENCES[role](DEFAULT)
    adapter.reset(replace(worlds.ORDINARY, now=None), code or "")
    hello = adapter.hello()
    operations = [name for name in hello.operations if name not in ("reset", "advance")]
    adapter.hello = lambda: replace(hello, **{"operations": operations, "code": code} | declared)
    return adapter


@pytest.mark.parametrize(
    ("role", "code", "left_out"),
    [
        ("participant", "351005", {"camt053.participant.blocks"}),
        ("depository", "100016", {"camt054.depository.new-year", "camt060.depository.year-end"}),
    ],
)
def test_a_bench_passes_twice_in_a_row(role, code, left_out):
    adapter = bench(role, code)
    for _ in range(2):
        result = run(role, adapter=adapter, world=replace(worlds.ORDINARY, now=None))
        assert not_passed(result) == dict.fromkeys(left_out, "not_run")
        assert all(row(result, rule).reason for rule in left_out)


@pytest.mark.parametrize(
    ("code", "world", "mend"),
    [
        ("351005", None, "--world FILE"),
        (None, worlds.ORDINARY, "must give its code"),
        ("999999", None, "not in the world"),
    ],
)
def test_a_bench_that_cannot_be_run_says_what_to_mend(code, world, mend):
    with pytest.raises(UsageError, match=mend):
        run("participant", adapter=bench("participant", code), world=world)


def test_a_feature_that_is_not_declared_is_not_run():
    adapter = bench("participant", None, operations=["hello", "read_page"], features=["accounts"])
    result = run("participant", "camt053.*", adapter=adapter)
    assert result.verdict == "conforms"
    assert row(result, "camt053.participant.accounts").status == "passed"
    for rule, feature in (("incomplete", "pages"), ("blocks", "blocks"), ("references", "references")):
        found = row(result, f"camt053.participant.{rule}")
        assert (found.status, str(found.reason)) == ("not_run", f"the target does not declare the feature {feature}")
