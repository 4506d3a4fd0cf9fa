"""Generated days of payments."""

from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

from hypothesis import strategies as st

from conformance.spec.payment import Payment
from conformance.spec.profile import Profile
from conformance.suite.hub import statements
from conformance.suite.hub.payments import give_back
from conformance.suite.hub.statements import close_period, open_books, period_end, send
from conformance.suite.machine import pick, picks
from conformance.suite.probe import Search
from conformance.suite.stage import Stage
from generators.strategies import payable_amounts

_STARTS = ("2025-03-04T06:00:00", "2025-01-01T00:00:00", "2025-06-30T17:20:00", "2025-12-31T15:00:00")
_EVENTS = (
    "pacs.008",
    "pacs.008",
    "pacs.009",
    "pacs.010",
    "pacs.004",
    "instant",
    "camt.050",
    "wait",
    "boundary",
    "duplicate",
)


@dataclass(frozen=True)
class Event:
    kind: str
    parties: tuple[int, int]
    amounts: list[Decimal]


@dataclass(frozen=True)
class Day:
    start: str
    hours: int
    page_bytes: int
    events: list[Event]


def days(profile: Profile | None = None) -> st.SearchStrategy[Day]:
    signed = st.tuples(payable_amounts, st.sampled_from((1, 1, 1, -1))).map(lambda pair: pair[0] * pair[1])
    event = st.builds(
        Event, st.sampled_from(_EVENTS), st.tuples(picks, picks), st.lists(signed, min_size=1, max_size=3)
    )
    pages = st.just(1_000_000) | st.integers(4500, 9000)
    events = st.integers(1, 40).flatmap(lambda count: st.lists(event, min_size=count, max_size=count))
    return st.builds(Day, st.sampled_from(_STARTS), st.sampled_from((6, 24, 12, 8, 4, 2)), pages, events)


def live_through(stage: Stage, day: Day) -> None:
    open_books(stage, day.start, statement_hours=day.hours, page_bytes=day.page_bytes)
    returnable: list[Payment] = []
    for event in day.events:
        if event.kind == "wait":
            stage.advance(stage.now + timedelta(minutes=1 + 20 * event.parties[0]))
        elif event.kind == "boundary":
            stage.advance(max(stage.now, period_end(stage) - timedelta(seconds=event.parties[0] % 2)))
        elif event.kind == "duplicate":
            _ask_again(stage, event)
        elif event.kind == "pacs.004":
            if returnable and stage.now - stage.model.payments[returnable[-1].msg_id].at < timedelta(days=1):
                give_back(stage, returnable.pop())
        elif (payment := _pay(stage, event)) and event.kind == "pacs.008" and payment.accepted:
            returnable.append(payment)
    close_period(stage)


def _ask_again(stage: Stage, event: Event) -> None:
    code = pick(sorted(stage.model.statements), event.parties[0])
    if code and "camt.060" in stage.session.hello.messages:
        statements.asking_again(stage, code, event.parties[1]).post(stage, focus="camt053.duplicate.sent")


def _pay(stage: Stage, event: Event) -> Payment | None:
    is_instant = event.kind in ("instant", "camt.050")
    if is_instant and not statements.has_instant_accounts(stage):
        return None
    members = [each for each in stage.world.participants if each.direct and (each.instant or not is_instant)]
    if event.kind == "camt.050":
        owner = [each.id for each in members if not each.head][event.parties[0] % 2]
        return send(stage, owner, owner, event.amounts[:1], "camt.050", to_instant=bool(event.parties[1] % 2))
    sender = members.pop(event.parties[0] % len(members)).id
    receiver = members[event.parties[1] % len(members)].id
    if is_instant:
        return send(stage, sender, receiver, event.amounts[:1], instant=True)
    return send(stage, sender, receiver, event.amounts, event.kind)


PROBES = [
    Search(
        id="camt053/days",
        focus="camt053.entries",
        messages=("camt.053",),
        also=statements.SCHEDULED + statements.DUPLICATE,
        strategy=days,
        play=live_through,
        share=0.15,
    )
]
