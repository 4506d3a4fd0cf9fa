"""What is kept of a page once its entries have been checked and added up, and the checks that need only one page."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from conformance.inspection.page_reader import entry_lines
from conformance.language.phrases import quoted, say, verbatim
from conformance.model.statement import Block, Entry, Page, Totals
from conformance.spec import money
from conformance.spec.codes import FIXED_VERSION
from conformance.spec.document import Document
from conformance.spec.finding import Finding
from conformance.spec.payment import MESSAGES

_NAMES = tuple(message + FIXED_VERSION for message in MESSAGES)


@dataclass(frozen=True)
class Piece:
    """The part of a block that is on one page. `digest` stands for its entries within one process."""

    block: Block
    counted: Totals
    digest: int
    source: str

    @property
    def count(self) -> int:
        return self.counted.credits + self.counted.debits


@dataclass(frozen=True)
class Sheet:
    """`page` has no blocks: they are in `pieces`, without their entries, so that memory does not grow with those.

    `version` is empty if nothing on the page tells it.
    """

    page: Page
    pieces: tuple[Piece, ...]
    source: str
    size: int
    version: str

    @property
    def start(self) -> datetime:
        """The start of the period. Only the balances tell it on a page that continues a block."""
        block = self.pieces[0].block
        return min(
            (
                block.period[0]
                if block.period
                else min((each.at for each in block.balances), key=lambda at: at.readings)
            ).readings
        )


@dataclass(frozen=True)
class Located:
    """A finding, and the file that it is in."""

    source: str
    finding: Finding


def summarise(page: Page, source: str, size: int, version: str) -> Sheet:
    pieces = tuple(
        Piece(replace(block, entries=()), Totals.of(block.entries), hash(block.entries), source)
        for block in page.blocks
    )
    return Sheet(replace(page, blocks=()), pieces, source, size, version)


def page_findings(page: Page, document: Document, version: str) -> Iterator[Finding]:
    lines = None
    for place, block in enumerate(page.blocks):
        yield from _balance_findings(block)
        for index, entry in enumerate(block.entries):
            for finding in _entry_findings(entry, version):
                lines = lines or entry_lines(document)
                yield replace(finding, line=lines[place][index])


def _balance_findings(block: Block) -> Iterator[Finding]:
    codes = ", ".join(balance.code for balance in block.balances)
    if codes != "OPBD, CLBD":
        yield Finding(
            "camt053.balance.types", verbatim("OPBD, CLBD"), verbatim(codes), path="Stmt/Bal/Tp", line=block.line
        )
    for balance in block.balances:
        if not balance.amount and not balance.credit:
            found = say("DBIT for a {code} of zero", code=balance.code)
            yield Finding("camt053.balance.sign", verbatim("CRDT"), found, path="Stmt/Bal/CdtDbtInd", line=block.line)


def _entry_findings(entry: Entry, version: str) -> list[Finding]:
    findings = []
    total = entry.items[0].amount if len(entry.items) == 1 else sum((item.amount for item in entry.items), money.ZERO)
    if total != entry.amount:
        findings.append(Finding("camt053.entry.amount", verbatim(total), verbatim(entry.amount), path="Stmt/Ntry/Amt"))
    if " " in entry.msg_id:
        due, path = say("one id for all transactions of an entry"), "Stmt/Ntry/NtryDtls/TxDtls/Refs/MsgId"
        findings.append(Finding("camt053.entry.message-id", due, verbatim(entry.msg_id[:200]), path=path))
    if version == "2.5" and entry.message not in _NAMES:
        due, path = say("one of {codes}", codes=", ".join(_NAMES)), "Stmt/Ntry/NtryDtls/Btch/PmtInfId"
        findings.append(Finding("camt053.entry.message-name", due, quoted(entry.message), path=path))
    return findings
