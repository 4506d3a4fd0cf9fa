"""The recorded messages, grouped by what they are about: a payment, a case, a deal or a statement."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime

from conformance.gateways.content import Content
from conformance.language.phrases import Phrase, say
from conformance.model import camt091, camt092
from conformance.spec.document import Document
from conformance.spec.payment import MESSAGES

_OF_A_DEAL = {
    "camt.091": camt091.END_TO_END,
    "camt.092": camt092.END_TO_END,
    "camt.054": "Ntfctn/Ntry/NtryDtls/TxDtls/Refs/EndToEndId",
}


@dataclass(eq=False)
class Topic:
    """A case is `about` a payment."""

    kind: Phrase
    name: str
    about: "Topic | None" = None
    entries: list["Entry"] = field(default_factory=list)


@dataclass(eq=False)
class Entry:
    """One recorded message. `note` is what became of it, if that is not the usual."""

    file: str
    kind: str
    sender: str
    to: str
    at: datetime
    topic: Topic
    note: Phrase | None = None
    is_waiting: bool = False


class Topics:
    """`of` gives each party's topics, the one with the latest message last."""

    def __init__(self) -> None:
        self.entries: dict[str, Entry] = {}
        self.of: defaultdict[str, dict[Topic, None]] = defaultdict(dict)
        self._by_key: dict[tuple[str, str], Topic] = {}

    def topic_of(self, content: Content, to: str, cause: Topic | None) -> Topic:
        """An answer is about what its `cause` is about."""
        document = content.document
        if cause and content.kind != "camt.054":
            return cause
        if document is None:
            return Topic(say("Not XML"), "")
        if document.name in _OF_A_DEAL:
            return self._known("deal", document.text(_OF_A_DEAL[document.name]), say("Deal"))
        if case := document.text("Case/Id") or document.text("RslvdCase/Id"):
            uetr = next((each.text or "" for each in document.descendants("OrgnlUETR")), "")
            topic = self._known(uetr, case, say("Case of inquiry"))
            topic.about = self._by_key.get(("uetr", uetr))
            return topic
        if document.name == "camt.053":
            return self._known(f"{to} {document.text('Stmt/Bal/Dt/DtTm')}", document.text("Stmt/Id"), say("Statement"))
        if content.kind in MESSAGES:
            return self._of_a_payment(document)
        kind = say("Request for a duplicate") if document.name == "camt.060" else say("Other message")
        return Topic(kind, document.text("RptgReq/Id")[:40])

    def add(self, entry: Entry) -> None:
        self.entries[entry.file] = entry
        entry.topic.entries.append(entry)
        for code in (entry.sender, entry.to):
            self.of[code].pop(entry.topic, None)
            self.of[code][entry.topic] = None

    def _of_a_payment(self, document: Document) -> Topic:
        """A return goes with its payment, and a payment for a deal with that deal."""
        name = next((each.text or "" for each in document.descendants("EndToEndId")), "")
        returned = (self._by_key.get(("uetr", each.text or "")) for each in document.descendants("OrgnlUETR"))
        topic = (
            self._by_key.get(("deal", name)) or next(filter(None, returned), None) or Topic(say("Payment"), name[:40])
        )
        self._by_key |= {("uetr", each.text or ""): topic for each in document.descendants("UETR")}
        return topic

    def _known(self, scope: str, name: str, kind: Phrase) -> Topic:
        return self._by_key.setdefault((scope, name), Topic(kind, name[:40]))
