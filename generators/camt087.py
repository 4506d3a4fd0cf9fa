"""Requests to modify a payment."""

from dataclasses import dataclass

from generators import identifiers, parties, texts
from generators.blueprint import Hints, LeftOut
from generators.tree import Node, branch

ID = "Assgnmt/Id"
ASSIGNER = "Assgnmt/Assgnr/Agt/FinInstnId/ClrSysMmbId/MmbId"
ASSIGNEE = "Assgnmt/Assgne/Agt/FinInstnId/ClrSysMmbId/MmbId"
CREATED = "Assgnmt/CreDtTm"
ORIGINAL_ID = "Undrlyg/IntrBk/OrgnlGrpInf/OrgnlMsgId"
ORIGINAL_NAME = "Undrlyg/IntrBk/OrgnlGrpInf/OrgnlMsgNmId"
ORIGINAL_TIME = "Undrlyg/IntrBk/OrgnlGrpInf/OrgnlCreDtTm"
END_TO_END = "Undrlyg/IntrBk/OrgnlEndToEndId"
UETR = "Undrlyg/IntrBk/OrgnlUETR"
AMOUNT = "Undrlyg/IntrBk/OrgnlIntrBkSttlmAmt"
SETTLEMENT_DATE = "Undrlyg/IntrBk/OrgnlIntrBkSttlmDt"
STRUCTURED = "Mod/RmtInf/Strd"
LINE = f"{STRUCTURED}/RfrdDocInf/LineDtls"
TAX = f"{STRUCTURED}/TaxRmt"


@dataclass(frozen=True)
class Subject:
    """The transaction that a request is about."""

    message: str
    msg_id: str
    sender: str
    receiver: str
    end_to_end_id: str
    uetr: str
    amount: str
    day: str


def about(subject: Subject, msg_id: str, created: str) -> dict[str, str]:
    """The values that tie a request to its payment."""
    return {
        ID: msg_id,
        ASSIGNER: subject.sender,
        ASSIGNEE: subject.receiver,
        CREATED: created,
        ORIGINAL_ID: subject.msg_id,
        ORIGINAL_NAME: f"{subject.message}.001.08",
        END_TO_END: subject.end_to_end_id,
        UETR: subject.uetr,
        AMOUNT: subject.amount,
        SETTLEMENT_DATE: subject.day,
    }


def _text(path: str, text: str = "Київ") -> Node:
    return branch(path, text=text)


def _sum(path: str) -> Node:
    return branch(path, text="10.50", Ccy="UAH")


def _first(parent: str, node: Node) -> LeftOut:
    return LeftOut(parent, node, before=("*",))


_PARTY = branch("Pty", _text("Nm"), branch("Id/OrgId/Othr", _text("Id", "00032106"), _text("SchmeNm/Prtry", "USRC")))
_GROUP = branch("OrgnlGrpInf", _text("OrgnlMsgId", "1" * 32), _text("OrgnlMsgNmId", "pain.001.001.09"))
_NAMED_IN_THE_TEXT = (
    LeftOut("", branch("SplmtryData/Envlp/Note", text="1")),
    LeftOut("Undrlyg", branch("Initn", _GROUP, _text("OrgnlEndToEndId", "1"), _sum("OrgnlInstdAmt")), replaces=True),
    *(
        extra
        for role in ("Assgnr", "Assgne")
        for extra in (
            LeftOut(role, _PARTY, replaces=True),
            _first(f"{role}/Agt/FinInstnId", _text("BICFI", "COSBUAUK")),
            LeftOut(f"{role}/Agt/FinInstnId", _text("LEI", "529900T8BM49AURSDO55")),
            LeftOut(f"{role}/Agt/FinInstnId", _text("Nm")),
            LeftOut(f"{role}/Agt/FinInstnId", _text("Othr/Id", "00032106")),
            LeftOut(f"{role}/Agt/FinInstnId/ClrSysMmbId/ClrSysId", _text("Prtry", "ASP"), replaces=True),
        )
    ),
)
_NOT_IN_THE_TABLE = (
    LeftOut("Agt", _text("BrnchId/Id")),
    _first("OrgId", _text("LEI", "529900T8BM49AURSDO55")),
    LeftOut("ClrSysId", _text("Cd", "DEBLZ"), replaces=True),
    LeftOut("Cretr/Pty", _text("PstlAdr/TwnNm"), before=("Id",)),
    LeftOut("Cretr/Agt/FinInstnId", _text("PstlAdr/TwnNm"), before=("Othr",)),
    LeftOut("Undrlyg", _text("StmtNtry/OrgnlStmtId"), replaces=True),
    LeftOut("OrgnlGrpInf", _text("OrgnlMsgDlvryChanl")),
    LeftOut("IntrBk", _text("OrgnlInstrId"), before=("OrgnlEndToEndId",)),
    LeftOut("IntrBk", _text("OrgnlTxId"), before=("OrgnlUETR",)),
    LeftOut("IntrBk", _sum("OrgnlTxRef/IntrBkSttlmAmt")),
    _first("Mod", _text("EndToEndId")),
    _first("Mod", _sum("IntrBkSttlmAmt")),
    LeftOut("Mod", _text("DbtrAgtAcct/Id/IBAN", "UA223226690000026007300905964"), before=("RmtInf",)),
    LeftOut("Mod", _text("Purp/Prtry"), before=("RmtInf",)),
    *(LeftOut(account, _text("Ccy", "UAH")) for account in ("DbtrAcct", "CdtrAcct", "CdtrAgtAcct")),
    LeftOut("CdtrAgtAcct/Id", _text("Othr/Id"), replaces=True),
    LeftOut("Strd", _text("CdtrRefInf/Ref"), before=("TaxRmt", "AddtlRmtInf")),
    LeftOut("RfrdDocInf/Tp", _text("Issr")),
    LeftOut("RfrdDocInf/Tp/CdOrPrtry", _text("Cd", "CINV"), replaces=True),
    LeftOut("LineDtls/Amt", _sum("DscntApldAmt/Amt"), before=("CdtNoteAmt", "AdjstmntAmtAndRsn", "RmtdAmt")),
    LeftOut("TaxRmt", _text("Mtd"), before=("Rcrd",)),
    _first("Rcrd/TaxAmt", _text("Rate", "20")),
)

HINTS = Hints(
    always=("Mod/Dbtr/CtryOfRes", "TaxRmt/Rcrd"),
    preferred=(
        "Cretr/Agt",
        "Mod/RmtInf",
        "PstlAdr/TwnNm",
        "PstlAdr/Ctry",
        "CtctDtls/PhneNb",
        "Strd/AddtlRmtInf",
        "RfrdDocInf/Nb",
        "Id/Nb",
    ),
    exclusive=("Ustrd", "Strd"),
    on_request=("RmtdAmt",),
    bound=(ID, ASSIGNER, ASSIGNEE, CREATED, ORIGINAL_ID, ORIGINAL_NAME, UETR),
    coded=("OrgId/Othr/Id", "PrvtId/Othr/Id", "CtgyDtls"),
    narrow={"Rcrd/Ctgy": 35},
    makers={
        **parties.MAKERS,
        "Case/Id": (lambda rng: f"Справа-{identifiers.digits(rng, 6)}",),
        "Rcrd/Ctgy": (lambda rng: texts.fitted(texts.sentence(rng), 1, 35),),
        "Id/Tp/CdOrPrtry/Cd": (parties.one_of("ADPI", "EANN", "ISBN"),),
    },
    finish=parties.match_codes_to_schemes,
    left_out=_NAMED_IN_THE_TEXT + _NOT_IN_THE_TABLE,
)
