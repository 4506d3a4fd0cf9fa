"""ЦОСЕП's answers to the messages that a participant or a Depository has written."""

from conformance.cases.case import Case, DivergedError
from conformance.cases.parties import UnreachableError
from conformance.errors import TargetDeclinedError
from conformance.model import answers
from conformance.model.header import Header
from conformance.protocol.wire import Json, read_sent, write_xml
from conformance.referees.outputs import Outputs
from conformance.referees.referee import PLACE
from conformance.scenarios.builders.hub_messages import hub_id
from conformance.spec import clock
from conformance.spec.document import Document
from conformance.tables import Table


def rejection_of(case: Case, request: Document, sender: str, rule: str) -> bytes:
    header = Header(hub_id(case), clock.Moment.of(case.now))
    return answers.rejection(request, sender, answers.reason_for(rule, case.profile), header, case.profile)


def sent_by_the_target(reply: Json, message: str) -> Document:
    """The referee has found it sound, or has stopped the case."""
    for output in Outputs(read_sent(Table(reply, "the reply", strict=False))).named(message):
        return output.document
    raise DivergedError


def answer(case: Case, xml: bytes) -> None:
    """An answer to the target's own message. An adapter need not take those, so one that will not is not at fault."""
    request = {"op": "deliver", "sender": case.profile.message_id.hub_code, "xml": write_xml(xml), PLACE: 0}
    try:
        case.send(request)
    except TargetDeclinedError:
        if case.can("is_rejected"):
            raise
        raise UnreachableError(case.session.why_not("is_rejected")) from None


def need_answers(case: Case, message: str) -> None:
    if not (case.can("deliver") and message in case.session.hello.messages):
        case.need("deliver", "is_rejected")


def ask_fates(case: Case, *subjects: str) -> None:
    for subject in subjects:
        case.send({"op": "is_rejected", "subject": subject})
