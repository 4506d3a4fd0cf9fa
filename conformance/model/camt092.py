"""camt.092, a participant's refusal to pay for a deal: section 5 of the annex of checks, row by row."""

from dataclasses import dataclass

from conformance.model.check import OPEN, Arrival, Checklist, Holds, Needs, agreed, is_new, is_today_or_yesterday
from conformance.model.state import Deal
from conformance.spec.clock import Moment
from conformance.spec.codes import STATUS_REASONS
from conformance.spec.document import Document

MESSAGE_ID = "OrgnlBizReq/MsgId"
CREATED = "OrgnlBizReq/CreDtTm"
END_TO_END = "SttlmInstrSts/EndToEndId"
STATUS = "SttlmInstrSts/Sts"
REASON = "SplmtryData/Envlp/StsRsnInf/Rsn/Cd"
DETAILS = "SplmtryData/Envlp/StsRsnInf/AddtlInf"


@dataclass(frozen=True)
class StatusAdvice:
    msg_id: str
    created: Moment
    end_to_end_id: str
    refuses: bool
    reason: str
    details: str


def status_of(body: Document) -> str:
    """Whether it is the text of Sts or of a code inside it, since that form is a guess."""
    status = body.find(STATUS)
    return "" if status is None else next((str(text).strip() for text in status.itertext() if text.strip()), "")


def read(body: Document) -> StatusAdvice:
    return StatusAdvice(
        msg_id=body.msg_id,
        created=Moment(body.text(CREATED)),
        end_to_end_id=body.text(END_TO_END),
        refuses=status_of(body) == "RJCT",
        reason=body.text(REASON),
        details=body.text(DETAILS),
    )


CHECKLIST = Checklist(read)
check = CHECKLIST.check


def deal_of(advice: StatusAdvice, hub: Arrival) -> Deal | None:
    return hub.state.deals.get(advice.end_to_end_id)


def _is_in_time(deal: Deal, hub: Arrival) -> Holds:
    return agreed({hub.now < deadline for deadline in deal.deadline.readings})


@check("camt092.DU01", MESSAGE_ID, Needs.HISTORY)
def id_is_new(advice: StatusAdvice, hub: Arrival) -> Holds:
    return is_new(advice.msg_id, hub)


@check("camt092.TE03", MESSAGE_ID, Needs.SENDER | Needs.WORLD)
def sender_is_listed(advice: StatusAdvice, hub: Arrival) -> Holds:
    return hub.world.participant(hub.sender) is not None


@check("camt092.TE04", MESSAGE_ID, Needs.SENDER | Needs.WORLD)
def sender_is_direct(advice: StatusAdvice, hub: Arrival) -> Holds:
    sender = hub.world.participant(hub.sender)
    return sender is None or sender.direct


@check("camt092.DE16", END_TO_END, Needs.HISTORY)
def depository_is_listed(advice: StatusAdvice, hub: Arrival) -> Holds:
    deal = deal_of(advice, hub)
    return deal is None or hub.world.depository(deal.depository) is not None


@check("camt092.H026", MESSAGE_ID)
def id_follows_the_layout(advice: StatusAdvice, hub: Arrival) -> Holds:
    layout = hub.profile.message_id
    if hub.sender is None:
        # A file may be ЦОСЕП's answer to a camt.091, under its own id or the Depository's.
        return any(
            layout.fits(advice.msg_id, kind, None) for kind in (layout.participant, layout.hub, layout.depository)
        )
    return layout.fits(advice.msg_id, layout.participant, hub.sender)


@check("camt092.H037", CREATED, Needs.CLOCK)
def date_is_recent(advice: StatusAdvice, hub: Arrival) -> Holds:
    return is_today_or_yesterday(advice.created, hub)


@check("camt092.N008", REASON)
def reason_is_in_the_list(advice: StatusAdvice, hub: Arrival) -> Holds:
    """The annex does not say whether a reason must be given."""
    return advice.reason in STATUS_REASONS if advice.reason else OPEN


@check("camt092.TM12", REASON)
def narrative_is_explained(advice: StatusAdvice, hub: Arrival) -> Holds:
    return advice.reason != "NARR" or bool(advice.details)


@check("camt092.DE11", END_TO_END, Needs.HISTORY)
def deal_is_open(advice: StatusAdvice, hub: Arrival) -> Holds:
    deal = deal_of(advice, hub)
    return deal is None or not deal.closed


@check("camt092.DE13", END_TO_END, Needs.HISTORY)
def sender_got_the_request(advice: StatusAdvice, hub: Arrival) -> Holds:
    deal = deal_of(advice, hub)
    return deal is None or deal.sent_to == hub.sender


@check("camt092.DE12", END_TO_END, Needs.HISTORY)
def deadline_has_not_come(advice: StatusAdvice, hub: Arrival) -> Holds:
    deal = deal_of(advice, hub)
    return deal is None or _is_in_time(deal, hub)


@check("camt092.DE10", END_TO_END, Needs.HISTORY)
def deal_is_known(advice: StatusAdvice, hub: Arrival) -> Holds:
    """After its deadline a deal may have been dropped."""
    deal = deal_of(advice, hub)
    return deal is not None and (_is_in_time(deal, hub) is True or OPEN)
