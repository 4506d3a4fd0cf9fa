"""The profile that an archive suggests."""

import tomllib
from dataclasses import replace
from functools import cache

import pytest
from audit.written import broken, camt053, pacs008, save
from by_hand import PRIVAT, camt087, camt092, payment

from conformance.audit import Options, audit
from conformance.audit.suggestion.profile_file import check_free, write_suggestion
from conformance.errors import UsageError
from conformance.model.hub import ReferenceHub
from conformance.selftest import recording
from conformance.selftest.archives import record
from conformance.spec.layout import IdLayout
from conformance.spec.profile import CODE_PLACES, DEFAULT, CodePlaces, load_profile

PROFILES = {
    "namespaces": {"namespaces": {name: f"urn:example:{name}.001.77" for name in ("camt.025", "camt.029", "camt.053", "camt.054", "camt.060", "camt.091", "camt.092", "pacs.008")}},
    "ids": {"message_id": IdLayout("7{date}{code}{kind}{serial}", "4", "9", "5", "300099")},
    "statements": {"statement_version": "2.1", "ordinary_account": "5GRN{code}", "message_id": IdLayout("{kind}{date}{serial}{code}")},
    "codes": {"codes": CODE_PLACES | {"camt.092": CodePlaces("SplmtryData/Envlp/Why/Iso", "SplmtryData/Envlp/Why/Sep"), "camt.025": CodePlaces("RctDtls/Err/Cd", "RctDtls/Err/Txt")}, "reasons": {"camt087.original.amount": "AM09"}},
    "deals": {"end_to_end_id": "{serial}-{bic}", "deposit_certificate": "CERT", "instant_account": "8UAH{code}", "message_id": IdLayout("9{code}{serial}")},
}  # fmt: skip
CASES = ("camt087.original.amount", "camt091.DE05", "camt091.DE18", "camt091.T031", "camt092.DE11", "camt054.duplicate", "camt053.entry.transactions")  # fmt: skip


def suggested(paths, party, file):
    write_suggestion(file, paths, party, DEFAULT, None, Options())
    return tomllib.loads(file.read_text("utf-8"))


@cache
def traffic(name):
    profile = replace(DEFAULT, **PROFILES[name])
    return record(ReferenceHub(profile), "hub", profile, CASES)


@pytest.mark.parametrize("name", PROFILES)
def test_the_suggestion_makes_its_own_traffic_pass_with_no_warning(tmp_path, name):
    folders = [
        recording.save(each.messages, tmp_path / str(place))[0].parent for place, each in enumerate(traffic(name))
    ]
    suggested(folders, "hub", tmp_path / "profile.toml")
    profile = load_profile(tmp_path / "profile.toml")
    assert {key: getattr(profile, key) for key in PROFILES[name] if key != "namespaces"} == {
        key: value for key, value in PROFILES[name].items() if key != "namespaces"
    }
    assert PROFILES[name].get("namespaces", {}).items() <= profile.namespaces.items()
    audits = [audit([folder], "hub", profile) for folder in folders]
    assert [broken(each) for each in audits if broken(each)] == []
    assert {"conforms"} <= {each.result.verdict for each in audits}


def test_a_wrong_profile_fails_no_rule(tmp_path):
    for name in PROFILES:
        for place, each in enumerate(traffic(name)):
            done = audit(recording.save(each.messages, tmp_path / name / str(place)), "hub")
            assert (name, [rule.id for rule in done.result.with_status("failed")]) == (name, [])


def test_nothing_is_suggested_without_evidence(tmp_path):
    paid = payment()
    assert suggested(
        [save(tmp_path / "own", pacs008(paid), camt087(paid), camt092())], PRIVAT, tmp_path / "p.toml"
    ) == {"format": 1}


def test_each_setting_has_its_count_and_only_what_is_decided_is_confirmed(tmp_path):
    found = suggested(
        [save(tmp_path / "day", camt053(PRIVAT, 6, "1.00"), camt053(PRIVAT, 12, "1.00"))], PRIVAT, tmp_path / "p.toml"
    )
    assert (found["confirm"], "statement_version" in found, "instant_account" in found) == (
        ["camt053.namespace"],
        False,
        False,
    )
    assert 'ordinary_account = "1UAH{code}"  # 2 messages\n' in (tmp_path / "p.toml").read_text("utf-8")


def test_messages_that_disagree_decide_nothing(tmp_path):
    pages = camt053(PRIVAT, 6, "1.00"), camt053(PRIVAT, 12, "1.00").replace(b"053.001.08", b"053.001.09")
    found = suggested([save(tmp_path / "day", *pages)], PRIVAT, tmp_path / "p.toml")
    assert (found["namespaces"], "confirm" in found) == ({}, False)


def test_a_profile_of_the_users_own_is_never_replaced(tmp_path):
    (tmp_path / "mine.toml").write_text("format = 1\n")
    with pytest.raises(UsageError, match="is there already"):
        check_free(tmp_path / "mine.toml")
