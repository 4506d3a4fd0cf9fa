"""Open points, and a bank's own camt.029."""

import json
import re

import pytest
from by_hand import DEPOSITORY, OSCHAD, PRIVAT, camt060, camt087, camt091, camt092, hub_in, payment, world
from files.samples import GOOD, INPUTS, findings, notes

from conformance.spec.rules import written

PAID = payment()
PARTY = "<Dbtr><Nm>A</Nm><CtryOfRes>UA</CtryOfRes></Dbtr>"


def with_tax(inside):
    return camt087(PAID, mod=f"<RmtInf><Strd><TaxRmt>{inside}</TaxRmt></Strd></RmtInf>")


POINTS = {
    "camt087.open.debtor-country": [camt087(PAID, mod="<Dbtr><Nm>A</Nm></Dbtr>")],
    "camt087.open.tax-record": [with_tax("<RefNb>1</RefNb>")],
    "camt087.open.tax-category": [with_tax(f"<Rcrd><Ctgy>{'x' * 36}</Ctgy></Rcrd>")],
    "camt087.open.remitted-amount": [
        camt087(
            PAID,
            mod='<RmtInf><Strd><RfrdDocInf><LineDtls><Id><Nb>1</Nb></Id><Amt><RmtdAmt Ccy="UAH">1</RmtdAmt></Amt></LineDtls></RfrdDocInf></Strd></RmtInf>',
        )
    ],
    "camt087.open.pacs009-party": [camt087(PAID, name="pacs.009.001.08", mod=PARTY)],
    "camt087.open.empty-part": [camt087(PAID, mod="<RmtInf><Strd/></RmtInf>")],
    "camt087.open.identification": [(INPUTS / "bad-edrpou-iban.xml").read_bytes()],
    "camt091.open.repeated-deal": [camt091(), camt091()],
    "camt060.open.header": [camt060(PRIVAT, 1, "camt.053", id="9" * 32)],
    "camt060.open.other-request": [camt060(PRIVAT, 1, "camt.053", account=f"1UAH{OSCHAD}")],
}


def numbered(messages):
    return {f"{place}.xml": xml for place, xml in enumerate(messages)}


@pytest.mark.parametrize("point", POINTS)
def test_an_open_point_is_named_and_changes_nothing(check, point):
    report = check(numbered(POINTS[point]), "in", "--strict")
    assert (report["exit"], report["findings"], {each["status"] for each in report["files"]}) == (0, [], {"passed"})
    assert notes(report, "kind", "rule") == [("open_point", point)]
    assert written()[point].text.en in report["notes"][0]["text"]


def test_plain_messages_get_no_note(check):
    deal = camt091()
    (forwarded,) = hub_in().deliver(DEPOSITORY, deal).sent
    messages = [GOOD, deal, deal, forwarded.xml, camt092(), camt060(DEPOSITORY, 1), camt060(PRIVAT, 1, "camt.053")]
    report = check(numbered(messages))
    assert (report["findings"], report["notes"]) == ([], [])


@pytest.mark.parametrize(("sender", "wanted"), [(DEPOSITORY, "camt.054"), (PRIVAT, "camt.053")])
@pytest.mark.parametrize("options", [[], ["--world", "world.json"]])
def test_a_plain_camt060_gets_no_note_from_its_sender_either(check, tmp_path, sender, wanted, options):
    (tmp_path / "world.json").write_text(json.dumps(world().to_json()))
    assert check({"a.xml": camt060(sender, 1, wanted)}, "in", "--sender", sender, *options)["notes"] == []


@pytest.mark.parametrize(
    ("xml", "note"),
    [
        (camt087(PAID, created="2025-03-05T01:00:00+09:00"), ("open_edge", "camt087.date")),
        (camt060(DEPOSITORY, 1).replace(b"2025-03-04T", b"2025-02-04T"), ("open_point", "camt060.open.header")),
    ],
    ids=["two dates", "an old date"],
)
def test_dates_get_a_note_only_with_the_hubs_time(check, tmp_path, xml, note):
    (tmp_path / "world.json").write_text(json.dumps(world().to_json()))
    assert check({"a.xml": xml})["notes"] == []
    report = check({}, "in", "--world", "world.json")
    assert (report["exit"], notes(report, "kind", "rule")) == (0, [note])


def test_a_camt092_with_no_reason_is_on_an_open_edge(check):
    report = check({"a.xml": re.sub(rb"<SplmtryData>.*</SplmtryData>", b"", camt092())})
    assert (report["exit"], notes(report, "kind", "rule")) == (0, [("open_edge", "camt092.N008")])


ANSWER = (INPUTS / "camt029-of-a-bank.xml").read_bytes()
POSITIVE = re.sub(rb"<Sts>.*</ModDtls>", b"<Sts><Conf>MODI</Conf></Sts>", ANSWER)


@pytest.mark.parametrize(
    ("xml", "broken"),
    [
        (ANSWER, []),
        (ANSWER.replace(b"<Id>1305299", b"<Id>2000000"), []),
        (ANSWER.replace(b"<Id>1305299", b"<Id>1351005"), ["camt029.id-layout"]),
        (ANSWER.replace(b"<MmbId>305299", b"<MmbId>000000"), ["camt029.id-layout"]),
        (ANSWER.replace(b"<Orgtr>", b"<Orgtr><X/>"), ["camt029.schema"]),
        (POSITIVE, []),
        (POSITIVE.replace(b"2026-12-20T", b"today"), ["camt029.schema"]),
    ],
    ids=["own", "passed on", "another bank's id", "ЦОСЕП with a bank's id", "misshapen", "positive", "bad header"],
)
def test_a_banks_camt029(check, xml, broken):
    report = check({"a.xml": xml})
    assert [rule for (rule,) in findings(report, "rule")] == broken
    assert notes(report, "kind") == [("partly_judged",)] * (b"MODI" in xml)
