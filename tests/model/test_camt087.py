"""The camt.087 text, check by check. Each row gives the section that its expected value comes from."""

from dataclasses import replace
from pathlib import Path

import pytest
from by_hand import (
    OSCHAD,
    OSCHAD_BRANCH,
    PRIVAT,
    UKRSIB,
    at,
    camt087,
    hub_in,
    kind_of,
    member,
    new_id,
    new_uetr,
    payment,
    texts,
    world,
)

from conformance.model.check import Arrival
from conformance.spec.rules import written

REFUSED, REJECTED, EITHER = {"refusal"}, {"rejection"}, {"refusal", "rejection"}
ADDRESS = "<Cdtr><PstlAdr><TwnNm>???</TwnNm></PstlAdr><CtctDtls><EmailAdr>ні</EmailAdr></CtctDtls></Cdtr>"
LINE = "<RmtInf><Strd><RfrdDocInf><LineDtls><Id>{}</Id>{}</LineDtls></RfrdDocInf></Strd></RmtInf>"
TAX = "<RmtInf><Strd><TaxRmt>{}</TaxRmt></Strd></RmtInf>"


@pytest.fixture
def hub():
    return hub_in()


@pytest.fixture
def paid(hub):
    settled = payment(amounts=("10.50", "-3.00", "7.00"))
    hub.settle(settled)
    return settled


def judged(hub, xml, sender=PRIVAT):
    """What the message certainly breaks, with the lawful levels, and the points that it leaves open."""
    violations = hub.rulebook.rule_on(xml, Arrival(sender, hub.state, hub.profile)).violations
    certain = {each.rule.removeprefix("camt087."): set(map(str, each.levels)) for each in violations if each.certain}
    return certain, {each.rule.removeprefix("camt087.") for each in violations if not each.certain}


ONE_CHANGE = [
    ("3.2", {"id": "1305299202513040" + "1" * 16}, "id.form", REJECTED),
    ("3.2", {"id": new_id(UKRSIB)}, "id.form", REJECTED),
    ("3.2", {"created": "2025-03-02T23:59:59"}, "date", REJECTED),
    ("3.2", {"created": "2025-03-05T00:00:00"}, "date", REJECTED),
    ("3.4", {"original": new_id(PRIVAT)}, "original.message", REJECTED),
    ("3.4", {"name": "pacs.009.001.08"}, "original.message", REJECTED),
    ("3.4", {"assignee": OSCHAD}, "original.receiver", REJECTED),
    ("3.4", {"uetr": new_uetr()}, "original.uetr", REJECTED),
    ("3.4", {"end_to_end": "INV-2"}, "original.end-to-end", REJECTED),
    ("3.4", {"amount": "10.51"}, "original.amount", REJECTED),
    ("3.4", {"amount": "17.50"}, "original.amount", REJECTED),
    ("3.5", {"mod": ""}, "mod.empty", REJECTED),
    ("3.5", {"mod": "<Cdtr/>"}, "mod.empty-block", REJECTED),
    ("3.5", {"mod": "<RmtInf/>"}, "mod.empty-block", REJECTED),
    (
        "3.5",
        {"mod": "<RmtInf><Ustrd>а</Ustrd><Strd><AddtlRmtInf>б</AddtlRmtInf></Strd></RmtInf>"},
        "remittance.one-form",
        EITHER,
    ),
    ("3.6", {"tail": "<InstrForAssgne/>"}, "instruction.empty", EITHER),
    ("3.6", {"tail": "<InstrForAssgne><Cd>ZZZZ</Cd></InstrForAssgne>"}, "field.InstrForAssgne.Cd", REFUSED),
    ("4, row 6", {"tail": "<SplmtryData><Envlp><a/></Envlp></SplmtryData>"}, "field.Document", REFUSED),
    ("4, row 4.8.1", {"mod": f"<RmtInf>{'<Ustrd>а</Ustrd>' * 4}</RmtInf>"}, "field.Mod.RmtInf.Ustrd", REFUSED),
    ("4, row 4.8.1", {"mod": f"<RmtInf><Ustrd>{'ї' * 141}</Ustrd></RmtInf>"}, "field.Mod.RmtInf.Ustrd", REFUSED),
    ("4, row 3.2.1.6", {"amount": "0.00"}, "field.Undrlyg.IntrBk.OrgnlIntrBkSttlmAmt", REFUSED),
    ("4, row 3.2.1.6", {"amount": "10.501"}, "field.Undrlyg.IntrBk.OrgnlIntrBkSttlmAmt", REFUSED),
    ("4, row 3.2.1.2", {"name": "pacs-008-001-08"}, "field.Undrlyg.IntrBk.OrgnlGrpInf.OrgnlMsgNmId", REFUSED),
    ("4, row 1.1", {"id": "1" * 31}, "field.Assgnmt.Id", EITHER),
]


@pytest.mark.parametrize(("section", "change", "rule", "levels"), ONE_CHANGE)
def test_one_change_breaks_one_rule(hub, paid, section, change, rule, levels):
    assert judged(hub, camt087(paid, **change))[0] == {rule: levels}


@pytest.mark.parametrize(
    ("section", "change"),
    [
        ("3.2", {"created": "2025-03-03T00:00:00"}),
        ("3.2", {"created": "2025-03-04T23:59:59+02:00"}),
        (
            "3.3",
            {
                "case": f"<Id>0</Id><Cretr><Agt>{member('123456', 'ASP')}</Agt></Cretr><ReopCaseIndctn>1</ReopCaseIndctn>"
            },
        ),
        ("3.4", {"date": "1999-01-01", "original_time": "<OrgnlCreDtTm>2099-01-01T00:00:00</OrgnlCreDtTm>"}),
        ("3.4", {"name": "pacs.008.001.99", "amount": "010.5"}),
        ("3.5", {"mod": ADDRESS}),
        ("3.5", {"mod": LINE.format("<Tp><CdOrPrtry><Cd>ZZZZ</Cd></CdOrPrtry></Tp>", "")}),
        ("3.6", {"tail": "<InstrForAssgne><Cd>HOLD</Cd><InstrInf>так</InstrInf></InstrForAssgne>"}),
        ("4, row 4.8.1", {"mod": f"<RmtInf>{('<Ustrd>' + 'ї' * 140 + '</Ustrd>') * 3}</RmtInf>"}),
    ],
)
def test_what_the_hub_must_let_through(hub, paid, section, change):
    assert judged(hub, camt087(paid, **change)) == ({}, set())


@pytest.mark.parametrize(
    ("change", "point"),
    [
        ({"mod": "<Dbtr><Nm>а</Nm></Dbtr>"}, "open.debtor-country"),
        ({"mod": TAX.format("<RefNb>1</RefNb>")}, "open.tax-record"),
        ({"mod": TAX.format(f"<Rcrd><Ctgy>{'я' * 36}</Ctgy></Rcrd>")}, "open.tax-category"),
        ({"mod": TAX.format('<Rcrd><TaxAmt><TtlAmt Ccy="USD">1</TtlAmt></TaxAmt></Rcrd>')}, "open.tax-currency"),
        ({"mod": LINE.format("<Nb>1</Nb>", '<Amt><RmtdAmt Ccy="UAH">0</RmtdAmt></Amt>')}, "open.remitted-amount"),
        ({"mod": "<Cdtr><PstlAdr/></Cdtr>"}, "open.empty-part"),
        ({"mod": "<CdtrAcct><Id><IBAN>UA213223130000026007233566001</IBAN></Id></CdtrAcct>"}, "open.identification"),
        ({"created": "2025-03-04T23:00:00Z"}, "date"),
    ],
)
def test_an_open_point_allows_either_outcome(hub, paid, change, point):
    assert judged(hub, camt087(paid, **change)) == ({}, {point})


@pytest.mark.parametrize(
    "extra",
    ["<BICFI>PBANUA2X</BICFI>", "<LEI>529900T8BM49AURSDO55</LEI>", "<Nm>Банк</Nm>", "<Othr><Id>00032106</Id></Othr>"],
)
def test_section_3_2_other_identifications_are_refused_in_block_a_and_allowed_in_the_case(hub, paid, extra):
    plain = member(PRIVAT)
    marker = "<ClrSysMmbId>" if "BIC" in extra else "</FinInstnId>"
    richer = plain.replace(marker, extra + marker)
    xml = camt087(paid).decode()
    assert hub.deliver(PRIVAT, xml.replace(f"<Assgnr><Agt>{plain}", f"<Assgnr><Agt>{richer}").encode()).refused
    xml = camt087(paid).decode()
    assert judged(hub, xml.replace(f"<Cretr><Agt>{plain}", f"<Cretr><Agt>{richer}").encode()) == ({}, set())


def test_section_3_2_ids_are_unique_among_all_messages(hub, paid):
    first = camt087(paid)
    hub.deliver(PRIVAT, first)
    assert judged(hub, first)[0] == judged(hub, camt087(paid, id=paid.msg_id))[0] == {"id.unique": REJECTED}


def test_whether_a_rejected_message_uses_up_its_id_is_open(hub, paid):
    used = new_id(PRIVAT)
    hub.deliver(PRIVAT, camt087(paid, id=used, amount="1.00"))
    assert judged(hub, camt087(paid, id=used)) == ({}, {"id.unique"})


def test_section_3_2_the_assigner_is_the_authenticated_sender(hub, paid):
    assert judged(hub, camt087(paid, id=new_id(OSCHAD)), OSCHAD)[0] == {"assigner.sender": EITHER}


def test_section_3_2_the_assigner_is_not_the_assignee(hub):
    hub.settle(own := payment(receiver=PRIVAT))
    assert judged(hub, camt087(own))[0] == {"assignee.differs": EITHER}


@pytest.mark.parametrize(
    ("gone", "rule", "levels"), [(PRIVAT, "assigner.listed", EITHER), (UKRSIB, "assignee.listed", REJECTED)]
)
def test_section_2_7_both_are_in_the_directory_when_the_request_arrives(hub, paid, gone, rule, levels):
    hub.update(world(leave_out=(gone,)))
    assert judged(hub, camt087(paid))[0] == {rule: levels}


@pytest.mark.parametrize(
    ("parties", "rule"), [((OSCHAD_BRANCH, PRIVAT), "assigner.direct"), ((PRIVAT, OSCHAD_BRANCH), "assignee.direct")]
)
def test_section_3_2_both_are_direct_participants(hub, parties, rule):
    hub.settle(paid := payment(*parties))
    members = tuple(replace(each, direct=not each.head) for each in world().participants)
    hub.update(world(participants=members))
    assert judged(hub, camt087(paid), parties[0])[0] == {rule: EITHER}


def test_section_3_4_the_assigner_sent_the_payment(hub, paid):
    assert judged(hub, camt087(paid, assigner=OSCHAD), OSCHAD)[0] == {"original.sender": REJECTED}


def test_section_3_4_the_transaction_was_accepted(hub, paid):
    rejected = paid.transactions[1]
    assert judged(hub, camt087(paid, uetr=rejected.uetr, amount="3.00"))[0] == {"original.accepted": REJECTED}


def test_section_3_4_the_transaction_is_not_returned(hub, paid):
    hub.settle(payment(UKRSIB, PRIVAT, message="pacs.004", uetr=paid.transactions[0].uetr))
    assert judged(hub, camt087(paid))[0] == {"original.returned": REJECTED}
    assert judged(hub, camt087(paid, uetr=paid.transactions[2].uetr, amount="7.00"))[0] == {}


def test_section_3_5_a_pacs009_has_no_structured_remittance(hub):
    hub.settle(paid := payment(message="pacs.009"))
    structured = "<RmtInf><Strd><AddtlRmtInf>а</AddtlRmtInf></Strd></RmtInf>"
    assert judged(hub, camt087(paid, mod=structured))[0] == {"remittance.pacs009": REJECTED}
    assert judged(hub, camt087(paid)) == ({}, set())
    assert judged(hub, camt087(paid, mod="<Cdtr><Nm>а</Nm></Cdtr>")) == ({}, {"open.pacs009-party"})


@pytest.mark.parametrize(
    ("day", "certain", "is_open"),
    [("04-02", {}, False), ("04-03", {}, True), ("04-04", {"original.retention": REJECTED}, True)],
)
def test_section_2_10_thirty_days_of_retention(hub, paid, day, certain, is_open):
    hub.advance(at(f"2025-{day}T10:00:00"))
    found, points = judged(hub, camt087(paid, created=f"2025-{day}T09:00:00"))
    assert (found, bool(points)) == (certain, is_open)


def test_sections_3_2_and_3_4_the_forwarded_request(hub):
    forwarded_id = hub.settle(paid := payment()).forwarded_msg_id
    request = camt087(
        paid, id=(own := new_id(PRIVAT)), original_time="<OrgnlCreDtTm>2025-03-04T08:00:00</OrgnlCreDtTm>"
    )
    (sent,) = hub.deliver(PRIVAT, request).sent
    assert (sent.to, kind_of(sent)) == (UKRSIB, "ReqToModfyPmt")
    assert texts(sent, "Assgnmt/Id")[0] not in (own, paid.msg_id, forwarded_id)
    assert texts(sent, "Assgnmt/CreDtTm") == ["2025-03-04T10:00:00+02:00"]
    assert texts(sent, "OrgnlMsgId") == [forwarded_id] != [paid.msg_id]
    assert texts(sent, "OrgnlCreDtTm") == []
    assert texts(sent, "MmbId") == [PRIVAT, UKRSIB, PRIVAT]
    assert texts(sent, "Ustrd") == ["Оплата за м'яту & їжу"]


def test_section_2_7_the_rejection_goes_to_the_sender_in_the_hubs_name_with_a_reason(hub, paid):
    delivery = hub.deliver(PRIVAT, camt087(paid, amount="1.00"))
    (sent,) = delivery.sent
    assert (delivery.refused, sent.to, kind_of(sent)) == (False, PRIVAT, "RsltnOfInvstgtn")
    assert texts(sent, "Orgtr/Id/OrgId/Othr/Id") == ["000000"]
    assert texts(sent, "ModStsRsnInf/Rsn/Prtry") == ["camt087.original.amount"]


def test_an_element_of_iso_inside_a_partys_id_is_only_assumed_to_be_wrong(hub, paid):
    other = "<Othr><Id>00032106</Id><SchmeNm><Prtry>USRC</Prtry></SchmeNm></Othr>"
    mod = f"<Cdtr><Id><OrgId><LEI>529900T8BM49AURSDO55</LEI>{other}</OrgId></Id></Cdtr>"
    assert list(judged(hub, camt087(paid, mod=mod))[0]) == ["extra-element"]
    assert written()["camt087.extra-element"].basis == "assumed"


def test_every_logical_check_of_the_catalogue_has_a_test_here():
    source = Path(__file__).read_text("utf-8")
    checks = [
        rule.id
        for rule in written().values()
        if rule.id.startswith("camt087.") and rule.levels and ".xml." not in rule.id and "hub" in rule.roles
    ]
    assert [name for name in checks if f'"{name.removeprefix("camt087.")}"' not in source] == []
