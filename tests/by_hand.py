"""Messages written out from the NBU's tables, with nothing from the generators, and a hub to send them to.

The IBANs and ЄДРПОУ codes are real ones that their organisations publish.
"""

import itertools
from datetime import datetime
from decimal import Decimal

from lxml import etree

from conformance import Block, Depository, Participant, Payment, Transaction, World
from conformance.model.hub import ReferenceHub

ISO = "urn:iso:std:iso:20022:tech:xsd:"
OSCHAD, OSCHAD_BRANCH, PRIVAT, UKRSIB, UKRSIB_BRANCH = "300465", "322669", "305299", "351005", "351016"
NBU, TREASURY, OTHER, NBU_DEPOSITORY, DEPOSITORY = "300001", "820172", "899998", "100016", "100024"
IBANS = {
    PRIVAT: "UA093052990000026004025029786",
    UKRSIB: "UA983510050000026004271658800",
    OSCHAD_BRANCH: "UA223226690000026007300905964",
    OSCHAD: "UA893004650000000260323012042",
    NBU: "UA843000010000000047330992708",
    TREASURY: "UA608201720343340023000000141",
    OTHER: "UA678999980314010699000013933",
    # This branch is an example, so its account is made up, with a right key and check digits.
    UKRSIB_BRANCH: "UA603510160000000000000026007",
}
BICS = {NBU_DEPOSITORY: "NBUAUAUXXXX", DEPOSITORY: "NDUAUAUKXXX"}
UETR = "7f1c0c0e-3c1b-4b57-9d0a-52f1c0a1b001"
_serials = itertools.count(1)


def at(text):
    return datetime.fromisoformat(text if len(text) > 19 else text + "+02:00")


def world(now="2025-03-04T10:00:00", blocks=(), leave_out=(), **more):
    members = (
        Participant(OSCHAD, instant=True, balance=Decimal("1000.00"), instant_balance=Decimal("50.00")),
        Participant(OSCHAD_BRANCH, head=OSCHAD, instant=True),
        Participant(PRIVAT, instant=True, balance=Decimal("2000.00")),
        Participant(UKRSIB, balance=Decimal("3000.00")),
        Participant(UKRSIB_BRANCH, head=UKRSIB, direct=False),
        Participant(NBU, "nbu"),
        Participant(TREASURY, "treasury"),
        Participant(OTHER, "other"),
    )
    return World(
        now=at(now),
        participants=more.pop("participants", tuple(each for each in members if each.id not in leave_out)),
        depositories=tuple(Depository(code, bic) for code, bic in BICS.items() if code not in leave_out),
        blocks=tuple(Block(*block) for block in blocks),
        **more,
    )


def hub_in(*arguments, profile=None, **keywords):
    hub = ReferenceHub(*[profile] * bool(profile))
    hub.reset(world(*arguments, **keywords))
    return hub


def new_id(code, kind="1"):
    return f"{kind}{code}20250304{next(_serials):017}"


def new_uetr():
    return f"{UETR[:24]}{next(_serials):012}"


def payment(
    sender=PRIVAT, receiver=UKRSIB, amounts=("10.50",), message="pacs.008", end_to_end="INV-1", uetr=None, **marks
):
    """A negative amount stands for a rejected transaction."""
    parts = [Transaction(end_to_end, uetr or new_uetr(), abs(Decimal(each)), Decimal(each) > 0) for each in amounts]
    return Payment(message, new_id(sender), sender, receiver, tuple(parts), **marks)


def member(code, system="SEP"):
    return f"<FinInstnId><ClrSysMmbId><ClrSysId><Prtry>{system}</Prtry></ClrSysId><MmbId>{code}</MmbId></ClrSysMmbId></FinInstnId>"


def _document(namespace, body):
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<Document xmlns="{ISO}{namespace}">\n{body}\n</Document>'.encode()


def camt087(paid, **given):
    one = paid.transactions[0]
    values = {
        "id": new_id(given.get("assigner", paid.sender)),
        "assigner": paid.sender,
        "assignee": paid.receiver,
        "created": "2025-03-04T09:00:00",
        "case": "<Id>Справа 1</Id><Cretr><Agt>" + member(paid.sender) + "</Agt></Cretr>",
        "original": paid.msg_id,
        "name": paid.message + ".001.08",
        "original_time": "",
        "end_to_end": one.end_to_end_id,
        "uetr": one.uetr,
        "amount": one.amount,
        "date": "2025-03-04",
        "mod": "<RmtInf><Ustrd>Оплата за м'яту &amp; їжу</Ustrd></RmtInf>",
        "tail": "",
    } | given
    body = """<ReqToModfyPmt>
<Assgnmt><Id>{id}</Id><Assgnr><Agt>{0}</Agt></Assgnr><Assgne><Agt>{1}</Agt></Assgne><CreDtTm>{created}</CreDtTm></Assgnmt>
<Case>{case}</Case>
<Undrlyg><IntrBk>
<OrgnlGrpInf><OrgnlMsgId>{original}</OrgnlMsgId><OrgnlMsgNmId>{name}</OrgnlMsgNmId>{original_time}</OrgnlGrpInf>
<OrgnlEndToEndId>{end_to_end}</OrgnlEndToEndId><OrgnlUETR>{uetr}</OrgnlUETR>
<OrgnlIntrBkSttlmAmt Ccy="UAH">{amount}</OrgnlIntrBkSttlmAmt><OrgnlIntrBkSttlmDt>{date}</OrgnlIntrBkSttlmDt>
</IntrBk></Undrlyg>
<Mod>{mod}</Mod>{tail}
</ReqToModfyPmt>"""
    return _document("camt.087.001.07", body.format(member(values["assigner"]), member(values["assignee"]), **values))


def _owner(scheme, code):
    kind = "OrgId" if scheme in ("USRC", "TRAN", "NA") else "PrvtId"
    return f"<Nm>ТОВ «Ґрунт»</Nm><Id><{kind}><Othr><Id>{code}</Id><SchmeNm><Prtry>{scheme}</Prtry></SchmeNm></Othr></{kind}></Id>"


def camt091(depository=DEPOSITORY, payer=PRIVAT, payee=UKRSIB, **given):
    bic = BICS.get(depository, "XXXXUAUKXXX")
    values = {
        "id": new_id(depository, "3"),
        "deadline": "2025-03-04T18:00:00",
        "deal": f"{bic}DEAL1",
        "bic": bic,
        "payer_iban": IBANS.get(payer),
        "payee_iban": IBANS.get(payee),
        "payer_code": ("USRC", "00032106"),
        "payee_code": ("USRC", "37567866"),
        "securities": [("UA4000227045", "BOND")],
    } | given
    papers = "".join(
        f"<OthrId><Id>{code}</Id><Tp><Prtry>{kind}</Prtry></Tp></OthrId>" for code, kind in values["securities"]
    )
    body = f"""<CshSttlmInitnReq>
<ReqHdr><MsgId>{values["id"]}</MsgId><SttlmDt><DtTm>{values["deadline"]}</DtTm></SttlmDt></ReqHdr>
<AcctSvcr>{member(payer)}</AcctSvcr>
<SttlmInstr><EndToEndId>{values["deal"]}</EndToEndId>
<SttlmAmt><Amt Ccy="UAH">10.50</Amt><CdtDbtInd>DBIT</CdtDbtInd></SttlmAmt>
<CshAcct><Id><IBAN>{values["payer_iban"]}</IBAN></Id></CshAcct>
<CshAcctOwnr>{_owner(*values["payer_code"])}</CshAcctOwnr>
<CshCtrPtyAcct><Id><IBAN>{values["payee_iban"]}</IBAN></Id>
<Ownr>{_owner(*values["payee_code"])}</Ownr><Svcr>{member(payee)}</Svcr></CshCtrPtyAcct>
<UndrlygSctiesTx><FinInstrmId>{papers}</FinInstrmId>
<DlvrgSttlmPties><Dpstry><Id><AnyBIC>{values["bic"]}</AnyBIC></Id></Dpstry></DlvrgSttlmPties></UndrlygSctiesTx>
</SttlmInstr></CshSttlmInitnReq>"""
    return _document("DRAFT2camt.091.001.01", body)


def camt092(sender=PRIVAT, deal="NDUAUAUKXXXDEAL1", reason="AM04", details="", created="2025-03-04T09:00:00", id=None):
    details = details and f"<AddtlInf>{details}</AddtlInf>"
    body = f"""<CshSttlmInitnStsAdvc>
<OrgnlBizReq><MsgId>{id or new_id(sender)}</MsgId><CreDtTm>{created}</CreDtTm></OrgnlBizReq>
<SttlmInstrSts><EndToEndId>{deal}</EndToEndId><Sts>RJCT</Sts></SttlmInstrSts>
<SplmtryData><Envlp><StsRsnInf><Rsn><Cd>{reason}</Cd></Rsn>{details}</StsRsnInf></Envlp></SplmtryData>
</CshSttlmInitnStsAdvc>"""
    return _document("DRAFT1camt.092.001.01", body)


def camt060(sender, number, wanted="camt.054", period="", account=None, id=None):
    number = f"<Id>{number}</Id>" if number else ""
    if period:
        day, time = period.split("T")
        period = (
            f"<RptgPrd><FrToDt><FrDt>{day}</FrDt></FrToDt><FrToTm><FrTm>{time}</FrTm></FrToTm><Tp>ALLL</Tp></RptgPrd>"
        )
    body = f"""<AcctRptgReq>
<GrpHdr><MsgId>{id or new_id(sender, "3" if sender in BICS else "1")}</MsgId><CreDtTm>2025-03-04T09:30:00</CreDtTm></GrpHdr>
<RptgReq>{number}<ReqdMsgNmId>{wanted}.001.08</ReqdMsgNmId>
<Acct><Id><Othr><Id>{account or "1UAH" + sender}</Id><SchmeNm><Prtry>TKR</Prtry></SchmeNm></Othr></Id></Acct>
<AcctOwnr><Agt>{member(sender)}</Agt></AcctOwnr>{period}</RptgReq></AcctRptgReq>"""
    return _document("camt.060.001.05", body)


def kind_of(sent):
    return etree.QName(etree.fromstring(sent.xml)[0]).localname


def texts(sent, path):
    """The text at a path, wherever it starts."""
    return [
        each.text
        for each in etree.fromstring(sent.xml).iterfind(".//" + "/".join(f"{{*}}{name}" for name in path.split("/")))
    ]
