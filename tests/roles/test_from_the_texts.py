"""The references against values written out from the NBU texts, and the suite's own messages against their rules."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

import pytest
from lxml import etree
from roles.runs import not_passed, run

from conformance import Payment, Transaction
from conformance.cases import worlds
from conformance.inspection.outbound import schema_findings
from conformance.inspection.page_reader import read_page
from conformance.inspection.sheet import page_findings, summarise
from conformance.inspection.statement_audit import audit
from conformance.roles.depository import ReferenceDepository
from conformance.roles.participant import ReferenceParticipant
from conformance.roles.validator import ReferenceValidator
from conformance.spec.document import parse
from conformance.spec.profile import DEFAULT

ISO = "urn:iso:std:iso:20022:tech:xsd:"
UETR = "7f1c0c0e-3c1b-4b57-9d0a-52f1c0a1b001"
FROM_HUB = "20000002025010100000000000000001"
START, END = "2025-01-01T02:00:00", "2025-01-01T04:00:00"


def balance(code: str, amount: str, side: str, time: str) -> str:
    return (
        f'<Bal><Tp><CdOrPrtry><Cd>{code}</Cd></CdOrPrtry></Tp><Amt Ccy="UAH">{amount}</Amt>'
        f"<CdtDbtInd>{side}</CdtDbtInd><Dt><DtTm>{time}</DtTm></Dt></Bal>"
    )


def entry(amount: str, side: str = "CRDT", booked: str = "") -> str:
    return (
        f'<Ntry><Amt Ccy="UAH">{amount}</Amt><CdtDbtInd>{side}</CdtDbtInd><Sts><Cd>BOOK</Cd></Sts>{booked}'
        f"<BkTxCd><Prtry><Cd>SEP</Cd></Prtry></BkTxCd><NtryDtls><Btch><MsgId>{FROM_HUB}</MsgId>"
        "<PmtInfId>pacs.008.001.01</PmtInfId></Btch><TxDtls><Refs><EndToEndId>E-1</EndToEndId>"
        f'<UETR>{UETR}</UETR></Refs><Amt Ccy="UAH">{amount}</Amt></TxDtls></NtryDtls></Ntry>'
    )


def account(code: str, scheme: str) -> str:
    return f"<Acct><Id><Othr><Id>1UAH{code}</Id><SchmeNm><Prtry>{scheme}</Prtry></SchmeNm></Othr></Id></Acct>"


def header(query: str, pagination: str = "") -> str:
    asked = f"<OrgnlBizQry><MsgId>{query}</MsgId><CreDtTm>{END}</CreDtTm></OrgnlBizQry>" if query else ""
    return f"<GrpHdr><MsgId>{FROM_HUB}</MsgId><CreDtTm>{END}</CreDtTm>{pagination}{asked}</GrpHdr>"


def page(number: int, last: bool, sequences: range, query: str = "") -> bytes:
    blocks = "".join(
        f"<Stmt><Id>2</Id><LglSeqNb>{each}</LglSeqNb>{account(f'30000{each}', 'TRF' if each > 1 else 'TKR')}"
        f"{balance('OPBD', '0', 'CRDT', START)}{balance('CLBD', '3', 'DBIT', END)}"
        f"{entry(str(number), 'DBIT') if each == 5 else ''}</Stmt>"
        for each in sequences
    )
    pagination = f"<MsgPgntn><PgNb>{number}</PgNb><LastPgInd>{str(last).lower()}</LastPgInd></MsgPgntn>"
    body = f"<BkToCstmrStmt>{header(query, pagination)}{blocks}</BkToCstmrStmt>"
    return f'<Document xmlns="{ISO}camt.053.001.08">{body}</Document>'.encode()


def test_statement_2_of_variant_1():
    """Section 3.4.1 of camt.053: a head bank and five branches on two pages, with block 5 on both."""
    participant = ReferenceParticipant()
    assert not participant.read_page("1", page(2, True, range(5, 7))).blocks
    assert not participant.read_page("1", page(1, False, range(1, 6), query="1" * 32)).blocks
    blocks = participant.read_page("1", page(1, False, range(1, 6))).blocks
    assert [block.account for block in blocks] == [f"1UAH30000{each}" for each in range(1, 7)]
    assert (blocks[4].opening, blocks[4].closing, [each.amount for each in blocks[4].bookings]) == (0, -3, [-1, -2])


def request(amount: str) -> bytes:
    def agent(name: str, code: str) -> str:
        member = f"<ClrSysMmbId><ClrSysId><Prtry>SEP</Prtry></ClrSysId><MmbId>{code}</MmbId></ClrSysMmbId>"
        return f"<{name}><Agt><FinInstnId>{member}</FinInstnId></Agt></{name}>"

    return (
        f'<Document xmlns="{ISO}camt.087.001.07"><ReqToModfyPmt><Assgnmt><Id>{FROM_HUB[:-1]}2</Id>'
        f"{agent('Assgnr', '305299')}{agent('Assgne', '351005')}<CreDtTm>{END}</CreDtTm></Assgnmt>"
        f"<Case><Id>C-1</Id>{agent('Cretr', '305299')}</Case><Undrlyg><IntrBk><OrgnlGrpInf>"
        f"<OrgnlMsgId>{FROM_HUB}</OrgnlMsgId><OrgnlMsgNmId>pacs.008.001.08</OrgnlMsgNmId></OrgnlGrpInf>"
        f"<OrgnlEndToEndId>E-1</OrgnlEndToEndId><OrgnlUETR>{UETR}</OrgnlUETR>"
        f'<OrgnlIntrBkSttlmAmt Ccy="UAH">{amount}</OrgnlIntrBkSttlmAmt>'
        "<OrgnlIntrBkSttlmDt>2025-01-01</OrgnlIntrBkSttlmDt></IntrBk></Undrlyg>"
        "<Mod><RmtInf><Ustrd>За товар</Ustrd></RmtInf></Mod></ReqToModfyPmt></Document>"
    ).encode()


PAYMENT = Payment("pacs.008", FROM_HUB, "305299", "351005", (Transaction("E-1", UETR, Decimal("10.50")),))


@pytest.fixture
def bank():
    participant = ReferenceParticipant()
    participant.reset(worlds.ORDINARY, "351005")
    return participant


def test_the_creditors_agent_rejects_in_its_own_name(bank):
    """Section 2.8 of camt.087."""
    bank.settle(PAYMENT)
    assert not bank.deliver("000000", request("10.50")).sent
    [sent] = bank.deliver("000000", request("10.51")).sent
    answer = parse(sent.xml)
    assert (answer.name, answer.text("ModDtls/ModStsRsnInf/Orgtr/Id/OrgId/Othr/Id")) == ("camt.029", "351005")


def test_an_intermediary_substitutes_the_id(bank):
    """Section 3.4 of camt.087."""
    passed_on_as = bank.pass_on(PAYMENT, "351016")
    [sent] = bank.deliver("000000", request("10.50")).sent
    assert (sent.to, parse(sent.xml).text("Undrlyg/IntrBk/OrgnlGrpInf/OrgnlMsgId")) == ("351016", passed_on_as)
    assert passed_on_as != FROM_HUB


def notification(number: int, query: str = "", total: str = "10.50", side: str = "CRDT") -> bytes:
    name = "TtlCdtNtries" if side == "CRDT" else "TtlDbtNtries"
    return (
        f'<Document xmlns="{ISO}camt.054.001.08"><BkToCstmrDbtCdtNtfctn>{header(query)}<Ntfctn><Id>{number}</Id>'
        f"<CreDtTm>{END}</CreDtTm>{account('305299', 'TKR')}<TxsSummry><{name}><NbOfNtries>1</NbOfNtries>"
        f"<Sum>{total}</Sum></{name}></TxsSummry>{entry('10.50', side, f'<BookgDt><DtTm>{END}</DtTm></BookgDt>')}"
        "</Ntfctn></BkToCstmrDbtCdtNtfctn></Document>"
    ).encode()


def test_a_depository_asks_for_the_gap_and_past_the_last():
    """Section 5 of the Depository's annex."""
    depository = ReferenceDepository()
    depository.reset(replace(worlds.ORDINARY, now=worlds.kyiv(END)), "100016")
    for number in (3, 1):
        depository.deliver("000000", notification(number))
    gap, probe = (parse(each.xml) for each in depository.reconcile())
    assert [each.text("RptgReq/Id") for each in (gap, probe)] == ["2", "4"]
    assert gap.text("RptgReq/ReqdMsgNmId").startswith("camt.054") and not gap.has("RptgReq/RptgPrd")
    assert not depository.deliver("000000", notification(2, gap.msg_id)).sent
    [further] = depository.deliver("000000", notification(4, probe.msg_id)).sent
    assert parse(further.xml).text("RptgReq/Id") == "5"


@pytest.mark.parametrize(
    ("message", "xml", "valid"),
    [
        ("camt.087", request("10.50"), True),
        ("camt.087", request("0"), False),
        ("camt.087", request("10.50").replace(b"351005", b"305299"), False),
        ("camt.054", notification(1), True),
        ("camt.054", notification(1, total="10.51"), False),
        ("camt.054", notification(1, side="DBIT"), True),
    ],
    ids=["plain", "no amount", "to oneself", "a credit", "a wrong total", "a participant's debit"],
)
def test_a_validator(message, xml, valid):
    assert ReferenceValidator().validate(message, xml).valid is valid


def test_the_suites_camt026_is_valid_by_isos_schema(shared):
    schema, participant, inquiries = (
        etree.XMLSchema(file=shared / "iso20022/camt.026.001.08.xsd"),
        ReferenceParticipant(),
        [],
    )
    amend = participant.amend
    participant.amend = lambda *given: inquiries.append(given[-1]) or amend(*given)
    run("participant", "camt087.participant.case.copied", adapter=participant)
    assert any(inquiries)
    for xml in filter(None, inquiries):
        schema.assertValid(etree.fromstring(xml))


@pytest.mark.parametrize("version", ["2.5", "2.1"])
def test_the_suites_statements_break_no_rule_of_camt053(version):
    profile, copies = DEFAULT.for_statements(version), defaultdict(dict)
    participant = ReferenceParticipant(profile)
    read = participant.read_page

    def auditing(inbox, xml):
        document = parse(xml)
        got = read_page(document)
        assert not [*schema_findings(document, profile, "schema"), *page_findings(got, document, version)]
        copies[inbox, got.blocks[0].number, got.query][got.number] = summarise(got, "", len(xml), version)
        return read(inbox, xml)

    participant.read_page = auditing
    assert not_passed(run("participant", "camt053.*", adapter=participant, profile=profile)) == {}
    found = [each.finding for sheets in copies.values() for each in audit([sheets[key] for key in sorted(sheets)])]
    assert {each.rule for each in found} == {"camt053.page.numbers"}
