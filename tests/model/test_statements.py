"""camt.053, with figures worked out from the texts. Sections are those of version 2.5."""

from decimal import Decimal

import pytest
from by_hand import (
    OSCHAD,
    OSCHAD_BRANCH,
    PRIVAT,
    UKRSIB,
    UKRSIB_BRANCH,
    at,
    camt060,
    hub_in,
    kind_of,
    payment,
    texts,
    world,
)

from conformance import Participant
from conformance.spec.profile import DEFAULT

HEAD, BRANCHES, OUTSIDER = "300465", [f"32000{number}" for number in range(1, 6)], "305299"
FAMILY = (Participant(HEAD), *(Participant(code, head=HEAD) for code in BRANCHES), Participant(OUTSIDER))


def pages_to(sent, code):
    return [each for each in sent if each.to == code]


def layout(pages):
    return [
        (
            texts(page, "PgNb")[0],
            texts(page, "LastPgInd")[0],
            set(texts(page, "Stmt/Id")),
            "".join(texts(page, "LglSeqNb")),
        )
        for page in pages
    ]


def balances(page):
    signs = [{"CRDT": 1, "DBIT": -1}[each] for each in texts(page, "Bal/CdtDbtInd")]
    return [str(sign * Decimal(amount)) for sign, amount in zip(signs, texts(page, "Bal/Amt"), strict=True)]


@pytest.mark.parametrize("version", ["2.5", "2.1"])
class TestTheFourLayoutsOfSection341:
    def hub(self, version, page_bytes):
        profile = DEFAULT.for_statements(version)
        return hub_in(
            "2025-01-01T00:00:00", profile=profile, participants=FAMILY, statement_hours=2, page_bytes=page_bytes
        )

    def test_variant_1_first_statement_breaks_between_blocks(self, version):
        sent = self.hub(version, 3800).advance(at("2025-01-01T02:00:00"))
        assert layout(pages_to(sent, HEAD)) == [("1", "false", {"1"}, "1234"), ("2", "true", {"1"}, "56")]

    def test_variant_1_second_statement_breaks_inside_block_5(self, version):
        hub = self.hub(version, 5000)
        hub.advance(at("2025-01-01T02:00:00"))
        for _ in range(3):
            hub.settle(payment(OUTSIDER, BRANCHES[3]))
        first, second = pages = pages_to(hub.advance(at("2025-01-01T04:00:00")), HEAD)
        assert layout(pages) == [("1", "false", {"2"}, "12345"), ("2", "true", {"2"}, "56")]
        assert balances(first)[-2:] == balances(second)[:2] == ["0.00", "31.50"]
        assert texts(first, "TtlCdtNtries/NbOfNtries")[-1] == "3"
        assert [len(texts(second, name)) for name in ("Stmt", "Stmt/CreDtTm", "FrToDt", "TxsSummry")] == [2, 1, 1, 1]

    def test_variant_2_one_block_on_one_page(self, version):
        sent = self.hub(version, 4400).advance(at("2025-01-01T02:00:00"))
        assert layout(pages_to(sent, OUTSIDER)) == [("1", "true", {"1"}, "1")]

    def test_variant_3_one_block_on_two_pages(self, version):
        hub = self.hub(version, 4400)
        for _ in range(10):
            hub.settle(payment(OUTSIDER, HEAD))
        pages = pages_to(hub.advance(at("2025-01-01T02:00:00")), OUTSIDER)
        assert layout(pages) == [("1", "false", {"1"}, "1"), ("2", "true", {"1"}, "1")]
        assert all(len(page.xml) <= 4400 for page in pages)


def test_section_3_4_the_head_banks_first_block_has_its_own_entries_and_everyones_balance():
    hub = hub_in("2025-03-04T18:00:00")
    hub.settle(payment(PRIVAT, OSCHAD, ["100.00"]))
    hub.settle(payment(OSCHAD_BRANCH, PRIVAT, ["30.00"]))
    hub.settle(payment(OSCHAD, OSCHAD_BRANCH, ["5.00"]))
    hub.settle(payment(PRIVAT, OSCHAD_BRANCH, ["2.00"], instant=True))
    hub.settle(payment(OSCHAD, OSCHAD, ["8.00"], "camt.050", to_instant=True))
    sent = hub.advance(at("2025-03-05T00:00:00"))
    (head,), (branch,) = pages_to(sent, OSCHAD), pages_to(sent, OSCHAD_BRANCH)
    assert texts(head, "Othr/Id") == ["1UAH300465", "2UAH300465", "1UAH322669", "2UAH322669"]
    assert texts(head, "SchmeNm/Prtry") == ["TKR", "TKR", "TRF", "TRF"]
    assert balances(head) == ["1000.00", "1062.00", "50.00", "60.00", "0.00", "-25.00", "0.00", "2.00"]
    assert texts(head, "TtlCdtNtries/Sum") == ["100.00", "8.00", "5.00", "2.00"]
    assert texts(head, "TtlDbtNtries/Sum") == ["13.00", "0.00", "30.00", "0.00"]
    assert (texts(branch, "LglSeqNb"), balances(branch)) == (["1", "2"], ["0.00", "-25.00", "0.00", "2.00"])
    assert texts(head, "ToDtTm")[0] == "2025-03-05T00:00:00+02:00"
    (next_day,) = pages_to(hub.advance(at("2025-03-05T06:00:00")), OSCHAD)
    assert balances(next_day) == ["1062.00", "1062.00", "60.00", "60.00", "0.00", "0.00", "0.00", "0.00"]
    assert set(texts(next_day, "Bal/CdtDbtInd")) == {"CRDT"}


def test_section_2_3_a_model_3_branch_is_part_of_its_head_banks_account():
    hub = hub_in()
    hub.settle(payment(PRIVAT, UKRSIB_BRANCH))
    sent = hub.advance(at("2025-03-04T12:00:00"))
    assert pages_to(sent, UKRSIB_BRANCH) == []
    assert balances(*pages_to(sent, UKRSIB)) == ["3000.00", "3010.50"]


def test_section_3_3_entries():
    hub = hub_in()
    forwarded = hub.settle(first := payment(amounts=["1.00", "-2.00", "4.00"])).forwarded_msg_id
    hub.settle(payment(amounts=["-8.00"]))
    collected = hub.settle(debit := payment(amounts=["16.00"], message="pacs.010")).forwarded_msg_id
    sent = hub.advance(at("2025-03-04T12:00:00"))
    (payer,), (payee,) = pages_to(sent, PRIVAT), pages_to(sent, UKRSIB)
    assert texts(payer, "Ntry/Amt") == texts(payee, "Ntry/Amt") == ["5.00", "16.00"]
    assert texts(payee, "TxDtls/Amt") == ["1.00", "4.00", "16.00"]
    assert (texts(payer, "Ntry/CdtDbtInd"), texts(payee, "Ntry/CdtDbtInd")) == (["DBIT", "CRDT"], ["CRDT", "DBIT"])
    assert (texts(payer, "Btch/MsgId"), texts(payee, "Btch/MsgId")) == (
        [first.msg_id, debit.msg_id],
        [forwarded, collected],
    )
    assert texts(payee, "PmtInfId") == ["pacs.008.001.01", "pacs.010.001.01"]
    assert texts(payee, "NbOfNtries") == ["1", "1"]


def test_version_2_1_has_the_id_in_each_transaction_and_no_instant_account():
    hub = hub_in(profile=DEFAULT.for_statements("2.1"))
    hub.settle(paid := payment(amounts=["1.00", "2.00"]))
    (page,) = pages_to(hub.advance(at("2025-03-04T12:00:00")), PRIVAT)
    assert (texts(page, "Refs/MsgId"), texts(page, "Btch"), texts(page, "Othr/Id")) == (
        [paid.msg_id] * 2,
        [],
        ["1UAH305299"],
    )
    assert texts(page, "Stmt/CreDtTm") == texts(page, "GrpHdr/CreDtTm")


def test_section_3_3_a_period_includes_its_start_and_not_its_end():
    hub = hub_in("2025-03-04T11:59:59")
    hub.settle(payment(amounts=["1.00"]))
    (first,) = pages_to(hub.advance(at("2025-03-04T12:00:00")), UKRSIB)
    hub.settle(payment(amounts=["2.00"]))
    (second,) = pages_to(hub.advance(at("2025-03-04T18:00:00")), UKRSIB)
    assert (texts(first, "Ntry/Amt"), texts(second, "Ntry/Amt")) == (["1.00"], ["2.00"])


def test_section_3_4_1_numbers_count_from_1_january_for_a_newcomer_too():
    hub = hub_in("2024-12-31T13:00:00")
    hub.update(world(participants=(*world().participants, Participant("339500"))))
    numbers = [texts(page, "Stmt/Id")[0] for page in pages_to(hub.advance(at("2025-01-01T12:00:00")), "339500")]
    assert numbers == [str(366 * 4 - 1), str(366 * 4), "1", "2"]


@pytest.mark.parametrize(
    ("day", "after", "count"),
    [
        ("2025-03-30T00:00:00+02:00", "2025-03-31T00:00:00+03:00", 23),
        ("2025-10-26T00:00:00+03:00", "2025-10-27T00:00:00+02:00", 25),
    ],
)
def test_hourly_periods_stay_consecutive_when_the_clocks_change(day, after, count):
    pages = pages_to(hub_in(day, statement_hours=1).advance(at(after)), UKRSIB)
    numbers = [int(texts(page, "Stmt/Id")[0]) for page in pages]
    assert numbers == list(range(numbers[0], numbers[0] + count))


def test_section_3_2_a_duplicate_has_new_headers_and_the_same_pages():
    hub = hub_in(page_bytes=2500)
    for _ in range(6):
        hub.settle(payment())
    original = pages_to(hub.advance(at("2025-03-04T13:00:00")), UKRSIB)
    for request in (camt060(UKRSIB, 250, "camt.053"), camt060(UKRSIB, None, "camt.053", "2025-03-04T06:00:00")):
        copy = hub.deliver(UKRSIB, request).sent
        assert len(copy) == len(original) > 1
        assert [each.xml.partition(b"</GrpHdr>")[2] for each in copy] == [
            each.xml.partition(b"</GrpHdr>")[2] for each in original
        ]
        assert all(texts(each, "OrgnlBizQry/MsgId") and len(each.xml) <= 2500 for each in copy)
    assert [kind_of(each) for each in hub.deliver(UKRSIB, camt060(UKRSIB, 251, "camt.053")).sent] == ["Rct"]
