"""What happens to an accepted message: where it goes on to, in what form, and what ЦОСЕП then remembers."""

from dataclasses import dataclass

from conformance.model import camt087, camt091, camt092
from conformance.model.check import Arrival
from conformance.model.header import Header
from conformance.model.ruling import Ruling
from conformance.model.state import Deal
from conformance.spec.document import Document


@dataclass(frozen=True)
class Forward:
    to: str
    message: Document


def forward(ruling: Ruling, header: Header, hub: Arrival) -> Forward:
    """The accepted camt.087, camt.091 or camt.092 as it leaves ЦОСЕП under this header."""
    assert ruling.document is not None and ruling.document.message is not None
    message, request = ruling.document.copy(), ruling.request
    message.put(ruling.document.message.id_path, header.msg_id)
    if time_path := ruling.document.message.time_path:
        message.put(time_path, str(header.created))
    if isinstance(request, camt087.ModificationRequest):
        settled = camt087.original(request, hub)
        message.put(camt087.ORIGINAL_ID, (settled and settled.forwarded_id) or request.original_id)
        message.remove(camt087.ORIGINAL_TIME)
        return Forward(request.assignee, message)
    if isinstance(request, camt091.SettlementRequest):
        return Forward(hub.world.direct_participant(request.payer.agent), message)
    deal = camt092.deal_of(request, hub)
    return Forward(deal.depository if deal else "", message)


def remember(ruling: Ruling, hub: Arrival, *, accepted: bool) -> None:
    request = ruling.request
    if ruling.document and ruling.document.msg_id:
        hub.state.use_id(ruling.document.msg_id, accepted=accepted)
    if accepted and isinstance(request, camt091.SettlementRequest):
        sent_to = hub.world.direct_participant(request.payer.agent)
        hub.state.deals[request.end_to_end_id] = Deal(hub.sender or "", sent_to, request.deadline)
    if accepted and isinstance(request, camt092.StatusAdvice) and (deal := camt092.deal_of(request, hub)):
        deal.closed |= request.refuses
