"""The annex on camt.054 and camt.060, version 1.3."""

import itertools

import pytest
from by_hand import (
    BICS,
    DEPOSITORY,
    NBU_DEPOSITORY,
    OSCHAD,
    OSCHAD_BRANCH,
    PRIVAT,
    UKRSIB,
    at,
    camt060,
    camt091,
    hub_in,
    kind_of,
    new_id,
    payment,
    texts,
)

_deals = itertools.count()


def pay_a_deal(hub, depository=DEPOSITORY, payee=UKRSIB, message="pacs.008"):
    deal = f"{BICS[depository]}{next(_deals)}"
    hub.deliver(depository, camt091(depository, payee=payee, deal=deal, deadline="2026-06-01T00:00:00"))
    paid = payment(receiver=payee, end_to_end=deal, dvp=True, message=message)
    return paid, hub.settle(paid)


def test_section_2_row_by_row():
    paid, settlement = pay_a_deal(hub_in(), payee=OSCHAD_BRANCH, message="pacs.009")
    (sent,) = settlement.sent
    assert sent.to == DEPOSITORY
    for path, due in {
        "OrgnlBizQry": [],
        "Ntfctn/Id": ["1"],
        "Acct/Id/Othr/Id": [f"1UAH{OSCHAD}"],
        "SchmeNm/Prtry": ["TKR"],
        "TtlCdtNtries/NbOfNtries": ["1"],
        "TtlCdtNtries/Sum": ["10.50"],
        "TtlDbtNtries": [],
        "Ntry/Amt": ["10.50"],
        "Ntry/CdtDbtInd": ["CRDT"],
        "Sts/Cd": ["BOOK"],
        "BkTxCd/Prtry/Cd": ["SEP"],
        "Btch/MsgId": [settlement.forwarded_msg_id],
        "Btch/PmtInfId": ["pacs.009.001.01"],
        "TxDtls/Refs/EndToEndId": [paid.transactions[0].end_to_end_id],
        "TxDtls/Refs/UETR": [paid.transactions[0].uetr],
        "TxDtls/Amt": ["10.50"],
    }.items():
        assert texts(sent, path) == due, path


def test_section_4_numbers_run_by_depository_and_restart_with_the_year():
    hub = hub_in("2025-12-31T23:59:59")

    def number(depository):
        return texts(pay_a_deal(hub, depository)[1].sent[0], "Ntfctn/Id")[0]

    assert [number(each) for each in (DEPOSITORY, DEPOSITORY, NBU_DEPOSITORY, DEPOSITORY)] == ["1", "2", "1", "3"]
    hub.advance(at("2026-01-01T00:00:00"))
    assert [number(each) for each in (DEPOSITORY, NBU_DEPOSITORY, DEPOSITORY)] == ["1", "1", "2"]


def test_section_5_a_duplicate_names_the_query_whatever_account_is_given():
    hub = hub_in()
    (original,) = pay_a_deal(hub)[1].sent
    (copy,) = hub.deliver(
        DEPOSITORY, camt060(DEPOSITORY, 1, account="9XYZ000000", id=(query := new_id(DEPOSITORY, "3")))
    ).sent
    assert (copy.to, texts(copy, "OrgnlBizQry/MsgId"), texts(copy, "OrgnlBizQry/CreDtTm")) == (
        DEPOSITORY,
        [query],
        ["2025-03-04T09:30:00"],
    )
    assert texts(copy, "GrpHdr/MsgId") != texts(original, "GrpHdr/MsgId")
    assert copy.xml.partition(b"</GrpHdr>")[2] == original.xml.partition(b"</GrpHdr>")[2]


@pytest.mark.parametrize(
    ("sender", "request_"),
    [
        (DEPOSITORY, {"number": 2}),
        (NBU_DEPOSITORY, {"number": 1}),
        (DEPOSITORY, {"number": None}),
        (DEPOSITORY, {"number": 1, "wanted": "camt.053"}),
        (DEPOSITORY, {"number": 1, "period": "2025-03-04T00:00:00"}),
        (PRIVAT, {"number": 1}),
    ],
)
def test_sections_3_and_5_anything_else_gets_camt025(sender, request_):
    hub = hub_in()
    pay_a_deal(hub)
    assert [(sent.to, kind_of(sent)) for sent in hub.deliver(sender, camt060(sender, **request_)).sent] == [
        (sender, "Rct")
    ]
