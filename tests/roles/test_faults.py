"""Seeded faults are caught by their own rules, lawful variants pass, and a failure replays."""

from dataclasses import replace

import pytest
from roles.runs import not_passed, row, run, settings

from conformance.cases import worlds
from conformance.cases.probe import Witnesses
from conformance.cli.main import main
from conformance.faults.registry import all_faults, all_variants, reference_adapter
from conformance.runner.in_process import run_directly
from conformance.spec.profile import DEFAULT
from conformance.spec.rules import catalogue

FAULTS = [fault for fault in all_faults(DEFAULT).values() if fault.role != "hub"]
# One function makes the faults of all field rules. `selftest` runs them all.
SAMPLE = [each for each in FAULTS if ".field." not in each.rule] + [each for each in FAULTS if ".field." in each.rule][
    ::15
]
# A validator that takes no message at all, or does not check what only a guess of ours can put to the test.
LIKE_A_WRONG_SETTING = {
    "camt053.accept",
    "camt054.accept",
    *(f"validator:camt{name}.accept" for name in ("060", "087", "091", "092")),
    *(f"validator:camt{name}" for name in ("087.id.form", "091.H026", "091.DE18", "092.H026")),
}
VARIANTS = [variant for variant in all_variants().values() if variant.role != "hub"]


def test_each_rule_has_a_fault_by_its_id_in_each_of_its_roles():
    named = {(fault.role, fault.name.removeprefix("validator:")) for fault in FAULTS}
    assert {(role, name) for name, rule in catalogue(DEFAULT).items() for role in rule.roles if role != "hub"} <= named
    assert list(reference_adapter(DEFAULT, "validator", "camt091.T002").hello().roles) == ["validator"]
    assert list(reference_adapter(DEFAULT, None, "camt091.T002").hello().roles) == ["hub"]


@pytest.mark.parametrize("fault", SAMPLE, ids=lambda fault: fault.name)
def test_a_witness_catches_the_fault_under_its_own_rule(fault):
    def witnesses(jobs):
        own_first = sorted(jobs, key=lambda job: job.probe.focus != fault.rule)
        return [job for job in own_first if isinstance(job.probe, Witnesses)]

    def attempt(**more):
        own = settings(fault.role, fault.rule, max_size=None if fault.rule.endswith(".size") else 12, **more)
        return run_directly(own, fault.make(DEFAULT), witnesses, lambda tally: fault.rule in tally.failures)

    result = attempt()
    if fault.name in LIKE_A_WRONG_SETTING:
        assert result.verdict == "no_verdict"
        result = attempt(strict=True)
    found = row(result, fault.rule)
    assert found.status == ("warned" if found.basis == "assumed" else "failed")
    assert not found.failure.flaky


@pytest.mark.parametrize(
    ("role", "name"),
    [
        ("participant", "camt053.participant.balances"),
        ("participant", "camt053.participant.digits"),
        ("participant", "camt087.participant.amount"),
        ("depository", "camt054.depository.amount"),
        ("depository", "camt060.depository.gap"),
    ],
)
def test_one_slip_fails_one_rule(role, name):
    result = run(role, name[:7] + ".*", address=f"reference:{name}")
    assert [each.id for each in result.rules if each.status == "failed"] == [name]


@pytest.mark.parametrize("variant", VARIANTS, ids=lambda variant: variant.name)
def test_a_lawful_variant_passes(variant):
    assert not_passed(run(variant.role, *variant.rules, adapter=variant.make(DEFAULT))) == {}


def test_turning_down_assumed_parts_only_warns():
    result = run(
        "validator",
        "camt087.accept",
        "camt087.field.Mod.Cdtr.PstlAdr",
        address="reference:validator:camt087.accept.assumed-parts",
    )
    assert result.verdict == "conforms"
    assert row(result, "camt087.accept.assumed-parts").status == "warned"


@pytest.mark.parametrize("rule", ["camt053.participant.copies", "camt060.depository.repeat"])
def test_a_stored_failure_replays(rule, tmp_path):
    target = f"reference:{rule}"
    assert (
        main(["run", "--target", target, "--rules", rule, "--examples", "1", "--workers", "1", "--out", str(tmp_path)])
        == 1
    )
    stored = str(tmp_path / "failures" / f"{rule}.json")
    assert main(["replay", stored, "--target", target]) == 1
    assert main(["replay", stored, "--target", "reference"]) == 0


def test_a_failure_repeats_on_a_depository_whose_numbers_have_moved_on():
    rule, world = "camt060.depository.repeat", replace(worlds.ORDINARY, now=None)
    adapter = reference_adapter(DEFAULT, None, rule)
    adapter.reset(world, "100016")
    operations = ["hello", "start_deal", "deliver", "reconcile", "last_number"]
    hello = replace(adapter.hello(), operations=operations, code="100016")
    adapter.hello = lambda: hello
    found = row(run("depository", rule, adapter=adapter, world=world, shrink_seconds=5), rule)
    assert (found.status, found.failure.flaky) == ("failed", False)
