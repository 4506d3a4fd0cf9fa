"""A reader of camt.053 that joins pages. Run: sep-conformance run --target python:statement_reader:Reader"""

from collections import defaultdict
from decimal import Decimal
from xml.etree.ElementTree import Element, fromstring

from conformance import Booking, Hello, Reading, StatementBlock


def text(element: Element, path: str) -> str:
    return element.findtext("/".join("{*}" + name for name in path.split("/")), "")


def signed(element: Element, side: Element) -> Decimal:
    amount = Decimal(text(element, "Amt"))
    return -amount if text(side, "CdtDbtInd") == "DBIT" else amount


def block(parts: list[Element]) -> StatementBlock:
    """One account, from its part of each page."""
    balances = {text(each, "Tp/CdOrPrtry/Cd"): signed(each, each) for each in parts[0].findall("{*}Bal")}
    bookings = []
    for entry in (entry for part in parts for entry in part.findall("{*}Ntry")):
        for each in entry.findall("{*}NtryDtls/{*}TxDtls"):
            # Version 2.5 has the payment's id in the entry, and version 2.1 in each transaction.
            msg_id = text(entry, "NtryDtls/Btch/MsgId") or text(each, "Refs/MsgId")
            bookings.append(
                Booking(signed(each, entry), text(each, "Refs/EndToEndId"), text(each, "Refs/UETR"), msg_id)
            )
    return StatementBlock(text(parts[0], "Acct/Id/Othr/Id"), balances["OPBD"], balances["CLBD"], bookings)


class Reader:
    def __init__(self) -> None:
        self.copies: dict[tuple[str, str, str], dict[int, Element]] = defaultdict(dict)

    def hello(self) -> Hello:
        return Hello("statement reader", "1.0", ["participant"], ["camt.053"], ["hello", "read_page"])

    def read_page(self, inbox: str, xml: bytes) -> Reading:
        page = fromstring(xml)[0]
        # A duplicate is told from the original, and from other duplicates, by the query that it answers.
        pages = self.copies[inbox, text(page, "Stmt/Id"), text(page, "GrpHdr/OrgnlBizQry/MsgId")]
        pages[int(text(page, "GrpHdr/MsgPgntn/PgNb"))] = page
        has_last = text(pages[max(pages)], "GrpHdr/MsgPgntn/LastPgInd").strip() in ("true", "1")
        if not has_last or len(pages) < max(pages):
            return Reading()
        parts = defaultdict(list)
        for number in sorted(pages):
            for part in pages[number].findall("{*}Stmt"):
                parts[Decimal(text(part, "LglSeqNb"))].append(part)
        return Reading([block(each) for each in parts.values()])
