"""A bank's camt.026 and camt.029 on their way through ЦОСЕП. No text at hand gives their checks, so there are none."""

from conformance.language.phrases import Phrase, say
from conformance.model import camt087
from conformance.model.hub import ReferenceHub
from conformance.model.state import HubState, Settled
from conformance.protocol.replies import Sent
from conformance.spec.document import Document


def settled_with(uetr: str, state: HubState) -> Settled | None:
    """The payment that first held the transaction."""
    own = (each for each in reversed(state.payments.values()) if each.payment.message != "pacs.004")
    return next((each for each in own if any(one.uetr == uetr for one in each.payment.transactions)), None)


def pass_on(message: Document, sender: str, hub: ReferenceHub) -> Sent | Phrase:
    """It gets a new header, and names the payment as its addressee knows it. A phrase says why it cannot go on."""
    if message.text(camt087.ASSIGNER) != sender:
        return say("its assigner is not its sender, {code}", code=sender)
    uetr = next((each.text or "" for each in message.descendants("OrgnlUETR")), "")
    settled, to = settled_with(uetr, hub.state), message.text(camt087.ASSIGNEE)
    if settled and to == hub.profile.message_id.hub_code:
        to = settled.payment.sender
    if hub.state.world.participant(to) is None:
        return say("its assignee is not a participant")
    onward, header = message.copy(), hub.new_header()
    for path, text in (("Assgnmt/Id", header.msg_id), ("Assgnmt/CreDtTm", str(header.created)), (camt087.ASSIGNEE, to)):
        onward.put(path, text)
    for original in onward.descendants("OrgnlMsgId") if settled else ():
        if settled and original.text in (settled.payment.msg_id, settled.forwarded_id):
            original.text = settled.payment.msg_id if to == settled.payment.sender else settled.forwarded_id
    return Sent(hub.state.world.direct_participant(to), onward.to_bytes())
