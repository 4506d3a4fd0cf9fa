"""The suite against the reference, and against hubs that are lawful in other ways."""

from dataclasses import replace

import pytest

from conformance.adapters.clients.connection import Link
from conformance.faults.registry import all_faults, reference_adapter
from conformance.runner.in_process import run_directly
from conformance.runner.settings import Settings
from conformance.spec import schemas
from conformance.spec.profile import DEFAULT, load_profile
from conformance.spec.rules import ANNEX_CODES, catalogue

LOGIC = Settings(Link("reference"), examples=20, shrink_seconds=0, max_size=12)


def without_fields(jobs):
    return [job for job in jobs if ".field." not in job.id]


def unlike_passed(result):
    return {
        rule.id: rule.status
        for rule in result.rules
        if rule.status != "passed" and ".field." not in rule.id and "extra" not in rule.id
    }


def test_witnesses_alone_reach_every_rule_of_the_hub_and_all_41_codes():
    result = run_directly(replace(LOGIC, examples=0))
    assert {rule.id for rule in result.rules if rule.status == "passed"} == {
        rule.id for rule in catalogue(DEFAULT).values() if "hub" in rule.roles
    }
    assert len({(rule.message, rule.code) for rule in result.rules if rule.code}) == ANNEX_CODES
    assert [rule.id for rule in result.rules if rule.reason] == []


@pytest.mark.parametrize("profile", [DEFAULT, DEFAULT.for_statements("2.1")], ids=["2.5", "2.1"])
def test_every_rule_has_a_seeded_fault(profile):
    faults = all_faults(DEFAULT).values()
    assert {(role, rule.id) for rule in catalogue(profile).values() for role in rule.roles[:1]} <= {
        (fault.role, fault.rule) for fault in faults
    }


@pytest.mark.parametrize(
    ("variant", "rules"),
    [
        ("opposite-order", ("camt08*", "camt09*", "camt060*")),
        ("other-breaks", ("camt053.*",)),
        ("entries-backwards", ("camt053.entr*",)),
    ],
)
def test_a_lawful_hub_passes(variant, rules):
    result = run_directly(replace(LOGIC, rules=rules), reference_adapter(DEFAULT, "hub", variant), without_fields)
    assert (result.verdict, unlike_passed(result)) == ("conforms", {})


OTHER_PROFILE = """
format = 1
end_to_end_id = "D/{bic}-{serial}"
deposit_certificate = "DEPCERT"
ordinary_account = "7GRN{code}"
instant_account = "8GRN{code}"
statement_version = "2.1"
statement_lookup = "period"
[message_id]
layout = "{date}{kind}9{code}{serial}"
participant = "5"
hub = "6"
depository = "7"
hub_code = "300000"
[namespaces]
"camt.091" = "urn:example:camt.091.001.02"
"camt.092" = "urn:example:camt.092.001.02"
camt.054 = "urn:iso:std:iso:20022:tech:xsd:camt.054.001.09"
[codes."camt.092"]
iso = "SttlmInstrSts/Rsn/Cd"
sep = "SttlmInstrSts/Rsn/Prtry"
[codes."camt.025"]
sep = "RctDtls/ReqHdlg/Prtry"
[reasons]
camt087.date = "TST1"
"camt060.number" = "TST2"
"""


@pytest.fixture
def other_profile(tmp_path):
    (tmp_path / "other.toml").write_text(OTHER_PROFILE, encoding="utf-8")
    return load_profile(tmp_path / "other.toml")


def test_another_namespace_id_layout_and_place_for_the_codes_need_no_change_of_code(other_profile):
    result = run_directly(replace(LOGIC, profile=other_profile, strict=True), choose=without_fields)
    assert (result.verdict, unlike_passed(result)) == ("conforms", {})
    assert {"camt087.reject.code", "camt060.reject.code", "camt053.time.equal"} <= {rule.id for rule in result.rules}


def test_a_hub_of_another_profile_does_not_pass_under_the_default(other_profile):
    result = run_directly(replace(LOGIC, rules=("camt091.accept",), examples=0), reference_adapter(other_profile))
    assert (result.verdict, result.with_status("passed", "failed")) == ("no_verdict", [])


def test_a_banks_own_schema_gives_the_field_rules(tmp_path):
    """Here it has a shorter case id than the built-in one, which the reference hub then fails."""
    folder = schemas.FOLDER
    (tmp_path / "types.xsd").write_bytes((folder / "types.xsd").read_bytes())
    own = (folder / "camt.087.xsd").read_text("utf-8").replace('"Id" type="Max35Text"', '"Id" type="Max16Text"')
    (tmp_path / "own.xsd").write_text(own, encoding="utf-8")
    (tmp_path / "bank.toml").write_text('[schemas]\n"camt.087" = "own.xsd"\n', encoding="utf-8")
    settings = replace(
        LOGIC, profile=load_profile(tmp_path / "bank.toml"), rules=("camt087.field.Case.Id",), examples=0
    )
    assert run_directly(settings).verdict == "conforms"
    (rule,) = run_directly(settings, reference_adapter(DEFAULT)).rules
    assert (rule.status, rule.failure.case) == ("failed", "Case/Id: too long")


@pytest.mark.parametrize(
    ("settings", "status"),
    [
        (LOGIC, "warned"),
        (replace(LOGIC, strict=True), "failed"),
        (replace(LOGIC, profile=replace(DEFAULT, confirm=("camt091.id.*",))), "failed"),
    ],
)
def test_an_assumed_rule_warns_until_it_is_confirmed(settings, status):
    result = run_directly(replace(settings, link=Link("reference:camt091.id.any-date"), rules=("camt091.id.any-date",)))
    assert ([rule.status for rule in result.rules], result.verdict.exit_code) == ([status], int(status == "failed"))


def test_a_stricter_guess_at_an_assumed_structure_fails_no_stated_rule():
    fault = "camt091.field.SttlmInstr.EndToEndId:max-length-1"
    result = run_directly(replace(LOGIC, link=Link(f"reference:{fault}"), rules=("camt091.*",)))
    assert (result.verdict, [rule.id for rule in result.with_status("warned")]) == (
        "conforms",
        [fault.partition(":")[0]],
    )
