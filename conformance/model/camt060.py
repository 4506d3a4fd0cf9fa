"""camt.060, a request for a duplicate: of camt.054 by a Depository, of camt.053 by a participant."""

from dataclasses import dataclass
from datetime import datetime

from conformance.model.check import (
    OPEN,
    Arrival,
    Checklist,
    Holds,
    Needs,
    agreed,
    is_kept,
    is_new,
    is_today_or_yesterday,
)
from conformance.model.notification import Notification
from conformance.model.state import Issued
from conformance.spec import clock
from conformance.spec.document import Document

MESSAGE_ID = "GrpHdr/MsgId"
NUMBER = "RptgReq/Id"
WANTED = "RptgReq/ReqdMsgNmId"
PERIOD = "RptgReq/RptgPrd"


@dataclass(frozen=True)
class ReportingRequest:
    msg_id: str
    created: clock.Moment
    number: int | None
    wanted: str
    account: str
    has_period: bool
    period_start: datetime | None


def read(body: Document) -> ReportingRequest:
    number = body.text(NUMBER)
    day, time = body.text(f"{PERIOD}/FrToDt/FrDt").strip(), body.text(f"{PERIOD}/FrToTm/FrTm").strip()
    return ReportingRequest(
        msg_id=body.msg_id,
        created=clock.Moment(body.text("GrpHdr/CreDtTm")),
        number=int(number) if number.isascii() and number.isdigit() and len(number) < 36 else None,
        wanted=body.text(WANTED)[:8],
        account=body.text("RptgReq/Acct/Id/Othr/Id"),
        has_period=body.has(PERIOD),
        period_start=clock.instant(f"{day[:10]}T{time}"),
    )


CHECKLIST = Checklist(read)
check = CHECKLIST.check


def from_depository(request: ReportingRequest, hub: Arrival) -> bool:
    """For a file, the message id tells the sender's kind."""
    if hub.sender is None:
        parts = hub.profile.message_id.read(request.msg_id)
        return parts is not None and parts.kind == hub.profile.message_id.depository
    return hub.world.depository(hub.sender) is not None


def notification_for(request: ReportingRequest, hub: Arrival) -> Notification | None:
    keys = ((hub.sender or "", year, request.number or 0) for year in (hub.state.year, hub.state.year - 1))
    return next((hub.state.notifications[key] for key in keys if key in hub.state.notifications), None)


def statement_for(request: ReportingRequest, hub: Arrival) -> Issued | None:
    """By the number, else by the start of the period. The latest wins, since numbers repeat each year."""
    for issued in reversed(hub.state.statements.get(hub.sender or "", ())):
        if issued.statement.number == request.number if request.number else issued.start == request.period_start:
            return issued
    return None


def _wants_statement(request: ReportingRequest, hub: Arrival) -> bool:
    return not from_depository(request, hub) and request.wanted == "camt.053"


@check("camt060.sender", MESSAGE_ID, Needs.SENDER | Needs.WORLD)
def sender_is_known(request: ReportingRequest, hub: Arrival) -> Holds:
    participant = hub.world.participant(hub.sender)
    return from_depository(request, hub) or (participant is not None and participant.direct)


@check("camt060.id-required", NUMBER)
def depository_gives_a_number(request: ReportingRequest, hub: Arrival) -> Holds:
    return not from_depository(request, hub) or request.number is not None


@check("camt060.only-camt054", WANTED)
def depository_asks_for_camt054(request: ReportingRequest, hub: Arrival) -> Holds:
    return not from_depository(request, hub) or request.wanted == "camt.054"


@check("camt060.no-period", PERIOD)
def depository_gives_no_period(request: ReportingRequest, hub: Arrival) -> Holds:
    return not (from_depository(request, hub) and request.has_period)


@check("camt060.number", NUMBER, Needs.HISTORY)
def notification_exists(request: ReportingRequest, hub: Arrival) -> Holds:
    return not from_depository(request, hub) or request.number is None or notification_for(request, hub) is not None


@check("camt060.statement.issued", NUMBER, Needs.HISTORY)
def statement_was_issued(request: ReportingRequest, hub: Arrival) -> Holds:
    if not _wants_statement(request, hub):
        return True
    issued = statement_for(request, hub)
    return issued is not None and (clock.kyiv_date(issued.start).year == hub.state.year or OPEN)


@check("camt060.statement.retention", NUMBER, Needs.HISTORY)
def statement_is_kept(request: ReportingRequest, hub: Arrival) -> Holds:
    """A day's last statement is made on the next day, and retention may count from either."""
    issued = statement_for(request, hub) if _wants_statement(request, hub) else None
    return issued is None or agreed({is_kept(issued.start, hub), is_kept(issued.end, hub)})


@check("camt060.open.header", MESSAGE_ID, Needs.HISTORY)
def header_is_beyond_doubt(request: ReportingRequest, hub: Arrival) -> Holds:
    layout = hub.profile.message_id
    kind = layout.depository if from_depository(request, hub) else layout.participant
    doubtless = is_new(request.msg_id, hub) is True and is_today_or_yesterday(request.created, hub) is True
    return doubtless and layout.fits(request.msg_id, kind, hub.sender)


@check("camt060.open.old-notification", NUMBER, Needs.HISTORY)
def notification_is_recent(request: ReportingRequest, hub: Arrival) -> Holds:
    found = notification_for(request, hub)
    return found is None or (clock.kyiv_date(found.at).year == hub.state.year and is_kept(found.at, hub) is True)


@check("camt060.open.other-request", WANTED, Needs.HISTORY)
def participant_asks_for_its_statement(request: ReportingRequest, hub: Arrival) -> Holds:
    own = {hub.profile.account_id(hub.sender or "", instant=instant) for instant in (False, True)}
    return from_depository(request, hub) or (request.wanted == "camt.053" and request.account in own)
