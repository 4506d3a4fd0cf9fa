"""Ids, dates and changes of the directory that the cases of several messages share."""

from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta

from conformance.cases import worlds
from conformance.cases.case import Case
from conformance.cases.parties import UnreachableError
from conformance.language.phrases import say
from conformance.spec import clock
from conformance.spec.world import World
from generators.edges import times
from generators.identifiers import other_digit

ID_FAULTS = ("another kind", "month 13", "30 February", "31 digits", "33 digits", "a letter", "the hub's")
MEANWHILE = ("after another message", "after an update", "the next day", "after a restart")

BETWEEN = (*times.TURNS, "a restart")
# Each is the hub's time, or nothing for whatever it is, and the message's date and time of day.
DATES = (
    ("", 0, "00:00:00"),
    ("", 0, "23:59:59"),
    ("", -1, "00:00:00"),
    ("", -1, "23:59:59"),
    ("", -2, "23:59:59"),
    ("", 1, "00:00:00"),
    ("", -365, "12:00:00"),
    ("2026-01-01T00:00:01", -1, "00:00:00"),
    ("2026-01-01T00:00:01", 0, "00:00:00"),
    ("2026-01-01T00:00:01", -2, "23:59:59"),
    ("2025-07-15T23:59:59", 1, "00:00:00"),
    ("2025-07-15T23:59:59", -1, "00:00:00"),
)


def wrong_id(case: Case, code: str, kind: str, fault: str) -> str:
    layout = case.profile.message_id
    right = case.message_id(code, kind)
    year = clock.kyiv_date(case.now).year
    part = {"another kind": "{kind}", "month 13": "{date}", "30 February": "{date}"}.get(fault)
    if part and part not in layout.layout:
        raise UnreachableError(say("the layout of message ids has no {part}", part=part))
    other_kind = (
        next(each for each in "987" if each not in (layout.participant, layout.hub, layout.depository, kind))
        if fault == "another kind"
        else kind
    )
    return {
        "another kind": case.message_id(code, other_kind),
        "the hub's": case.message_id(layout.hub_code, layout.hub),
        "month 13": case.message_id(code, kind, f"{year}1301"),
        "30 February": case.message_id(code, kind, f"{year}0230"),
        "31 digits": right[:-12] + right[-11:],
        "33 digits": right + "0",
        "a letter": right[:-12] + "A" + right[-11:],
    }[fault]


def as_from(case: Case, msg_id: str, code: str) -> str:
    """The same id, but for the sender's code."""
    layout = case.profile.message_id
    marked = layout.make(layout.participant, "ABCDEF", clock.kyiv_date(case.now), 0)
    place = marked.index("ABCDEF")
    return msg_id[:place] + code + msg_id[place + 6 :]


def with_other_digit(msg_id: str, place: int) -> str:
    return msg_id[:place] + other_digit(msg_id[place], 5) + msg_id[place:][1:]


def old_id(case: Case, code: str, kind: str) -> str:
    return case.message_id(code, kind, str(clock.kyiv_date(case.now) - timedelta(days=40)))


def meanwhile(case: Case, what: str, send_another: Callable[[], object]) -> None:
    """One of `MEANWHILE`, none of which lets a hub forget an id."""
    if what == "after another message":
        send_another()
    elif what == "after an update":
        case.update(case.world)
    elif what == "after a restart":
        case.restart()
    elif what == "the next day":
        case.advance(case.now + clock.DAY)


def begin_before(case: Case, what: str) -> None:
    """Get ready for one of `BETWEEN`, in a world that keeps payments for long enough."""
    if what in times.TURNS:
        case.prefer(replace(worlds.ORDINARY, retention_days=30))
        set_clock(case, times.TURNS[what][0])
    else:
        case.need("restart")


def live_through(case: Case, what: str) -> None:
    if what in times.TURNS:
        case.advance(case.now + clock.DAY * times.TURNS[what][1])
    else:
        case.restart()


def set_clock(case: Case, now: str) -> None:
    if now:
        case.start_at(worlds.kyiv(now))


def dated(case: Case, days: int, time_of_day: str) -> str:
    return clock.spell(worlds.kyiv(f"{clock.kyiv_date(case.now) + timedelta(days=days)}T{time_of_day}"))


def without(world: World, code: str) -> World:
    """The world after a participant with its branches, or a Depository, has left."""
    participants = tuple(each for each in world.participants if code not in (each.id, each.head))
    return replace(
        world, participants=participants, depositories=tuple(each for each in world.depositories if each.id != code)
    )


def with_branches_direct(world: World, head: str | None, *, direct: bool) -> World:
    """The world after a bank has moved to model 4, or to model 3."""
    members = (
        replace(each, direct=direct, instant=each.instant and direct) if each.head == head else each
        for each in world.participants
    )
    return replace(world, participants=tuple(members))
