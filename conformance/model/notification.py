"""camt.054, which tells a Depository that a deal is paid: section 2 of the Depository's annex."""

from dataclasses import dataclass
from datetime import datetime

from conformance.model.header import Header, query_xml
from conformance.model.writing import amount, direction, document, leaf, nest, technical_account
from conformance.spec import clock, money
from conformance.spec.codes import FIXED_VERSION
from conformance.spec.payment import Transaction
from conformance.spec.profile import Profile


@dataclass(frozen=True)
class Notification:
    """`bank` owns the TKR that got the money, and `msg_id` is the id under which the payee's bank got the payment."""

    depository: str
    number: int
    at: datetime
    bank: str
    message: str
    msg_id: str
    transaction: Transaction


def write(notification: Notification, header: Header, query: Header | None, profile: Profile) -> bytes:
    paid = notification.transaction
    entry = nest(
        "Ntry",
        amount(paid.amount),
        direction(credit=True),
        leaf("Sts/Cd", "BOOK"),
        leaf("BookgDt/DtTm", clock.spell(notification.at)),
        leaf("BkTxCd/Prtry/Cd", "SEP"),
        nest(
            "NtryDtls",
            nest("Btch", leaf("MsgId", notification.msg_id), leaf("PmtInfId", notification.message + FIXED_VERSION)),
            nest(
                "TxDtls",
                nest("Refs", leaf("EndToEndId", paid.end_to_end_id), leaf("UETR", paid.uetr)),
                amount(paid.amount),
            ),
        ),
    )
    body = nest(
        "Ntfctn",
        leaf("Id", notification.number),
        leaf("CreDtTm", clock.spell(notification.at)),
        technical_account(profile.account_id(notification.bank, instant=False), "TKR"),
        nest("TxsSummry/TtlCdtNtries", leaf("NbOfNtries", 1), leaf("Sum", money.spell(paid.amount))),
        entry,
    )
    return document(profile, "camt.054", nest("GrpHdr", header.xml(), query_xml(query)), body)
