"""What a run over a gateway does besides its cases: before them, and after."""

import time
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from conformance.adapters.clients.target import Target
from conformance.cases.case import Case
from conformance.cases.gateway_session import GatewaySession
from conformance.cases.parties import UnreachableError
from conformance.cases.session import Session
from conformance.gateways.gateway import Gateway
from conformance.gateways.replies import payment_advice
from conformance.language.phrases import Phrase, say
from conformance.referees.referee import is_a_turning_down
from conformance.runner.crowd import Crowd, Play
from conformance.scenarios.participant.camt087 import CREDITOR, INTERMEDIARY, plain, received
from conformance.spec import guesses
from conformance.spec.rules import is_confirmed

_ACCEPT = "camt087.participant.accept"
_MOST_LINGERING = 4


def try_payments(session: Session, crowd: Crowd) -> None:
    """A bank says nothing of a payment that it could not read. It shows only when a request about that is rejected."""
    if not isinstance(session, GatewaySession) or session.gateway.has_tried_payments:
        return
    gateway, rejected = session.gateway, list[str]()
    gateway.has_tried_payments = True

    def note_rejection(play: Play) -> None:
        rejected.extend([play.name] if play.case and any(map(is_a_turning_down, play.case.card.findings)) else [])

    def note_passing_on(play: Play) -> None:
        if isinstance(play.error, UnreachableError) and play.case and play.case.steps:
            session.lacks["pass_on"] = play.error.reason
            session.hello = replace(
                session.hello, operations=[each for each in session.hello.operations if each != "pass_on"]
            )

    def about(message: str) -> Play:
        return Play(message, _ACCEPT, partial(_a_plain_request, message), session, note_rejection)

    kinds = () if is_confirmed(guesses.PAYMENT, _ACCEPT, session.profile) else ("pacs.008", "pacs.009")
    passing_on = Play("a payment to pass on", _ACCEPT, partial(received, place=INTERMEDIARY), session, note_passing_on)
    crowd.play([*map(about, kinds), passing_on])
    again, rejected[:] = list(rejected), []
    crowd.play(replace(about(message), patient=True) for message in again)
    for message in rejected:
        what = say(
            "a plain camt.087 about a {message} is rejected, so the payment may not have been read", message=message
        )
        gateway.doubted[message] = say("{what}. {advice}", what=what, advice=payment_advice())


def _a_plain_request(message: str, case: Case) -> None:
    plain(case, CREDITOR, message).send(case)


def linger(target: Target) -> None:
    """An answer that comes after its time still takes back what its silence seemed to show."""
    if isinstance(gateway := target.connection, Gateway):
        traffic = gateway.traffic
        while not traffic.stopped:
            wait = min(max(traffic.seconds, traffic.counts.slowest), _MOST_LINGERING * traffic.seconds)
            if time.monotonic() >= traffic.last_silence + wait:
                return
            time.sleep(0.05)


def unseen_outputs(target: Target, rules: Iterable[str]) -> dict[str, Phrase]:
    """Bytes that are not XML and name no case may be the system's, or someone else's."""
    if not (isinstance(gateway := target.connection, Gateway) and gateway.traffic.counts.has_unreadable):
        return {}
    reason = say("a message came that is not XML and names no case, so nobody can say whose it is")
    return {rule: reason for rule in rules if rule.endswith(".output")}


def gateway_notes(target: Target) -> list[Phrase]:
    if not isinstance(gateway := target.connection, Gateway):
        return []
    counts = gateway.traffic.counts
    notes = [
        say(
            "Messages sent: {sent}, and {pings} more to see that the system listens. The slowest answer took "
            "{slowest:.1f} s, and reply_seconds is {limit:g}. The traffic is kept in {folder}",
            sent=counts.sent - counts.pings,
            pings=counts.pings,
            slowest=counts.slowest,
            limit=gateway.file.reply_seconds,
            folder=gateway.record.folder,
        )
    ]
    is_queued = counts.slowest > gateway.file.reply_seconds and not counts.late
    optional = (
        (is_queued, say("No answer was late, since time behind the suite's own earlier messages is not counted")),
        (counts.late, say("Answers that came late: {count}. Their rules have no verdict", count=counts.late)),
        (counts.doubled, say("Messages that came again, and were read once: {count}", count=counts.doubled)),
        (
            counts.others,
            say("Messages that are not of this run, and were left alone: {count}", count=len(counts.others)),
        ),
    )
    return notes + [note for count, note in optional if count]
