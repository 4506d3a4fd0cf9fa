"""A conversation with one target in one role: what has been said since the last reset, and who judges it."""

import itertools
import secrets
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import Self

from conformance.adapters.clients.target import Target
from conformance.adapters.clients.turns import Item, Outcome
from conformance.cases.company import Company, PostponedError, must_be_alone
from conformance.cases.fresh_periods import FreshPeriods
from conformance.cases.late_answers import late_answers_of
from conformance.errors import TargetDeclinedError, TargetError, UsageError
from conformance.language.phrases import Phrase, say
from conformance.protocol.exchange import Origin, Step
from conformance.protocol.replies import Hello
from conformance.protocol.wire import Json
from conformance.referees.referee import PLACE, has_live_clock
from conformance.referees.registry import REFEREES
from conformance.referees.scorecard import Scorecard
from conformance.spec import clock
from conformance.spec.profile import Profile
from conformance.spec.world import World
from generators.fresh_ids import NONCE_DIGITS, FreshIds

# Cases with fresh ids do not disturb each other, so they share a reset. This bounds the history that a failure drags.
_STEPS_PER_RESET = 200
_ITEMS_PER_TIMEOUT = 100
_COUNTLESS = 10**9


def patience_for(step: Step) -> int:
    return 1 + step.size // _ITEMS_PER_TIMEOUT


class Session:
    """`bench` is the world that the target already has, if the user gave one.

    `doubted` are the messages that a wrong setting keeps the target from taking. A session in a `company` has one
    case, beside others. A `patient` one waits longer for answers. `origin` is the case whose steps are being sent.
    """

    def __init__(
        self,
        target: Target,
        hello: Hello,
        profile: Profile,
        role: str,
        bench: World | None = None,
        first_nonce: int | None = None,
    ) -> None:
        self.target = target
        self.hello = hello
        self.profile = profile
        self.role = role
        self.bench = bench
        self.live = has_live_clock(hello)
        self.referee = REFEREES[role](profile, hello)
        self.doubted: set[str] = set()
        self.history: list[Step] = []
        self.id_sources: list[FreshIds] = []
        self.company: Company | None = None
        self.patient = False
        self.origin = Origin()
        self.periods: FreshPeriods | None = None
        self.lacks: dict[str, Phrase] = {}
        self._overlap = 0
        self._late_answers = late_answers_of(target)
        self._world: World | None = None
        self._code: str | None = None
        self._day = clock.kyiv_date(datetime.now(UTC))
        floor = 10 ** (NONCE_DIGITS - 1)
        self._nonces: Iterator[int] = itertools.count(
            floor + secrets.randbelow(8 * floor) if first_nonce is None else first_nonce
        )

    @property
    def nonces(self) -> list[str]:
        """Those of every case since the last reset."""
        return [nonce for source in self.id_sources for nonce in source.nonces]

    def new_nonce(self) -> int:
        return next(self._nonces)

    def another(self, profile: Profile | None = None) -> Self:
        """With the same target and no history. Its ids go on from this one's."""
        other = type(self)(self.target, self.hello, profile or self.profile, self.role, self.bench)
        other._nonces, other.periods, other.lacks, other.doubted = self._nonces, self.periods, self.lacks, self.doubted
        return other

    def why_not(self, operation: str) -> Phrase:
        return self.lacks.get(operation) or say("the target has no operation {name}", name=operation)

    def be_alone(self) -> None:
        if self.company:
            raise PostponedError

    def each(self, act: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
        if not self.target.turns:
            return [act(each) for each in items]
        listed = list(items)
        self._overlap = len(listed)
        try:
            return self.target.turns.each(act, listed)
        finally:
            self._overlap = 0

    def is_over(self) -> bool:
        """Whether nothing more can come in time for the case."""
        return True

    def conclude(self, card: Scorecard) -> None:
        """Wait until the case is over, and judge whatever else has come."""

    def claims_messages(self) -> bool:
        """Whether the case takes messages that name no case, so that the next must wait until it is over."""
        return False

    def rests_on_silence(self, rule: str) -> bool:
        """Whether a message that was lost or late could explain the case's findings for the rule."""
        return False

    def spoil(self) -> None:
        """The next case must not build on the target's present state."""
        self._world = None

    def begin(self, world: World, focus: str, card: Scorecard, *, afresh: bool, code: str | None = None) -> None:
        """`code` is that of the participant or Depository that the target is to play."""
        if self.live and self.referee.reads_the_clock:
            self._wait_out_midnight()
        if afresh or world is not self._world or code != self._code or len(self.history) > _STEPS_PER_RESET:
            self.spoil()
            loaded = replace(world, now=datetime.now(UTC).replace(microsecond=0)) if self.live else world
            role = {"role": self.role} if list(self.hello.roles) != ["hub"] else {}
            self._code, party = code, {"code": code} if code else {}
            self.send(Step({"op": "reset", **role, **party, "world": loaded.to_json()}, focus=focus), card)
            self._world = None if afresh else world

    def send(self, step: Step, card: Scorecard) -> None:
        """A target with no `reset` is not sent one. The step is kept all the same, to give the model its world."""
        if step.request["op"] == "reset":
            self._reset(step, card)
            return
        if self.company and must_be_alone(step.request, [each.request for each in self.history[-50:]]):
            raise PostponedError
        self.history.append(step)
        step.request, step.overlap = self.referee.renewed(step.request), _COUNTLESS if self.company else self._overlap
        self._exchange(step, card)

    def _reset(self, step: Step, card: Scorecard) -> None:
        self.history, self.id_sources = [step], []
        if "reset" in self.hello.operations:
            is_due = not self.company or self.company.needs(step.request, live=self.live)
            reply = self._ask(step) if is_due else {}
            # With no reply, the referee of a hub allows for a history that it has not seen.
            step.reply = None if self.company and self.role == "hub" else reply
        self._judge(step, card)

    def _exchange(self, step: Step, card: Scorecard) -> None:
        step.reply = self._ask(step)
        self._late_answers.sort_out(step, self.origin, self.target.late)
        self._judge(step, card)

    def _judge(self, step: Step, card: Scorecard) -> None:
        try:
            self.referee.judge(step, card)
        except UsageError as error:
            raise TargetError(self.target.redact(str(error))) from None

    def _ask(self, step: Step) -> Json:
        """A target that will not take what leans on a guess may be right, so the referee gets its answer."""
        request = {key: value for key, value in step.request.items() if key != PLACE}
        try:
            return self.target.ask(request, patience=patience_for(step))
        except TargetDeclinedError as error:
            if not step.guesses:
                raise
            return {"error": str(error)}

    def _wait_out_midnight(self) -> None:
        """Close to midnight the suite cannot know which day a running clock shows."""
        now = datetime.now(UTC)
        margin = timedelta(seconds=self.profile.clock_tolerance_seconds)
        day = clock.kyiv_date(now + margin)
        if clock.kyiv_date(now - margin) != day:
            with self.target.aside():
                time.sleep((clock.at_hour(day) + margin - now).total_seconds())
        if day != self._day:
            self._day = day
            self.spoil()
