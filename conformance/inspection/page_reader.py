"""One page of a statement as typed values. It reads what it can of a page that breaks its schema."""

from decimal import Decimal

from conformance.model.header import Header
from conformance.model.statement import Balance, Block, Entry, Item, Page, Totals
from conformance.spec import money
from conformance.spec.clock import Moment
from conformance.spec.document import Document, Element, Part, line_of


class UnreadableError(Exception):
    """A number or a time that the rest depends on is missing or is not one. The schema's findings say which."""


def version_of(document: Document) -> str | None:
    """The version of the specification that the page follows, if anything in it tells."""
    if (entry := next(document.descendants("NtryDtls"), None)) is not None:
        details = Part(entry, document.namespace)
        if details.has("Btch") != details.has("TxDtls/Refs/MsgId"):
            return "2.5" if details.has("Btch") else "2.1"
    return "2.1" if document.has("Stmt/Acct/Ccy") else None


def read_query(document: Document) -> Header | None:
    query = document.part("GrpHdr/OrgnlBizQry")
    return Header(query.text("MsgId"), Moment(query.text("CreDtTm"))) if query else None


def read_page(document: Document) -> Page:
    blocks = tuple(_block(part) for part in document.parts("Stmt"))
    if not blocks:
        raise UnreadableError
    return Page(
        header=Header(document.msg_id, _moment(document, "GrpHdr/CreDtTm")),
        number=int(_number(document.text("GrpHdr/MsgPgntn/PgNb"))),
        last=document.text("GrpHdr/MsgPgntn/LastPgInd").strip() in ("true", "1"),
        query=read_query(document),
        blocks=blocks,
    )


def entry_lines(document: Document) -> list[list[int | None]]:
    return [[line_of(entry.element) for entry in block.parts("Ntry")] for block in document.parts("Stmt")]


def _block(part: Part) -> Block:
    period = part.part("FrToDt")
    summary = part.part("TxsSummry")
    balances = tuple(_balance(each) for each in part.parts("Bal"))
    if not balances:
        raise UnreadableError
    return Block(
        number=int(_number(part.text("Id"))),
        sequence=int(_number(part.text("LglSeqNb"))),
        account=part.text("Acct/Id/Othr/Id"),
        scheme=part.text("Acct/Id/Othr/SchmeNm/Prtry"),
        balances=balances,
        created=_moment(part, "CreDtTm") if part.has("CreDtTm") else None,
        period=(_moment(period, "FrDtTm"), _moment(period, "ToDtTm")) if period else None,
        totals=_totals(summary) if summary else None,
        entries=_entries(part),
        line=line_of(part.element),
    )


def _balance(part: Part) -> Balance:
    credit = part.text("CdtDbtInd") != "DBIT"
    return Balance(part.text("Tp/CdOrPrtry/Cd"), _number(part.text("Amt")), credit, _moment(part, "Dt/DtTm"))


def _totals(part: Part) -> Totals:
    return Totals(
        int(_number(part.text("TtlCdtNtries/NbOfNtries"))),
        _number(part.text("TtlCdtNtries/Sum")),
        int(_number(part.text("TtlDbtNtries/NbOfNtries"))),
        _number(part.text("TtlDbtNtries/Sum")),
    )


def _entries(block: Part) -> tuple[Entry, ...]:
    wanted = {
        f"{{{block.namespace}}}{name}": name for name in ("Amt", "CdtDbtInd", "MsgId", "PmtInfId", "EndToEndId", "UETR")
    }
    return tuple(_entry(element, wanted) for element in block.element.iterchildren(f"{{{block.namespace}}}Ntry"))


def _entry(element: Element, wanted: dict[str, str]) -> Entry:
    """One pass in the order of the document, because this runs for every transaction. An amount ends each."""
    total = None
    seen = {"CdtDbtInd": "", "PmtInfId": "", "EndToEndId": "", "UETR": ""}
    ids: dict[str, None] = {}
    items = []
    for leaf in element.iter(*wanted):
        name = wanted[leaf.tag]
        if name == "MsgId":
            ids[leaf.text or ""] = None
        elif name != "Amt":
            seen[name] = leaf.text or ""
        elif total is None:
            total = _number(leaf.text)
        else:
            items.append(Item(seen["EndToEndId"], seen["UETR"], _number(leaf.text)))
    if total is None or not items:
        raise UnreadableError
    return Entry(seen["CdtDbtInd"] != "DBIT", total, " ".join(ids), seen["PmtInfId"], tuple(items))


def _number(text: str | None) -> Decimal:
    value = money.amount(text)
    if value is None:
        raise UnreadableError
    return value


def _moment(part: Part, path: str) -> Moment:
    moment = Moment(part.text(path))
    if not moment.readings:
        raise UnreadableError
    return moment
