"""A check is a small registered function that says whether one rule holds for one message."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum, Flag, auto
from typing import Generic, Literal, TypeVar

from conformance.model.state import HubState
from conformance.spec import clock
from conformance.spec.document import Document
from conformance.spec.profile import Profile
from conformance.spec.world import World


class Reading(Enum):
    OPEN = "the texts allow either outcome"


OPEN: Literal[Reading.OPEN] = Reading.OPEN
Holds = bool | Reading
Request = TypeVar("Request")


class Needs(Flag):
    """What a check must know besides the message. `check` on files skips those whose needs it cannot meet."""

    NOTHING = 0
    WORLD = auto()
    CLOCK = auto()
    SENDER = auto()
    HISTORY = auto()


@dataclass(frozen=True)
class Arrival:
    """The circumstances of a message: who sent it, and what ЦОСЕП knows. `sender` is None for a file."""

    sender: str | None
    state: HubState
    profile: Profile

    @property
    def world(self) -> World:
        return self.state.world

    @property
    def now(self) -> datetime:
        return self.state.now


@dataclass(frozen=True)
class Check(Generic[Request]):
    rule: str
    at: str
    needs: Needs
    holds: Callable[[Request, Arrival], Holds]


@dataclass
class Checklist(Generic[Request]):
    """How one kind of message is read, and its checks in the order of the text."""

    read: Callable[[Document], Request]
    checks: list[Check[Request]] = field(default_factory=list)

    def check(
        self, rule: str, at: str, needs: Needs = Needs.NOTHING
    ) -> Callable[[Callable[[Request, Arrival], Holds]], None]:
        """Register the check of a rule. `at` is the element that a finding points to."""
        return lambda holds: self.checks.append(Check(rule, at, needs, holds))


def is_new(msg_id: str, hub: Arrival) -> Holds:
    """The texts do not say whether a rejected message uses up its id, nor for how long an id is remembered."""
    use = hub.state.ids.get(msg_id)
    if use is None:
        return True
    return False if use.accepted and is_kept(use.at, hub) is True else OPEN


def is_today_or_yesterday(created: clock.Moment, hub: Arrival) -> Holds:
    """A time with a foreign offset has two dates, the one written and Kyiv's, and the texts do not choose."""
    today = clock.kyiv_date(hub.now)
    allowed = (str(today), str(today - clock.DAY))
    dates = {str(created)[:10]} | {str(clock.kyiv_date(reading)) for reading in created.readings}
    return agreed({date in allowed for date in dates})


def is_kept(since: datetime, hub: Arrival) -> Holds:
    """Retention is counted in calendar days. Whether its last day is still inside is open."""
    age = (clock.kyiv_date(hub.now) - clock.kyiv_date(since)).days
    return OPEN if age == hub.world.retention_days else age < hub.world.retention_days


def agreed(readings: set[Holds]) -> Holds:
    """The verdict that every reading gives, or open if they differ."""
    return readings.pop() if len(readings) == 1 else OPEN
