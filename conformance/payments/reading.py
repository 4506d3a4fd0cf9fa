"""Payments and pacs.002 from XML, in any ISO version that has the elements."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from conformance.spec import clock, money
from conformance.spec.document import Document, Part, local_name
from conformance.spec.payment import Payment, Transaction
from conformance.spec.profile import Profile

STATUS = "pacs.002"
_MEMBER = "FinInstnId/ClrSysMmbId/MmbId"
_NAMES = {
    "FIToFICstmrCdtTrf": "pacs.008",
    "FICdtTrf": "pacs.009",
    "FinInstnCdtTrf": "pacs.009",
    "PmtRtr": "pacs.004",
    "FIDrctDbt": "pacs.010",
    "LqdtyCdtTrf": "camt.050",
    "FIToFIPmtStsRpt": STATUS,
}


class _Places(NamedTuple):
    transactions: str
    end_to_end_id: str = "PmtId/EndToEndId"
    uetr: str = "PmtId/UETR"
    amount: str = "IntrBkSttlmAmt"


_PLACES = {
    "pacs.008": _Places("CdtTrfTxInf"),
    "pacs.009": _Places("CdtTrfTxInf"),
    "pacs.004": _Places("TxInf", "OrgnlEndToEndId", "OrgnlUETR", "RtrdIntrBkSttlmAmt"),
    "pacs.010": _Places("CdtInstr/DrctDbtTxInf"),
    "camt.050": _Places("LqdtyCdtTrf", "LqdtyTrfId/EndToEndId", "LqdtyTrfId/UETR", "TrfdAmt/AmtWthCcy"),
}


class NoPaymentError(Exception):
    """A payment message lacks what the suite needs of it. The text is the path of that element."""


class NoAmountError(NoPaymentError):
    """The element is there, and holds no number. No ЦОСЕП takes such a payment."""


@dataclass(frozen=True)
class PaymentMessage:
    """Every transaction of `payment` is marked as accepted. `agent` is the first one's creditor's agent, if named."""

    payment: Payment
    created: clock.Moment
    day: date | None
    agent: str


_SETTLED = ("ACSC", "ACCC")


@dataclass(frozen=True)
class StatusReport:
    """`rejected` holds UETRs. `rejects_all` turns the whole message down, and `settles` says that some was paid."""

    msg_id: str
    created: clock.Moment
    original_id: str
    rejected: frozenset[str]
    rejects_all: bool
    reason: str
    settles: bool = False

    def rejects(self, uetr: str) -> bool:
        return self.rejects_all or uetr in self.rejected


def payment_name(document: Document) -> str:
    """Such as `pacs.008` or `pacs.002`. It is empty for a message of another kind."""
    return _NAMES.get(local_name(document.element), "")


def transactions_of(document: Document) -> list[Part]:
    return document.parts(_PLACES[payment_name(document)].transactions)


def read_payment_message(document: Document, profile: Profile) -> PaymentMessage:
    message, parts = payment_name(document), transactions_of(document)
    places, is_transfer = _PLACES[message], message == "camt.050"
    if not parts:
        raise NoPaymentError(places.transactions)
    header, first = "MsgHdr" if is_transfer else "GrpHdr", parts[0]

    def either_level(path: str) -> str:
        return document.text(f"{header}/{path}") or first.text(path) or document.text(f"CdtInstr/{path}")

    def needed(path: str) -> str:
        if not (text := either_level(path).strip()):
            raise NoPaymentError(f"{header}/{path}")
        return text

    sender, receiver = ("Dbtr", "Dbtr") if is_transfer else ("InstgAgt", "InstdAgt")
    payment = Payment(
        message,
        needed("MsgId"),
        needed(f"{sender}/{_MEMBER}"),
        needed(f"{receiver}/{_MEMBER}"),
        tuple(_transaction(part, places) for part in parts),
        instant=either_level("PmtTpInf/LclInstrm/Cd") == "INST",
        dvp=either_level("PmtTpInf/CtgyPurp/Cd") == "DVPM",
        to_instant=profile.is_instant(first.text("CdtrAcct/Id/Othr/Id")) if is_transfer else None,
    )
    day = _date(either_level("SttlmDt" if is_transfer else "IntrBkSttlmDt"))
    return PaymentMessage(payment, clock.Moment(either_level("CreDtTm")), day, first.text(f"CdtrAgt/{_MEMBER}"))


def read_status(document: Document) -> StatusReport:
    rows = document.parts("TxInfAndSts")
    rejected = frozenset(row.text("OrgnlUETR") for row in rows if row.text("TxSts") == "RJCT")
    reasons = (each.text for each in document.descendants("Cd") if each.text)
    return StatusReport(
        msg_id=document.text("GrpHdr/MsgId"),
        created=clock.Moment(document.text("GrpHdr/CreDtTm")),
        original_id=document.text("OrgnlGrpInfAndSts/OrgnlMsgId")
        or document.text("TxInfAndSts/OrgnlGrpInf/OrgnlMsgId"),
        rejected=rejected,
        rejects_all=document.text("OrgnlGrpInfAndSts/GrpSts") == "RJCT",
        reason=next(reasons, ""),
        settles=any(each.text in _SETTLED for name in ("GrpSts", "TxSts") for each in document.descendants(name)),
    )


def _transaction(part: Part, places: _Places) -> Transaction:
    amount, uetr = money.amount(part.text(places.amount)), part.text(places.uetr)
    if amount is None and part.has(places.amount):
        raise NoAmountError(f"{places.transactions}/{places.amount}")
    if amount is None or not uetr:
        raise NoPaymentError(f"{places.transactions}/{places.amount if uetr else places.uetr}")
    return Transaction(part.text(places.end_to_end_id), uetr, amount)


def _date(text: str) -> date | None:
    try:
        return date.fromisoformat(text.strip()[:10])
    except ValueError:
        return None
