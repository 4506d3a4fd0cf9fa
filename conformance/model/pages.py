"""Cutting a statement into pages, and writing them: sections 3.2 and 4 of camt.053."""

from collections.abc import Sequence
from dataclasses import replace

from conformance.model.header import Header, query_xml
from conformance.model.statement import Balance, Block, Entry, Page, Statement
from conformance.model.writing import amount, direction, document, leaf, nest, technical_account
from conformance.spec import money
from conformance.spec.clock import Moment
from conformance.spec.profile import Profile

# A duplicate has the same breaks and a longer header, so room for the longest is kept on every page.
_LONGEST = Header("9" * 32, Moment("2000-01-01T00:00:00.000000000+02:00"))


def cut(blocks: Sequence[Block], limit: int, profile: Profile) -> Statement:
    """Fill each page in turn. A block starts on a page only together with its first entry."""
    room = limit - len(write(Page(_LONGEST, 99999, False, _LONGEST, ()), profile))
    pages: list[list[Block]] = []
    left = -1
    for block in blocks:
        sizes = [len(_entry(entry, profile).encode()) for entry in block.entries]
        part, taken = replace(block, entries=()), 0
        while True:
            first = taken
            head = len(_block(part, profile).encode())
            if head + sum(sizes[taken : taken + 1]) > left:
                pages.append([])
                left = room
            left -= head
            while taken < len(sizes) and (taken == first or sizes[taken] <= left):
                left -= sizes[taken]
                taken += 1
            pages[-1].append(replace(part, entries=block.entries[first:taken]))
            if taken == len(sizes):
                break
            part = block.continued()
    return Statement(blocks[0].number, tuple(map(tuple, pages)))


def write(page: Page, profile: Profile) -> bytes:
    pagination = nest("MsgPgntn", leaf("PgNb", page.number), leaf("LastPgInd", str(page.last).lower()))
    header = nest("GrpHdr", page.header.xml(), pagination, query_xml(page.query))
    return document(profile, "camt.053", header, *(_block(block, profile) for block in page.blocks))


def _block(block: Block, profile: Profile) -> str:
    parts = [leaf("Id", block.number), leaf("LglSeqNb", block.sequence)]
    if block.created:
        parts.append(leaf("CreDtTm", block.created))
    if block.period:
        parts.append(nest("FrToDt", leaf("FrDtTm", block.period[0]), leaf("ToDtTm", block.period[1])))
    parts += [technical_account(block.account, block.scheme), *map(_balance, block.balances)]
    if totals := block.totals:
        credits = nest("TtlCdtNtries", leaf("NbOfNtries", totals.credits), leaf("Sum", money.spell(totals.credit_sum)))
        debits = nest("TtlDbtNtries", leaf("NbOfNtries", totals.debits), leaf("Sum", money.spell(totals.debit_sum)))
        parts.append(nest("TxsSummry", credits, debits))
    return nest("Stmt", *parts, *(_entry(entry, profile) for entry in block.entries))


def _balance(balance: Balance) -> str:
    code, date = leaf("Tp/CdOrPrtry/Cd", balance.code), leaf("Dt/DtTm", balance.at)
    return nest("Bal", code, amount(balance.amount), direction(balance.credit), date)


def _entry(entry: Entry, profile: Profile) -> str:
    msg_id = leaf("MsgId", entry.msg_id)
    if profile.statement_version == "2.1":
        batch, reference = "", msg_id
    else:
        batch, reference = nest("Btch", msg_id, leaf("PmtInfId", entry.message)), ""
    details = (
        nest(
            "TxDtls",
            nest("Refs", reference, leaf("EndToEndId", item.end_to_end_id), leaf("UETR", item.uetr)),
            amount(item.amount),
        )
        for item in entry.items
    )
    constants = leaf("Sts/Cd", "BOOK"), leaf("BkTxCd/Prtry/Cd", "SEP")
    return nest("Ntry", amount(entry.amount), direction(entry.credit), *constants, nest("NtryDtls", batch, *details))
