"""What the text of camt.087 asks of its sender, although ЦОСЕП does not check it."""

from conformance.language.phrases import quoted, say, verbatim
from conformance.model import camt087
from conformance.model.state import Settled
from conformance.referees.receiving_hub import ReceivingHub
from conformance.referees.scorecard import Scorecard
from conformance.spec import clock
from conformance.spec.document import Document
from conformance.spec.finding import Finding

CREATOR = "Case/Cretr/Agt/FinInstnId/ClrSysMmbId"


def judge_dates(made: Document, settled: Settled, card: Scorecard) -> None:
    """ЦОСЕП checks neither, but section 3.4 tells the sender to take both from the payment."""
    rule, day = "camt087.participant.send.dates", clock.kyiv_date(settled.at)
    card.cover(rule)
    if made.text(camt087.SETTLEMENT_DATE).strip()[:10] != str(day):
        card.add([Finding(rule, verbatim(day), made.shown(camt087.SETTLEMENT_DATE), path=camt087.SETTLEMENT_DATE)])
    # The protocol does not say when the payment was written, and ЦОСЕП takes one of the day before.
    written = clock.Moment(made.text(camt087.ORIGINAL_TIME))
    if written.readings and not written.within(clock.at_hour(day - clock.DAY), settled.at + clock.HOUR):
        due = say("the time of the payment, {time}", time=clock.spell(settled.at.replace(microsecond=0)))
        card.add([Finding(rule, due, made.shown(camt087.ORIGINAL_TIME), path=camt087.ORIGINAL_TIME)])


def judge_creator(made: Document, hub: ReceivingHub, card: Scorecard) -> None:
    """The suite names no payer, so any party or non-bank provider may be it."""
    rule, creator = "camt087.participant.case.creator", made.text(f"{CREATOR}/MmbId")
    card.cover(rule)
    if made.text(f"{CREATOR}/ClrSysId/Prtry") == "SEP" and hub.state.world.direct_participant(creator) != hub.code:
        due = say("the payer, or its agent {code}", code=hub.code)
        card.add([Finding(rule, due, quoted(creator), path=f"{CREATOR}/MmbId")])
