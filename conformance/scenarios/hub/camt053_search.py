"""Generated days of payments."""

from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

from hypothesis import strategies as st

from conformance.cases.case import Case
from conformance.cases.machine import pick, picks
from conformance.cases.probe import Search
from conformance.scenarios.builders.payments import give_back
from conformance.scenarios.hub import camt053
from conformance.scenarios.hub.camt053 import close_period, period_end, send, start_statements
from conformance.spec.payment import Payment
from conformance.spec.profile import Profile
from generators.edges.amounts import KOPECK, amounts
from generators.edges.sizes import sizes
from generators.edges.texts import ids
from generators.edges.times import starts

_STARTS = ("2025-03-04T06:00:00", "2025-01-01T00:00:00", "2025-06-30T17:20:00", "2025-12-31T15:00:00")
_LONGEST = 16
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
    "restart",
)


@dataclass(frozen=True)
class Event:
    kind: str
    parties: tuple[int, int]
    amounts: list[Decimal]
    end_to_end_id: str
    repeats: int


@dataclass(frozen=True)
class Day:
    start: str
    hours: int
    page_bytes: int
    events: list[Event]


def days(profile: Profile | None = None) -> st.SearchStrategy[Day]:
    signed = st.tuples(amounts, st.sampled_from((1, 1, 1, -1))).map(lambda pair: pair[0] * pair[1])
    event = st.builds(
        Event, st.sampled_from(_EVENTS), st.tuples(picks, picks), st.lists(signed, min_size=1, max_size=3), ids, sizes
    )
    pages = st.just(1_000_000) | st.integers(4500, 9000)
    events = st.integers(1, 40).flatmap(lambda count: st.lists(event, min_size=count, max_size=count))
    return st.builds(Day, st.sampled_from(_STARTS) | starts, st.sampled_from((6, 24, 12, 8, 4, 2)), pages, events)


def live_through(case: Case, day: Day) -> None:
    start_statements(case, day.start, statement_hours=day.hours, page_bytes=day.page_bytes)
    returnable: list[Payment] = []
    for event in day.events:
        if event.kind == "wait":
            case.advance(case.now + timedelta(minutes=1 + 20 * event.parties[0]))
        elif event.kind == "boundary":
            case.advance(
                max(case.now, period_end(case) - timedelta(milliseconds=(0, 1000, 1, 500)[event.parties[0] % 4]))
            )
        elif event.kind == "restart":
            if case.can("restart"):
                case.restart()
        elif event.kind == "duplicate":
            _ask_again(case, event)
        elif event.kind == "pacs.004":
            if returnable and case.now - case.model.payments[returnable[-1].msg_id].at < timedelta(days=1):
                give_back(case, returnable.pop())
        elif (payment := _pay(case, event)) and event.kind == "pacs.008" and payment.accepted:
            returnable.append(payment)
    close_period(case)


def _ask_again(case: Case, event: Event) -> None:
    code = pick(sorted(case.model.statements), event.parties[0])
    if code and case.may_send("camt.060"):
        camt053.asking_again(case, code, event.parties[1]).send(case, focus="camt053.duplicate.sent")


def _pay(case: Case, event: Event) -> Payment | None:
    is_instant = event.kind in ("instant", "camt.050")
    if is_instant and not camt053.has_instant_accounts(case):
        return None
    members = [each for each in case.world.participants if each.direct and (each.instant or not is_instant)]
    if event.kind == "camt.050":
        owner = [each.id for each in members if not each.head][event.parties[0] % 2]
        return send(case, owner, owner, event.amounts[:1], "camt.050", to_instant=bool(event.parties[1] % 2))
    sender = members.pop(event.parties[0] % len(members)).id
    receiver = members[event.parties[1] % len(members)].id
    if is_instant:
        return send(case, sender, receiver, event.amounts[:1], instant=True)
    # Only the first few may be large, so that the day's sums keep to 18 digits.
    every = [*event.amounts, *[KOPECK] * (min(event.repeats, _LONGEST, case.size) - 1)]
    return send(case, sender, receiver, every, event.kind, [case.text(event.end_to_end_id, daring=False)])


PROBES = [
    Search(
        id="camt053/days",
        focus="camt053.entries",
        messages=("camt.053",),
        also=camt053.SCHEDULED + camt053.DUPLICATE,
        strategy=days,
        play=live_through,
        share=0.15,
    )
]
