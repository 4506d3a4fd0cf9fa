"""XML Schemas of the incoming messages, built from a compact description."""

from lxml import etree
from wire import namespace

OCCURS = {"": (1, 1), "?": (0, 1), "*": (0, "unbounded"), "+": (1, "unbounded"), "3": (0, 3), "7": (0, 7)}


def element(name, kind):
    """A name may end in a key of OCCURS. A kind is a type's name or its inline definition."""
    mark = name[-1] if name[-1] in OCCURS else ""
    low, high = OCCURS[mark]
    start = f'<xs:element name="{name.removesuffix(mark)}" minOccurs="{low}" maxOccurs="{high}"'
    return f"{start}>{kind}</xs:element>" if kind.startswith("<") else f'{start} type="{kind}"/>'


def group(model, children):
    inner = "".join(element(name, kind) for name, kind in children.items())
    return f"<xs:complexType><xs:{model}>{inner}</xs:{model}></xs:complexType>"


def seq(children):
    return group("sequence", children)


def choice(children):
    return group("choice", children)


def restricted(facets):
    return f'<xs:simpleType><xs:restriction base="xs:string">{facets}</xs:restriction></xs:simpleType>'


def text(longest):
    return restricted(f'<xs:minLength value="1"/><xs:maxLength value="{longest}"/>')


def pattern(expression):
    return restricted(f'<xs:pattern value="{expression}"/>')


def amount(base):
    return (
        f'<xs:complexType><xs:simpleContent><xs:extension base="{base}"><xs:attribute name="Ccy" use="required">'
        f"{pattern('UAH')}</xs:attribute></xs:extension></xs:simpleContent></xs:complexType>"
    )


def decimal(name, bound, places):
    return (
        f'<xs:simpleType name="{name}"><xs:restriction base="xs:decimal"><xs:{bound} value="0"/>'
        f'<xs:totalDigits value="18"/><xs:fractionDigits value="{places}"/></xs:restriction></xs:simpleType>'
    )


def schema(message, root, children):
    return etree.XMLSchema(
        etree.fromstring(
            f'<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns="{namespace(message)}" '
            f'targetNamespace="{namespace(message)}" elementFormDefault="qualified">'
            f"{decimal('Positive', 'minExclusive', 2)}{decimal('Fine', 'minInclusive', 5)}"
            f'<xs:element name="Document">{seq({root: seq(children)})}</xs:element></xs:schema>'
        )
    )


def other(identifier, schemes):
    return seq({"Id": identifier, "SchmeNm": seq({"Prtry": pattern(schemes)})})


def member(systems):
    return seq({"ClrSysId": seq({"Prtry": pattern(systems)}), "MmbId": pattern("[0-9]{6}")})


MESSAGE_ID = pattern("[1-9][0-9]{31}")
MESSAGE_NAME = pattern(r"[a-z]{4}\.[0-9]{3}\.[0-9]{3}\.[0-9]{2}")
IBAN = pattern("UA[0-9]{27}")
COUNTRY = pattern("[A-Z]{2}")
PHONE = pattern(r"\+[0-9]{1,3}-[0-9()+\-]{1,30}")
AMOUNT = amount("Positive")
AGENT = seq({"Agt": seq({"FinInstnId": seq({"ClrSysMmbId": member("SEP")})})})
ACCOUNT = seq({"Id": choice({"IBAN": IBAN, "Othr": other(text(34), "ASP")})})
PARTY_ID = choice(
    {
        "OrgId": seq({"Othr": other(text(35), "USRC|TRAN|NA")}),
        "PrvtId": seq({"Othr": other(text(35), "RNRCT|PSPT|OT|UNKN")}),
    }
)
CONTACTS = seq(
    {
        "NmPrfx?": pattern("DOCT|MADM|MISS|MIST|MIKS"),
        "Nm?": text(140),
        "PhneNb?": PHONE,
        "MobNb?": PHONE,
        "FaxNb?": PHONE,
        "EmailAdr?": text(2048),
        "EmailPurp?": text(35),
        "JobTitl?": text(35),
        "Rspnsblty?": text(35),
        "Dept?": text(70),
        "Othr*": seq({"ChanlTp": text(4), "Id?": text(128)}),
        "PrefrdMtd?": pattern("LETT|MAIL|PHON|FAXX|CELL"),
    }
)
ADDRESS = seq(
    {
        "AdrTp?": choice(
            {
                "Cd": pattern("ADDR|PBOX|HOME|BIZZ|MLTO|DLVY"),
                "Prtry": seq({"Id": pattern("[a-zA-Z0-9]{4}"), "Issr": text(35), "SchmeNm?": text(35)}),
            }
        ),
        "Dept?": text(70),
        "SubDept?": text(70),
        "StrtNm?": text(70),
        "BldgNb?": text(16),
        "BldgNm?": text(35),
        "Flr?": text(70),
        "PstBx?": text(16),
        "Room?": text(70),
        "PstCd?": text(16),
        "TwnNm?": text(35),
        "TwnLctnNm?": text(35),
        "DstrctNm?": text(35),
        "CtrySubDvsn?": text(35),
        "Ctry?": COUNTRY,
        "AdrLine7": text(70),
    }
)
PARTY = seq({"Nm?": text(140), "PstlAdr?": ADDRESS, "Id?": PARTY_ID, "CtryOfRes?": COUNTRY, "CtctDtls?": CONTACTS})
INSTITUTION = seq(
    {
        "BICFI?": pattern("[A-Z0-9]{4}[A-Z]{2}[A-Z0-9]{2}([A-Z0-9]{3})?"),
        "ClrSysMmbId": member("SEP|ASP"),
        "LEI?": pattern("[A-Z0-9]{18}[0-9]{2}"),
        "Nm?": text(140),
        "Othr?": seq({"Id": pattern("[0-9]{8,9}")}),
    }
)
CREATOR = choice(
    {
        "Pty": seq({"Nm": text(140), "Id": PARTY_ID, "CtryOfRes?": COUNTRY, "CtctDtls?": CONTACTS}),
        "Agt": seq({"FinInstnId": INSTITUTION}),
    }
)
LINE_TYPE = seq({"CdOrPrtry": choice({"Cd": text(4), "Prtry": text(35)})})
ADJUSTMENT = seq({"Amt": AMOUNT, "CdtDbtInd?": pattern("CRDT|DBIT"), "Rsn?": text(4), "AddtlInf?": text(140)})
LINE = seq(
    {
        "Id+": seq({"Tp?": LINE_TYPE, "Nb?": text(35), "RltdDt?": "xs:date"}),
        "Desc?": text(2048),
        "Amt?": seq(
            {"DuePyblAmt?": AMOUNT, "CdtNoteAmt?": AMOUNT, "AdjstmntAmtAndRsn*": ADJUSTMENT, "RmtdAmt?": amount("Fine")}
        ),
    }
)
REFERRED = seq(
    {"Tp?": seq({"CdOrPrtry": seq({"Prtry": text(35)})}), "Nb?": text(35), "RltdDt?": "xs:date", "LineDtls*": LINE}
)
TAX_RECORD = seq(
    {
        "Tp?": text(35),
        "Ctgy?": text(140),
        "CtgyDtls?": IBAN,
        "CertId?": text(35),
        "TaxAmt?": seq({"TtlAmt?": AMOUNT}),
        "AddtlInf?": text(140),
    }
)
STRUCTURED = seq(
    {
        "RfrdDocInf*": REFERRED,
        "TaxRmt?": seq({"AdmstnZone?": text(35), "RefNb?": text(140), "Rcrd*": TAX_RECORD}),
        "AddtlRmtInf3": text(140),
    }
)
ORIGINAL = seq(
    {
        "OrgnlGrpInf": seq({"OrgnlMsgId": MESSAGE_ID, "OrgnlMsgNmId": MESSAGE_NAME, "OrgnlCreDtTm?": "xs:dateTime"}),
        "OrgnlEndToEndId": text(35),
        "OrgnlUETR": pattern("[a-f0-9]{8}-[a-f0-9]{4}-4[a-f0-9]{3}-[89ab][a-f0-9]{3}-[a-f0-9]{12}"),
        "OrgnlIntrBkSttlmAmt": AMOUNT,
        "OrgnlIntrBkSttlmDt": "xs:date",
    }
)
MODIFICATION = seq(
    {
        "UltmtDbtr?": PARTY,
        "Dbtr?": PARTY,
        "DbtrAcct?": ACCOUNT,
        "CdtrAgtAcct?": seq({"Id": seq({"IBAN": IBAN})}),
        "Cdtr?": PARTY,
        "CdtrAcct?": ACCOUNT,
        "UltmtCdtr?": PARTY,
        "RmtInf?": seq({"Ustrd3": text(140), "Strd?": STRUCTURED}),
    }
)
INSTRUCTION = seq({"Cd?": pattern("CHQB|HOLD|INQR|PBEN|PHOA|PHOB|TELA|TELB|TFRO|TTIL"), "InstrInf?": text(140)})
PERIOD = seq({"FrToDt": seq({"FrDt": "xs:date"}), "FrToTm": seq({"FrTm": "xs:time"}), "Tp": pattern("ALLL")})

CAMT_087 = schema(
    "camt.087",
    "ReqToModfyPmt",
    {
        "Assgnmt": seq({"Id": MESSAGE_ID, "Assgnr": AGENT, "Assgne": AGENT, "CreDtTm": "xs:dateTime"}),
        "Case": seq({"Id": text(35), "Cretr": CREATOR, "ReopCaseIndctn?": "xs:boolean"}),
        "Undrlyg": seq({"IntrBk": ORIGINAL}),
        "Mod": MODIFICATION,
        "InstrForAssgne?": INSTRUCTION,
    },
)
CAMT_060 = schema(
    "camt.060",
    "AcctRptgReq",
    {
        "GrpHdr": seq({"MsgId": MESSAGE_ID, "CreDtTm": "xs:dateTime"}),
        "RptgReq": seq(
            {
                "Id?": pattern("[1-9][0-9]{0,14}"),
                "ReqdMsgNmId": MESSAGE_NAME,
                "Acct": seq({"Id": seq({"Othr": other(pattern("[0-9][A-Z]{3}[0-9]{6}"), "TKR|TRF")})}),
                "AcctOwnr": AGENT,
                "RptgPrd?": PERIOD,
            }
        ),
    },
)
