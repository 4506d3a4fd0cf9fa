"""The rules that one copy of one statement must meet on its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby, pairwise

from conformance.inspection.period_audit import period_findings
from conformance.inspection.sheet import Located, Piece, Sheet
from conformance.language.phrases import Phrase, say, verbatim
from conformance.model.statement import Block, Totals
from conformance.spec import money
from conformance.spec.finding import Finding


@dataclass(frozen=True)
class Whole:
    """One block, over all its pages."""

    pieces: tuple[Piece, ...]

    @property
    def block(self) -> Block:
        return self.pieces[0].block

    @property
    def counted(self) -> Totals:
        parts = [piece.counted for piece in self.pieces]
        return Totals(
            sum(part.credits for part in parts),
            sum((part.credit_sum for part in parts), money.ZERO),
            sum(part.debits for part in parts),
            sum((part.debit_sum for part in parts), money.ZERO),
        )

    @property
    def turnover(self) -> Decimal:
        counted = self.counted
        return counted.credit_sum - counted.debit_sum

    def balance(self, code: str) -> Decimal | None:
        return next((balance.signed for balance in self.block.balances if balance.code == code), None)


def at(piece: Piece, rule: str, path: str, due: object, found: object) -> Located:
    return Located(piece.source, Finding(rule, verbatim(due), verbatim(found), path=path, line=piece.block.line))


def wholes(sheets: Sequence[Sheet]) -> list[Whole]:
    """A piece continues the one before if it shares its account, or its number and has no heading of its own."""
    groups: list[list[Piece]] = []
    for sheet in sheets:
        for place, piece in enumerate(sheet.pieces):
            block, before = piece.block, groups[-1][0].block if groups else None
            is_bare = not (block.created or block.period or block.totals)
            if (
                before
                and not place
                and (block.account == before.account or (is_bare and block.sequence == before.sequence))
            ):
                groups[-1].append(piece)
            else:
                groups.append([piece])
    return [Whole(tuple(group)) for group in groups]


def page_number_findings(sheets: Sequence[Sheet]) -> Iterator[Located]:
    def finding(sheet: Sheet, path: str, due: Phrase, found: Phrase) -> Located:
        return Located(sheet.source, Finding("camt053.page.numbers", due, found, path=f"GrpHdr/MsgPgntn/{path}"))

    numbers = [sheet.page.number for sheet in sheets]
    if numbers != list(range(1, len(numbers) + 1)):
        missing = sorted(set(range(1, min(numbers[-1], 99999))) - set(numbers))
        found = say("pages {numbers}", numbers=ranges(numbers))
        due = (
            say("also the missing pages {numbers}", numbers=ranges(missing))
            if missing
            else say("each page once, from 1")
        )
        yield finding(sheets[0], "PgNb", due, found)
    if not sheets[-1].page.last:
        found = say("page {number} is not the last, and later pages are missing", number=numbers[-1])
        yield finding(sheets[-1], "LastPgInd", say("a last page"), found)
    for sheet in sheets[:-1]:
        if sheet.page.last:
            yield finding(sheet, "LastPgInd", verbatim("false"), say("true on page {number}", number=sheet.page.number))


def ranges(numbers: list[int]) -> str:
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:20])


def audit(sheets: Sequence[Sheet], page_bytes: int | None = None) -> list[Located]:
    """With a page missing, sums over pages prove nothing, so only the gap is reported."""
    if gaps := list(page_number_findings(sheets)):
        return gaps
    blocks = wholes(sheets)
    first = blocks[0].pieces[0]
    found = [*_layout(blocks), *_pages(sheets, blocks, page_bytes)]
    for whole in blocks:
        found += [*_continuation(whole), *_sums(whole, blocks)]
        found += [Located(whole.pieces[0].source, each) for each in period_findings(whole.block, first.block)]
    return found


def _layout(blocks: list[Whole]) -> Iterator[Located]:
    addressee = blocks[0].block
    seen = set()
    for place, whole in enumerate(blocks, start=1):
        piece, block = whole.pieces[0], whole.block
        if block.sequence != place:
            yield at(piece, "camt053.sequence", "Stmt/LglSeqNb", place, block.sequence)
        is_own = block.account[4:] == addressee.account[4:]
        fits = (
            (place <= 2 and block.scheme == addressee.scheme)
            if is_own
            else (addressee.scheme, block.scheme) == ("TKR", "TRF")
        )
        if block.account in seen or not fits:
            due = say("the addressee's own accounts first, then each TRF of its branches once")
            found = say("{scheme} {account} as block {place}", scheme=block.scheme, account=block.account, place=place)
            yield at(piece, "camt053.accounts", "Stmt/Acct", due, found)
        seen.add(block.account)


def _pages(sheets: Sequence[Sheet], blocks: list[Whole], page_bytes: int | None) -> Iterator[Located]:
    for sheet in sheets:
        can_be_cut = len(sheet.pieces) > 1 or sheet.pieces[0].count > 1
        # A duplicate must keep the original's breaks under a longer header.
        if page_bytes and sheet.size > page_bytes and can_be_cut and not sheet.page.query:
            due, found = say("at most {count} bytes", count=page_bytes), say("{count} bytes", count=sheet.size)
            yield Located(sheet.source, Finding("camt053.page.size", due, found))
        if sheet.page.query != sheets[0].page.query:
            yield at(
                sheet.pieces[0],
                "camt053.duplicate.query",
                "GrpHdr/OrgnlBizQry",
                say("the same on every page"),
                say("a difference"),
            )
    version = next((sheet.version for sheet in sheets if sheet.version), "")
    if version == "2.5":
        for before, sheet in pairwise(sheets):
            if (created := sheet.page.header.created) == before.page.header.created:
                yield at(sheet.pieces[0], "camt053.time.differs", "GrpHdr/CreDtTm", say("a time of its own"), created)
    elif version and not sheets[0].page.query:
        times = [sheet.page.header.created for sheet in sheets]
        for whole in blocks:
            if whole.block.created and whole.block.created not in times:
                yield at(whole.pieces[0], "camt053.time.equal", "Stmt/CreDtTm", times[0], whole.block.created)


def _heading(block: Block) -> dict[str, object]:
    return {"CreDtTm": block.created, "FrToDt": block.period, "TxsSummry": block.totals}


def _continuation(whole: Whole) -> Iterator[Located]:
    first = whole.block
    for name, value in _heading(first).items():
        if value is None:
            yield at(whole.pieces[0], "camt053.page.first", f"Stmt/{name}", name, say("nothing"))
    for piece in whole.pieces[1:]:
        for name, value in _heading(piece.block).items():
            if value is not None:
                yield at(piece, "camt053.page.continued", f"Stmt/{name}", say("nothing"), name)
        for name, due, found in (
            ("Id", first.number, piece.block.number),
            ("LglSeqNb", first.sequence, piece.block.sequence),
            ("Acct", f"{first.scheme} {first.account}", f"{piece.block.scheme} {piece.block.account}"),
        ):
            if due != found:
                yield at(piece, "camt053.page.continued", f"Stmt/{name}", due, found)
        if piece.block.balances != first.balances:
            yield at(piece, "camt053.page.continued", "Stmt/Bal", _balances(first), _balances(piece.block))
    for piece in whole.pieces if len(whole.pieces) > 1 else ():
        if not piece.count:
            bare = say("a part of a block with no entry in it")
            yield at(piece, "camt053.page.break", "Stmt", say("a break between two entries"), bare)


def _balances(block: Block) -> str:
    return "; ".join(f"{balance.code} {balance.signed} {balance.at}" for balance in block.balances)


def _sums(whole: Whole, blocks: list[Whole]) -> Iterator[Located]:
    piece, block, counted = whole.pieces[0], whole.block, whole.counted
    for name, path in (
        ("credits", "TtlCdtNtries/NbOfNtries"),
        ("credit_sum", "TtlCdtNtries/Sum"),
        ("debits", "TtlDbtNtries/NbOfNtries"),
        ("debit_sum", "TtlDbtNtries/Sum"),
    ):
        if block.totals and getattr(block.totals, name) != getattr(counted, name):
            yield at(
                piece, "camt053.totals", f"Stmt/TxsSummry/{path}", getattr(counted, name), getattr(block.totals, name)
            )
    opening, closing = whole.balance("OPBD"), whole.balance("CLBD")
    if opening is None or closing is None:
        return
    # An account id begins with its kind and currency, which a TKR shares with the TRFs that work through it.
    branches = [each for each in blocks if each.block.scheme == "TRF" and each.block.account[:4] == block.account[:4]]
    due = opening + whole.turnover + sum(each.turnover for each in branches if block.scheme == "TKR")
    if closing != due:
        yield at(piece, "camt053.balance.closing", "Stmt/Bal/Amt", money.spell(due), money.spell(closing))
