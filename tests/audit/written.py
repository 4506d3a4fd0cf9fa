"""Archives written by hand from the NBU's tables, with nothing from the model."""

import itertools
from dataclasses import replace
from decimal import Decimal

from by_hand import ISO, UKRSIB, member, new_id

from conformance.audit import Options, audit
from conformance.spec.profile import DEFAULT

HUB, DEAL = "000000", "NDUAUAUKXXXDEAL1"
_names = itertools.count()


def document(message, body):
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<Document xmlns="{ISO}{message}">\n{body}\n</Document>'.encode()


def hub_id():
    return new_id(HUB, "2")


def when(time):
    return time if "T" in time else f"2025-03-04T{time}"


def pacs008(paid, time="08:00:00", root="FIToFICstmrCdtTrf"):
    rows = "\n".join(
        f'<CdtTrfTxInf><PmtId><EndToEndId>{each.end_to_end_id}</EndToEndId><UETR>{each.uetr}</UETR></PmtId><IntrBkSttlmAmt Ccy="UAH">{each.amount}</IntrBkSttlmAmt></CdtTrfTxInf>'
        for each in paid.transactions
    )
    purpose = "<PmtTpInf><CtgyPurp><Cd>DVPM</Cd></CtgyPurp></PmtTpInf>" * paid.dvp
    return document("pacs.008.001.09", f"<{root}>{_header(paid, time, purpose)}\n{rows}</{root}>")


def _header(paid, time, more=""):
    return f"<GrpHdr><MsgId>{paid.msg_id}</MsgId><CreDtTm>{when(time)}</CreDtTm><IntrBkSttlmDt>{when(time)[:10]}</IntrBkSttlmDt>{more}<InstgAgt>{member(paid.sender)}</InstgAgt><InstdAgt>{member(paid.receiver)}</InstdAgt></GrpHdr>"


def forwarded(paid):
    return replace(paid, msg_id=hub_id(), transactions=paid.accepted)


def pacs004(paid, time):
    """The return of a payment's first transaction, as ЦОСЕП brings it to the payer's bank."""
    one, back = paid.transactions[0], replace(paid, msg_id=hub_id(), sender=paid.receiver, receiver=paid.sender)
    row = f'<TxInf><OrgnlEndToEndId>{one.end_to_end_id}</OrgnlEndToEndId><OrgnlUETR>{one.uetr}</OrgnlUETR><RtrdIntrBkSttlmAmt Ccy="UAH">{one.amount}</RtrdIntrBkSttlmAmt></TxInf>'
    return document("pacs.004.001.09", f"<PmtRtr>{_header(back, time)}{row}</PmtRtr>")


def pacs002(paid, time="08:00:01", status="", reason=""):
    whole = status and f"<GrpSts>{status}</GrpSts>" + (
        reason and f"<StsRsnInf><Rsn><Cd>{reason}</Cd></Rsn></StsRsnInf>"
    )
    rows = "".join(
        f"<TxInfAndSts><OrgnlUETR>{each.uetr}</OrgnlUETR><TxSts>RJCT</TxSts></TxInfAndSts>"
        for each in paid.transactions
        if not each.accepted
    )
    return document(
        "pacs.002.001.10",
        f"<FIToFIPmtStsRpt><GrpHdr><MsgId>{hub_id()}</MsgId><CreDtTm>{when(time)}</CreDtTm></GrpHdr><OrgnlGrpInfAndSts><OrgnlMsgId>{paid.msg_id}</OrgnlMsgId>{whole}</OrgnlGrpInfAndSts>{rows}</FIToFIPmtStsRpt>",
    )


def camt025(original, iso="NARR", code="", time="09:30:01"):
    words = f"<Desc>{code}</Desc>" if code else ""
    return document(
        "camt.025.001.05",
        f"<Rct><MsgHdr><MsgId>{hub_id()}</MsgId><CreDtTm>{when(time)}</CreDtTm></MsgHdr><RctDtls><OrgnlMsgId><MsgId>{original}</MsgId></OrgnlMsgId><ReqHdlg><StsCd>{iso}</StsCd>{words}</ReqHdlg></RctDtls></Rct>",
    )


def camt029(paid, time="09:00:05"):
    one = paid.transactions[0]
    return document(
        "camt.029.001.10",
        f"<RsltnOfInvstgtn><Assgnmt><Id>{new_id(paid.receiver)}</Id><Assgnr><Agt>{member(paid.receiver)}</Agt></Assgnr><Assgne><Agt>{member(paid.sender)}</Agt></Assgne><CreDtTm>{when(time)}</CreDtTm></Assgnmt><RslvdCase><Id>Справа 1</Id><Cretr><Agt>{member(paid.sender)}</Agt></Cretr></RslvdCase><Sts><RjctdMod><Cd>UM09</Cd></RjctdMod></Sts><ModDtls><OrgnlGrpInf><OrgnlMsgId>{paid.msg_id}</OrgnlMsgId><OrgnlMsgNmId>pacs.008.001.08</OrgnlMsgNmId></OrgnlGrpInf><OrgnlEndToEndId>{one.end_to_end_id}</OrgnlEndToEndId><OrgnlUETR>{one.uetr}</OrgnlUETR><ModStsRsnInf><Orgtr><Id><OrgId><Othr><Id>{paid.receiver}</Id></Othr></OrgId></Id></Orgtr><Rsn><Prtry>X901</Prtry></Rsn></ModStsRsnInf></ModDtls></RsltnOfInvstgtn>",
    )


def camt026(paid, case):
    creator = f"<Agt>{member(paid.receiver)}</Agt>"
    return document(
        "camt.026.001.07",
        f"<UblToApply><Assgnmt><Id>{hub_id()}</Id><Assgnr>{creator}</Assgnr><Assgne><Agt>{member(paid.sender)}</Agt></Assgne><CreDtTm>{when('08:30:00')}</CreDtTm></Assgnmt><Case><Id>{case}</Id><Cretr>{creator}</Cretr></Case><Undrlyg><IntrBk><OrgnlUETR>{paid.transactions[0].uetr}</OrgnlUETR></IntrBk></Undrlyg></UblToApply>",
    )


def _account(code):
    return f"<Acct><Id><Othr><Id>1UAH{code}</Id><SchmeNm><Prtry>TKR</Prtry></SchmeNm></Othr></Id></Acct>"


def _entry(paid, side, booked=""):
    details = "".join(
        f'<TxDtls><Refs><EndToEndId>{each.end_to_end_id}</EndToEndId><UETR>{each.uetr}</UETR></Refs><Amt Ccy="UAH">{each.amount}</Amt></TxDtls>'
        for each in paid.accepted
    )
    return f'<Ntry><Amt Ccy="UAH">{_total([paid])}</Amt><CdtDbtInd>{side}</CdtDbtInd><Sts><Cd>BOOK</Cd></Sts>{booked}<BkTxCd><Prtry><Cd>SEP</Cd></Prtry></BkTxCd><NtryDtls><Btch><MsgId>{paid.msg_id}</MsgId><PmtInfId>pacs.008.001.01</PmtInfId></Btch>{details}</NtryDtls></Ntry>'


def _total(payments):
    return sum((each.amount for paid in payments for each in paid.accepted), Decimal("0.00"))


def camt053(owner, hour, opening, credits=(), debits=(), closing=None):
    """For the six hours of 4 March from this one."""
    start = f"2025-03-04T{hour:02}:00:00"
    end = f"2025-03-04T{hour + 6:02}:00:00" if hour < 18 else "2025-03-05T00:00:00"
    closing = closing or Decimal(opening) + _total(credits) - _total(debits)
    balances = "".join(
        f'<Bal><Tp><CdOrPrtry><Cd>{code}</Cd></CdOrPrtry></Tp><Amt Ccy="UAH">{amount}</Amt><CdtDbtInd>CRDT</CdtDbtInd><Dt><DtTm>{time}</DtTm></Dt></Bal>'
        for code, amount, time in (("OPBD", opening, start), ("CLBD", closing, end))
    )
    totals = "".join(
        f"<{name}><NbOfNtries>{len(payments)}</NbOfNtries><Sum>{_total(payments)}</Sum></{name}>"
        for name, payments in (("TtlCdtNtries", credits), ("TtlDbtNtries", debits))
    )
    entries = "\n".join([*(_entry(each, "CRDT") for each in credits), *(_entry(each, "DBIT") for each in debits)])
    return document(
        "camt.053.001.08",
        f"""<BkToCstmrStmt><GrpHdr><MsgId>{hub_id()}</MsgId><CreDtTm>{end}</CreDtTm><MsgPgntn><PgNb>1</PgNb><LastPgInd>true</LastPgInd></MsgPgntn></GrpHdr>
<Stmt><Id>{249 + hour // 6}</Id><LglSeqNb>1</LglSeqNb><CreDtTm>{end}</CreDtTm><FrToDt><FrDtTm>{start}</FrDtTm><ToDtTm>{end}</ToDtTm></FrToDt>{_account(owner)}{balances}<TxsSummry>{totals}</TxsSummry>
{entries}
</Stmt></BkToCstmrStmt>""",
    )


def camt054(number, paid, time):
    booked = f"<BookgDt><DtTm>{when(time)}</DtTm></BookgDt>"
    return document(
        "camt.054.001.08",
        f"""<BkToCstmrDbtCdtNtfctn><GrpHdr><MsgId>{hub_id()}</MsgId><CreDtTm>{when(time)}</CreDtTm></GrpHdr>
<Ntfctn><Id>{number}</Id><CreDtTm>{when(time)}</CreDtTm>{_account(UKRSIB)}<TxsSummry><TtlCdtNtries><NbOfNtries>1</NbOfNtries><Sum>{_total([paid])}</Sum></TtlCdtNtries></TxsSummry>
{_entry(paid, "CRDT", booked)}</Ntfctn></BkToCstmrDbtCdtNtfctn>""",
    )


def save(folder, *messages, **named):
    """A message that is a tuple has its time, sender and addressee too, and goes into the index."""
    folder.mkdir(parents=True, exist_ok=True)
    rows = []
    for name, each in {**{f"{next(_names) * 7919 % 10007}": each for each in messages}, **named}.items():
        xml, *row = each if isinstance(each, tuple) else (each,)
        (folder / f"{name}.xml").write_bytes(xml)
        rows += [f"{name}.xml,{when(row[0])},{row[1]},{row[2]}\n"] if row else []
    if rows:
        (folder / "index.csv").write_text("file,time,from,to\n" + "".join(rows), "utf-8")
    return folder


def audited(folder, party, *messages, world=None, options=None, profile=DEFAULT, **named):
    return audit([save(folder, *messages, **named)], party, profile, world, options or Options())


def broken(done):
    return {rule.id: str(rule.status) for rule in done.result.with_status("failed", "warned")}


def apart(done):
    return {each.rule for each in done.apart}
