"""How far a conversation reaches, in the dimensions that every role has."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

from conformance.model import camt091
from conformance.model.state import HubState
from conformance.model.statement import Page
from conformance.protocol.exchange import Step
from conformance.referees.scorecard import Scorecard
from conformance.spec.document import Document


class Gauge:
    def __init__(self) -> None:
        self._began: datetime | None = None
        self._restarts = 0

    def measure(self, step: Step, state: HubState, card: Scorecard) -> None:
        request = step.request
        if request["op"] == "reset":
            self._began, self._restarts = state.now, 0
        elif request["op"] == "advance" and self._began:
            card.measure(days=(state.now - self._began).days)
        elif request["op"] == "restart":
            self._restarts += 1
            card.measure(restarts=self._restarts)
        elif transactions := request.get("payment", {}).get("transactions"):
            card.measure(transactions=len(transactions))
            for each in transactions:
                measure_transaction(each["end_to_end_id"], Decimal(each["amount"]), card)
        elif deal := request.get("deal"):
            card.measure(securities=len(deal["securities"]))
            measure_transaction(deal["end_to_end_id"], Decimal(deal["amount"]), card)
        card.measure(ids=len(state.ids))


def measure_transaction(end_to_end_id: str, amount: Decimal, card: Scorecard) -> None:
    card.measure(id_bytes=len(end_to_end_id.encode()), kopecks=int(amount * 100))


def measure_request(document: Document, card: Scorecard) -> None:
    if document.name == "camt.091":
        card.measure(securities=len(document.parts(camt091.SECURITIES)))
    elif (structured := document.find("Mod/RmtInf/Strd")) is not None:
        card.measure(repeats=max(len(element) for element in structured.iter()))


def measure_statement(pages: Sequence[Page], card: Scorecard) -> None:
    entries: Counter[int] = Counter()
    for block in (block for page in pages for block in page.blocks):
        entries[block.sequence] += len(block.entries)
        for entry in block.entries:
            card.measure(transactions=len(entry.items))
            measure_transaction(entry.items[0].end_to_end_id, entry.amount, card)
    card.measure(pages=len(pages), blocks=len(entries), entries=max(entries.values()))
    card.measure(duplicate_pages=len(pages) if pages[0].query else 0)
