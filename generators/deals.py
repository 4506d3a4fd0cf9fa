"""Requests to settle a securities deal (camt.091), and refusals to pay for one (camt.092)."""

from dataclasses import dataclass
from random import Random

from generators import identifiers, parties
from generators.blueprint import Hints

ID = "ReqHdr/MsgId"
DEADLINE = "ReqHdr/SttlmDt/DtTm"
END_TO_END = "SttlmInstr/EndToEndId"
AMOUNT = "SttlmInstr/SttlmAmt/Amt"
SECURITY = "SttlmInstr/UndrlygSctiesTx/FinInstrmId/OthrId"
SECURITY_TYPE = f"{SECURITY}/Tp/Prtry"
BIC = "SttlmInstr/UndrlygSctiesTx/DlvrgSttlmPties/Dpstry/Id/AnyBIC"

ADVICE_ID = "OrgnlBizReq/MsgId"
ADVICE_CREATED = "OrgnlBizReq/CreDtTm"
ADVICE_END_TO_END = "SttlmInstrSts/EndToEndId"
ADVICE_STATUS = "SttlmInstrSts/Sts"
REASON = "SplmtryData/Envlp/StsRsnInf/Rsn/Cd"
DETAILS = "SplmtryData/Envlp/StsRsnInf/AddtlInf"

ORGANISATION_SCHEMES = ("USRC", "TRAN", "NA")
PERSON_SCHEMES = ("RNRCT", "PSPT", "OT", "UNKN")
# The annex of checks names the others.
UNNAMED_SCHEMES = ("PSPT", "OT")
NAMED_SCHEMES = tuple(each for each in ORGANISATION_SCHEMES + PERSON_SCHEMES if each not in UNNAMED_SCHEMES)


@dataclass(frozen=True)
class Role:
    """Where the payer or the payee is written."""

    name: str
    agent: str
    iban: str
    owner: str

    def code(self, scheme: str, code: str) -> dict[str, str]:
        block = f"{self.owner}/Id/{'OrgId' if scheme in ORGANISATION_SCHEMES else 'PrvtId'}/Othr"
        return {f"{block}/SchmeNm/Prtry": scheme, f"{block}/Id": code}


PAYER = Role("payer", "AcctSvcr/FinInstnId/ClrSysMmbId/MmbId", "SttlmInstr/CshAcct/Id/IBAN", "SttlmInstr/CshAcctOwnr")
PAYEE = Role(
    "payee",
    "SttlmInstr/CshCtrPtyAcct/Svcr/FinInstnId/ClrSysMmbId/MmbId",
    "SttlmInstr/CshCtrPtyAcct/Id/IBAN",
    "SttlmInstr/CshCtrPtyAcct/Ownr",
)


def isin(rng: Random) -> str:
    body = "UA4000" + identifiers.digits(rng, 5)
    spelt = "".join(str(int(each, 36)) for each in body)[::-1]
    total = sum(sum(divmod(int(digit) * (2 - place % 2), 10)) for place, digit in enumerate(spelt))
    return f"{body}{-total % 10}"


def certificate_code(rng: Random) -> str:
    return "DCNBU" + identifiers.digits(rng, 7)


REQUEST_HINTS = Hints(
    bound=(ID, DEADLINE, BIC, PAYER.agent, PAYER.iban, PAYEE.agent, PAYEE.iban),
    coded=("Othr/Id", "Tp/Prtry", "EndToEndId"),
    makers={
        **parties.MAKERS,
        "OthrId/Id": (certificate_code,),
        "SttlmAmt/CdtDbtInd": (parties.one_of("DBIT"),),
    },
    finish=parties.match_codes_to_schemes,
)

ADVICE_HINTS = Hints(
    always=("SplmtryData",),
    bound=(ADVICE_ID, ADVICE_CREATED),
    coded=("Cd", "Prtry", "Sts", "MsgNmId", "EndToEndId"),
    makers={
        "Rsn/Cd": (parties.one_of("AM04", "AC04", "MS03"),),
        **{f"SttlmInstrSts/Sts{form}": (parties.one_of("RJCT"),) for form in ("", "/Cd", "/Prtry")},
        "AddtlInf": (parties.one_of("Недостатньо коштів", "Рахунок закрито"),),
        "MsgNmId": (parties.one_of("camt.091.001.01"),),
    },
)
