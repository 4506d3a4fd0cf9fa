"""The camt.054 that tells a Depository that a deal is paid."""

from dataclasses import dataclass

from generators.statements import Entry, Stamp, entry_node, stamped, technical_account, total, typed
from generators.tree import Node, branch


@dataclass(frozen=True)
class Notification:
    number: int
    time: str
    account: str
    entry: Entry


def notification(content: Notification, stamp: Stamp, query: Stamp | None = None) -> Node:
    header = branch("GrpHdr", *stamped(stamp), *([branch("OrgnlBizQry", *stamped(query))] if query else []))
    body = branch(
        "Ntfctn",
        typed("Id", content.number),
        typed("CreDtTm", content.time, "dateTime"),
        technical_account(content.account, "TKR"),
        branch("TxsSummry", total("TtlCdtNtries", [content.entry.amount])),
        entry_node(content.entry, booked=content.time),
    )
    return branch("BkToCstmrDbtCdtNtfctn", header, body)
