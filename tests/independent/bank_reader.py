"""Joins the pages of camt.053 into statements."""

from dataclasses import dataclass, field

from wire import hryvnias, instant_of, kopecks


@dataclass
class Copy:
    """The pages of one copy of a statement: the original, or one duplicate."""

    pages: dict = field(default_factory=dict)
    last: int | None = None
    imported: bool = False


class Reader:
    def __init__(self, bug):
        self.bug = bug
        self.copies = {}

    def read(self, inbox, message):
        """Take a page. Return the blocks of its statement if that is now whole."""
        copy = self.copies.setdefault(self.key(inbox, message), Copy())
        if copy.imported:
            return []
        number = int(message.findtext("GrpHdr/MsgPgntn/PgNb"))
        copy.pages[number] = [self.block(block) for block in message.iterfind("Stmt")]
        if message.findtext("GrpHdr/MsgPgntn/LastPgInd").strip() in ("true", "1"):
            copy.last = number
        if not self.whole(copy):
            return []
        pages, copy.pages, copy.imported = copy.pages, {}, True
        return self.join(pages)

    def key(self, inbox, message):
        # Numbers start again each year, so the period is part of a statement's identity.
        start = instant_of(message.findtext("Stmt/Bal/Dt/DtTm"))
        if self.bug == "statement-key-without-year":
            start = None
        return inbox, message.findtext("Stmt/Id"), start, message.findtext("GrpHdr/OrgnlBizQry/MsgId")

    def whole(self, copy):
        if copy.last is None or len(copy.pages) != copy.last:
            return False
        highest = max(copy.pages, key=str) if self.bug == "page-number-as-text" else max(copy.pages)
        return highest == copy.last

    def amount(self, owner, side):
        text = owner.findtext("Amt").strip()
        value = kopecks(text)
        if self.bug == "single-decimal-as-kopecks":
            whole, _, part = text.partition(".")
            value = int(whole.lstrip("+") or 0) * 100 + int(part[:2] or 0)
        return hryvnias(-value if side == "DBIT" else value)

    def block(self, block):
        balances = {
            balance.findtext("Tp/CdOrPrtry/Cd"): self.amount(balance, balance.findtext("CdtDbtInd"))
            for balance in block.iterfind("Bal")
        }
        bookings = []
        for entry in block.iterfind("Ntry"):
            side, batch = entry.findtext("CdtDbtInd"), entry.findtext("NtryDtls/Btch/MsgId")
            bookings += [
                {
                    "amount": self.amount(transaction, side),
                    "end_to_end_id": transaction.findtext("Refs/EndToEndId"),
                    "uetr": transaction.findtext("Refs/UETR"),
                    "msg_id": batch or transaction.findtext("Refs/MsgId"),
                }
                for transaction in entry.iterfind("NtryDtls/TxDtls")
            ]
        return {
            "account": block.findtext("Acct/Id/Othr/Id"),
            "opening": balances["OPBD"],
            "closing": balances["CLBD"],
            "bookings": bookings,
        }

    def join(self, pages):
        blocks = {}
        for number in sorted(pages):
            for part in pages[number]:
                blocks.setdefault(part["account"], part | {"bookings": []})["bookings"] += part["bookings"]
        if self.bug == "bookings-upserted-by-uetr":
            for block in blocks.values():
                block["bookings"] = list({booking["uetr"]: booking for booking in block["bookings"]}.values())
        return list(blocks.values())
