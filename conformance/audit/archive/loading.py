"""From files to messages, each once."""

import copy
import re
import sys
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from conformance.audit.archive.index import Index, Row
from conformance.audit.archive.messages import (
    Letter,
    Message,
    PackedEntry,
    PageFile,
    PaymentFile,
    StatusFile,
    digest_of_uetrs,
    pack,
)
from conformance.audit.archive.times import span_of
from conformance.errors import UsageError
from conformance.inspection.messages.numbering import is_a_participants
from conformance.inspection.notification_audit import END_TO_END
from conformance.inspection.outbound import namespace_findings
from conformance.inspection.page_reader import entry_lines
from conformance.inspection.reading import Item, Malformed, NamedDocument, Skipped, Unreadable, read
from conformance.inspection.recognition import NOT_JUDGED, unjudged_message, why_foreign
from conformance.inspection.sheet import page_findings, summarise
from conformance.inspection.statement_set import Expectations, StatementSet
from conformance.language.phrases import Phrase, say
from conformance.payments.reading import (
    STATUS,
    NoAmountError,
    NoPaymentError,
    payment_name,
    read_payment_message,
    read_status,
)
from conformance.spec.document import Document, as_document
from conformance.spec.messages import BY_ROOT
from conformance.spec.profile import Profile

Progress = Callable[[int, int], None]

_NAMES = {root: message.name for root, message in BY_ROOT.items()} | NOT_JUDGED
_BODY = re.compile(rf"<(?:[\w.-]+:)?({'|'.join(_NAMES)})[\s/>]")
_FIRST_ID = re.compile(r"Id>([0-9]{32})<")
_BIC = re.compile("[A-Z0-9]{4}[A-Z]{2}[A-Z0-9]{2}")
_SEP_ID = re.compile("[0-9]{32}")


@dataclass
class Traffic:
    """`broken` are the files that are not XML, each with the name and id that its first bytes show.

    `unread` could not be had at all. `not_judged` has the reason for each other file that nothing is said of.
    `absent` are the files that the index lists and the paths do not hold.
    """

    letters: list[Letter] = field(default_factory=list)
    payments: list[PaymentFile] = field(default_factory=list)
    statuses: list[StatusFile] = field(default_factory=list)
    pages: list[PageFile] = field(default_factory=list)
    broken: list[Message] = field(default_factory=list)
    unread: dict[str, Phrase] = field(default_factory=dict)
    not_judged: dict[str, Phrase] = field(default_factory=dict)
    absent: list[str] = field(default_factory=list)
    has_unread_payments: bool = False

    def messages(self) -> list[Message]:
        return [*self.letters, *self.payments, *self.statuses, *self.pages]


def load(paths: Iterable[Path], index: Index, profile: Profile, progress: Progress | None = None) -> Traffic:
    loader = _Loader(index, profile)
    # Unlike a loop, `map` lets go of each tree before the next is read.
    if not sum(map(loader.add, read(paths, progress))):
        raise UsageError(
            "no file to audit: in a folder only XML messages, ZIP and gzip are read. Name other files one by one"
        )
    index.check_used()
    loader.traffic.absent = index.absent()
    return loader.traffic


class _Loader:
    def __init__(self, index: Index, profile: Profile) -> None:
        self.traffic = Traffic()
        self._index, self._profile = index, profile
        self._statements = StatementSet(profile, Expectations())
        self._seen: dict[Hashable, Message] = {}
        self._packs: dict[bytes, bytes] = {}

    def add(self, item: Item) -> bool:
        """Whether the item is, or may be, a message."""
        row = self._index.row(item.name)
        match item:
            case Skipped():
                return False
            case Unreadable() | Malformed(start=None):
                self.traffic.unread[item.name] = item.reason
            case Malformed():
                self._add_broken(item, row)
            case NamedDocument():
                self._add_document(item, row)
        return True

    def _add_broken(self, item: Malformed, row: Row) -> None:
        body, msg_id = (pattern.search(item.start or "") for pattern in (_BODY, _FIRST_ID))
        name = _NAMES[body[1]] if body else ""
        self.traffic.broken.append(
            Message(file=item.name, name=name, msg_id=msg_id[1] if msg_id else "", row=row, flaw=item)
        )

    def _add_document(self, item: NamedDocument, row: Row) -> None:
        document, traffic = item.document, self.traffic
        name = payment_name(document) or document.name or unjudged_message(document)
        shared: dict[str, Any] = {
            "file": item.name,
            "name": name,
            "namespace": sys.intern(document.namespace),
            "row": row,
            "flaw": item.trailer,
            "is_wrapped": item.wrapping is not None,
        }
        if name == STATUS:
            report = read_status(document)
            status = StatusFile(**shared, msg_id=report.msg_id, created=span_of(report.created.text), report=report)
            self._keep(status, report, traffic.statuses)
        elif payment_name(document):
            self._add_payment(document, shared)
        elif reason := self._why_not_judged(document, name):
            traffic.not_judged[item.name] = reason
        elif name == "camt.053":
            self._add_page(document, item.size, shared)
        else:
            time = document.text(document.message.time_path or "") if document.message else ""
            msg_id = document.msg_id or document.text("Assgnmt/Id")
            letter = Letter(**shared, msg_id=msg_id, created=span_of(time), document=document)
            self._keep(letter, _content(document), traffic.letters)

    def _why_not_judged(self, document: Document, name: str | None) -> Phrase | None:
        if name == "camt.026":
            return None
        if not document.name and name:
            return say("the suite has no rules for {message}", message=name)
        if name == "camt.054" and (is_a_participants(document) or _is_about_no_deal(document)):
            return say("the texts do not give a participant's camt.054")
        may_be_foreign = not name or (name in ("camt.053", "camt.054") and not _SEP_ID.fullmatch(document.msg_id))
        why = why_foreign(document, self._profile) if may_be_foreign else None
        return say("not a SEP message: {why}", why=why) if why else None

    def _add_payment(self, document: Document, shared: dict[str, Any]) -> None:
        try:
            message = read_payment_message(document, self._profile)
        except NoAmountError as error:
            self.traffic.not_judged[shared["file"]] = say("a payment with no number in {path}", path=str(error))
            return
        except NoPaymentError as error:
            self.traffic.not_judged[shared["file"]] = say("a payment with no {path}", path=str(error))
            self.traffic.has_unread_payments = True
            return
        payment, packed = message.payment, self._shared(pack(message.payment.transactions))
        file = PaymentFile(
            **shared,
            msg_id=payment.msg_id,
            created=span_of(message.created.text),
            instructing=sys.intern(payment.sender),
            instructed=sys.intern(payment.receiver),
            transactions=packed,
            accepted=packed,
            uetrs_digest=digest_of_uetrs(payment.transactions),
            instant=payment.instant,
            dvp=payment.dvp,
            to_instant=payment.to_instant,
            day=message.day,
            agent=sys.intern(message.agent),
        )
        self._keep(file, (packed, payment.sender, payment.receiver), self.traffic.payments)

    def _add_page(self, document: Document, size: int, shared: dict[str, Any]) -> None:
        version, findings, page = self._statements.examine(document)
        findings += namespace_findings(document, self._profile, "camt053.namespace")
        sheet, entries = None, []
        if page:
            findings += page_findings(page, document, version)
            sheet = summarise(page, shared["file"], size, version)
            entries = [
                [
                    PackedEntry(
                        each.msg_id,
                        each.credit,
                        each.amount,
                        sys.intern(each.message),
                        self._shared(pack(each.items)),
                        line,
                    )
                    for each, line in zip(block.entries, lines, strict=True)
                ]
                for block, lines in zip(page.blocks, entry_lines(document), strict=True)
            ]
        file = PageFile(
            **shared,
            msg_id=document.msg_id,
            created=span_of(document.text("GrpHdr/CreDtTm")),
            sheet=sheet,
            version=version,
            entries=entries,
            findings=findings,
            heading=_heading(document) if page and page.query else None,
        )
        content = (sheet.page, *(replace(piece, source="") for piece in sheet.pieces)) if sheet else _content(document)
        self._keep(file, (content, len(findings)), self.traffic.pages)

    def _shared(self, packed: bytes) -> bytes:
        """A payment, its forward and its entries hold the same transactions, which are kept once."""
        return self._packs.setdefault(packed, packed)

    def _keep(self, message: Message, content: Hashable, kept: list[Any]) -> None:
        """The same content is another message only where the index gives it another sender or addressee."""
        key: Hashable = (message.name, message.msg_id, content)
        first = self._seen.setdefault(key, message)
        if any(one and other and one != other for one, other in zip(first.row[1:], message.row[1:], strict=True)):
            first = self._seen.setdefault((key, *message.row[1:]), message)
        if first is message:
            kept.append(message)
            return
        first.copies += (message.file,)
        times = [row.time for row in (first.row, message.row) if row.time]
        first.row = Row(
            min(times, default=None), first.row.sender or message.row.sender, first.row.to or message.row.to
        )


def _is_about_no_deal(notification: Document) -> bool:
    """A deal's id holds a BIC. A bank may get a camt.054 for every payment, and those must not fill the memory."""
    reference = notification.text(END_TO_END)
    return bool(reference) and not _BIC.search(reference)


def _content(document: Document) -> int:
    """Alike for two copies of a message that differ in encoding, prefixes or indentation."""
    return hash(
        tuple(
            (
                each.tag,
                len(each),
                _beside_tags(each.text) if len(each) else each.text,
                _beside_tags(each.tail),
                *sorted(each.items()),
            )
            for each in document.root.iter()
        )
    )


def _beside_tags(text: str | None) -> str:
    return (text or "").strip(" \t\r\n")


def _heading(page: Document) -> Document:
    root = page.root.makeelement(page.root.tag)
    root.append(root.makeelement(page.element.tag))
    root[0].extend(copy.deepcopy(part.element) for part in page.parts("GrpHdr"))
    return as_document(root)
