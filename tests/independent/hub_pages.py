"""Writes the blocks of camt.053 and cuts them into pages."""

from dataclasses import dataclass

from wire import document, hryvnias, leaf, money, tag


@dataclass
class Entry:
    """One payment message on one account. The amount is signed, in kopecks."""

    amount: int
    message: str
    msg_id: str
    transactions: list


@dataclass
class Block:
    """The markup of a Stmt: how it starts on its first page and on later ones, and its entries."""

    first: str
    continued: str
    entries: list


def side(debit):
    return leaf("CdtDbtInd", "DBIT" if debit else "CRDT")


def balance(kind, value, debit, moment):
    return tag("Bal", leaf("Tp/CdOrPrtry/Cd", kind), money("Amt", value), side(debit), leaf("Dt/DtTm", moment))


def entry_markup(entry, bug):
    transactions = entry.transactions[:1000] if bug == "details-capped-at-1000-rows" else entry.transactions
    return tag(
        "Ntry",
        money("Amt", entry.amount),
        side(entry.amount < 0),
        leaf("Sts/Cd", "BOOK"),
        leaf("BkTxCd/Prtry/Cd", "SEP"),
        tag(
            "NtryDtls",
            tag("Btch", leaf("MsgId", entry.msg_id), leaf("PmtInfId", f"{entry.message}.001.01")),
            *(
                tag("TxDtls", tag("Refs", leaf("EndToEndId", reference), leaf("UETR", uetr)), money("Amt", amount))
                for reference, uetr, amount in transactions
            ),
        ),
    )


def summary(entries, bug):
    def total(name, amounts):
        text = hryvnias(sum(amounts))
        if bug == "totals-summed-as-double":
            text = f"{sum(amount / 100 for amount in amounts):.2f}"
        return tag(name, leaf("NbOfNtries", len(amounts)), leaf("Sum", text))

    return tag(
        "TxsSummry",
        total("TtlCdtNtries", [entry.amount for entry in entries if entry.amount > 0]),
        total("TtlDbtNtries", [-entry.amount for entry in entries if entry.amount < 0]),
    )


def page(msg_id, created, number, last, query, body):
    pagination = tag("MsgPgntn", leaf("PgNb", number), leaf("LastPgInd", "true" if last else "false"))
    header = tag("GrpHdr", leaf("MsgId", msg_id), leaf("CreDtTm", created), pagination, query)
    return document("camt.053", tag("BkToCstmrStmt", header, body))


def paginate(blocks, limit, query, bug):
    """Return the bodies of the pages, each filled as far as the limit allows."""

    def size(text):
        return len(text) if bug == "page-size-in-characters" else len(text.encode())

    def room(number, last):
        return limit - size(page("0" * 32, "0000-00-00T00:00:00.000000+00:00", number, last, query, ""))

    wrapper = len(tag("Stmt"))
    bodies, parts, used = [], [], 0
    free = room(1, False)
    for block in blocks:
        entries = block.entries or [""]
        for index, entry in enumerate(entries):
            if block is blocks[-1] and index == len(entries) - 1:
                free = room(len(bodies) + 1, True)
            needed = size(entry) + (0 if index else wrapper + size(block.first))
            if parts and used + needed > free:
                bodies.append("".join(tag("Stmt", *part) for part in parts))
                parts, used, free = [], 0, room(len(bodies) + 1, False)
            if not parts or not index:
                start = block.continued if index else block.first
                parts.append([start])
                used += wrapper + size(start)
            parts[-1].append(entry)
            used += size(entry)
    return [*bodies, "".join(tag("Stmt", *part) for part in parts)]
