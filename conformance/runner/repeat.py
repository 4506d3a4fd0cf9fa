"""Repeating an exchange: to replay a stored failure, to tell a flaky one, and to make one smaller."""

import time
from collections.abc import Mapping
from dataclasses import replace

from conformance.cases.session import Session
from conformance.errors import TargetDeclinedError, UsageError
from conformance.gateways.errors import LateError
from conformance.protocol.exchange import Origin, Step
from conformance.protocol.wire import read_xml, with_nonces
from conformance.referees.registry import REFEREES
from conformance.referees.scorecard import Scorecard
from conformance.results.records import Failure
from conformance.spec.payment import read_payment
from conformance.spec.world import read_world
from conformance.tables import Table


def repeat(session: Session, exchange: list[Step], nonces: Mapping[str, str]) -> tuple[Scorecard, list[Step]]:
    """Send the requests again, with each nonce replaced, and judge the new replies."""
    card, steps = Scorecard(), list[Step]()
    session.spoil()
    session.origin = Origin("a repeat", session.role, exchange[-1].focus, steps, list(nonces.values()))
    for step in exchange:
        steps.append(replace(step, request=with_nonces(step.request, nonces), reply=None, at=None, blind=False))
        session.send(steps[-1], card)
        if card.diverged:
            break
    session.conclude(card)
    return card, steps


def fresh_nonces(session: Session, old: list[str]) -> dict[str, str]:
    return {nonce: str(session.new_nonce()) for nonce in old}


def _again(session: Session, failure: Failure, exchange: list[Step]) -> Failure | None:
    nonces = fresh_nonces(session, failure.nonces)
    try:
        card, steps = repeat(session, exchange, nonces)
    except (TargetDeclinedError, LateError):
        return None  # With a step left out, a later one may make no sense to the target.
    finding = card.finding_for(failure.finding.rule)
    if finding is None or (finding.category, finding.guess) != (failure.finding.category, failure.finding.guess):
        return None
    return replace(failure, finding=finding, exchange=steps, nonces=list(nonces.values()), lead=card.findings[0].rule)


def confirm(session: Session, failure: Failure, history: Failure, deadline: float) -> Failure:
    """The case on its own, else with the cases before it, cut down while time lasts. If neither fails, it is flaky."""
    shorter = len(history.exchange) > len(failure.exchange)
    found = _again(session, failure, failure.exchange) or (
        _again(session, history, history.exchange) if shorter else None
    )
    if found is None:
        return replace(history, flaky=True)
    size = max(len(found.exchange) // 2, 1)
    while size:
        place = 1
        while place < len(found.exchange) - 1 and time.monotonic() < deadline:
            end = min(place + size, len(found.exchange) - 1)
            smaller = _again(session, found, found.exchange[:place] + found.exchange[end:])
            found, place = (smaller, place) if smaller else (found, end)
        size //= 2
    return found


def check_exchange(failure: Failure, source: str) -> None:
    """A stored exchange that was edited by hand must be refused as the user's mistake, not blamed on the target."""
    if failure.role not in REFEREES or not failure.exchange:
        raise UsageError(f"{source}: failure: needs a role out of {', '.join(REFEREES)} and an exchange")
    for place, step in enumerate(failure.exchange):
        request = Table(step.request, source, strict=False, prefix=f"failure.exchange[{place}].request.")
        request.get("op", str)
        if "xml" in request.data:
            read_xml(request)
        if "world" in request.data:
            read_world(request.table("world"))
        if "payment" in request.data:
            read_payment(request.table("payment"))
