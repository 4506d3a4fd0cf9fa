"""A system that differs from us only in a guess never fails, and a rule that a setting hides gives no verdict."""

import re
from dataclasses import replace

import pytest
from roles.runs import row, run

from conformance.faults.registry import all_other_guesses, reference_adapter
from conformance.results.causes import problems
from conformance.results.records import Status
from conformance.spec import schemas
from conformance.spec.guesses import GUESSES
from conformance.spec.profile import DEFAULT, load_profile

CONFIRMING = replace(DEFAULT, confirm=("*",))
# Each hub, the rules that it used to fail, and whether there is a guess to confirm.
HUBS = {
    "address-with-a-country": (("camt087.field.Mod.Cdtr.Nm", "camt087.field.Mod.Cdtr.PstlAdr"), True),
    "five-schemes": (("camt091.accept", "camt091.field.*SchmeNm*"), True),
    "no-bond": (("camt091.accept", "camt091.DE1[78]"), True),
    "status-as-a-code": (("camt091.reject.*",), True),
    "reason-in-the-status": (("camt087.reject.reason",), False),
    "any-date:camt087.id.form": (("camt087.id.form",), True),
    "any-date:camt091.H026": (("camt091.H026",), True),
    "any-date:camt092.H026": (("camt092.H026",), True),
    "other-emails": (("camt087.unchecked.*",), True),
    "five-decimals": (("camt091.field.SttlmInstr.SttlmAmt.Amt",), True),
    "any-tax-currency": (("camt087.field.*TaxRmt*", "camt087.accept"), False),
    "dots-as-printed": (("camt087.field.*OrgnlMsgNmId",), True),
}


@pytest.mark.parametrize("name", HUBS)
def test_a_hub_that_guesses_otherwise_passes_until_the_guess_is_confirmed(name):
    rules, can_confirm = HUBS[name]
    hub = all_other_guesses()[f"guesses:{name}"]
    assert run("hub", *rules, adapter=hub.make(DEFAULT), examples=0).verdict == "conforms"
    confirmed = run("hub", *rules, adapter=hub.make(DEFAULT), examples=0, profile=CONFIRMING)
    assert confirmed.verdict == ("does_not_conform" if can_confirm else "conforms")


def test_a_warning_names_its_guess():
    found = row(run("hub", "camt087.id.form", address="reference:guesses:any-date:camt087.id.form"), "camt087.id.form")
    assert (found.status, GUESSES[found.failure.finding.guess].setting) == ("warned", "[message_id]")


@pytest.mark.parametrize(
    ("name", "rule", "setting"),
    [
        ("namespace:camt.091", "camt091.T002", "[namespaces]"),
        ("certificate", "camt091.DE18", "deposit_certificate"),
        ("statements-of-2.1", "camt053.totals", 'statement_version = "2.1"'),
        ("statements-by-period", "camt053.duplicate.sent", 'statement_lookup = "period"'),
    ],
)
def test_a_rule_that_a_setting_hides_gives_no_verdict_and_names_it(name, rule, setting):
    result = run("hub", rule, address=f"reference:guesses:{name}", examples=0)
    assert (result.verdict, result.with_status("failed")) == ("no_verdict", [])
    assert setting in str(row(result, rule).reason)


def with_own_schema(folder, message, change):
    (folder / "types.xsd").write_bytes((schemas.FOLDER / "types.xsd").read_bytes())
    ours = (schemas.FOLDER / f"{message}.xsd").read_text("utf-8")
    own = change(ours)
    assert own != ours
    (folder / "own.xsd").write_text(own, encoding="utf-8")
    (folder / "own.toml").write_text(f'[schemas]\n"{message}" = "own.xsd"\n', encoding="utf-8")
    return load_profile(folder / "own.toml")


def test_a_status_as_a_code_passes_with_the_hubs_own_schema(tmp_path):
    def nested(ours):
        inner = r'<xs:element name="Sts"><xs:complexType><xs:sequence><xs:element name="Cd" type="\1"/></xs:sequence></xs:complexType></xs:element>'
        return re.sub(r'<xs:element name="Sts" type="(\w+)"[^>]*/>', inner, ours)

    profile = with_own_schema(tmp_path, "camt.092", nested)
    hub = all_other_guesses()["guesses:status-as-a-code"].make(DEFAULT)
    result = run("hub", "camt091.reject.*", adapter=hub, profile=profile, examples=0)
    assert {each.status for each in result.rules} == {"passed"}


def test_a_schema_that_lists_the_types_of_security_hides_no_fault(tmp_path):
    def listed(ours):
        codes = "".join(f'<xs:enumeration value="{each}"/>' for each in ("OVDP", "DC"))
        kind = f'<xs:simpleType name="Listed"><xs:restriction base="xs:string">{codes}</xs:restriction></xs:simpleType>'
        own = re.sub(r'(name="Tp" type=")\w+', r"\1ListedType", ours)
        holder = '<xs:complexType name="ListedType"><xs:sequence><xs:element name="Prtry" type="Listed"/></xs:sequence></xs:complexType>'
        return own.replace("</xs:schema>", f"{kind}{holder}</xs:schema>")

    profile = with_own_schema(tmp_path, "camt.091", listed)
    result = run("hub", "camt091.[A-Z]*", profile=profile, examples=0)
    assert {each.status for each in result.rules} == {"passed"}
    faulty = run("hub", "camt091.T002", adapter=reference_adapter(profile, "hub", "camt091.T002"), profile=profile)
    assert faulty.verdict == "does_not_conform"


def test_a_reader_that_loses_its_balance_across_pages_is_shown_the_simplest_case():
    result = run("participant", "camt053.*", address="reference:camt053.participant.pages:balances")
    assert [lead.id for lead, _ in problems(result.rules, Status.FAILED)] == ["camt053.participant.pages"]
