"""A conversation with one target in one role: what has been said since the last reset, and who judges it."""

import itertools
import secrets
import time
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from conformance.adapters.clients.target import Target
from conformance.errors import TargetDeclinedError, TargetError, UsageError
from conformance.protocol.exchange import Step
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


class Session:
    """`bench` is the world that the target already has, if the user gave one.

    `doubted` are the messages that a wrong setting keeps the target from taking.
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
        self._world: World | None = None
        self._code: str | None = None
        self._day = clock.kyiv_date(datetime.now(UTC))
        floor = 10 ** (NONCE_DIGITS - 1)
        self._nonces = itertools.count(floor + secrets.randbelow(8 * floor) if first_nonce is None else first_nonce)

    @property
    def nonces(self) -> list[str]:
        """Those of every case since the last reset."""
        return [nonce for source in self.id_sources for nonce in source.nonces]

    def new_nonce(self) -> int:
        return next(self._nonces)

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
        is_reset = step.request["op"] == "reset"
        if is_reset:
            self.history, self.id_sources = [], []
        self.history.append(step)
        step.request = self.referee.renewed(step.request)
        if not is_reset or "reset" in self.hello.operations:
            step.reply = self._ask(step)
        try:
            self.referee.judge(step, card)
        except UsageError as error:
            raise TargetError(self.target.redact(str(error))) from None

    def _ask(self, step: Step) -> Json:
        """A target that will not take what leans on a guess may be right, so the referee gets its answer."""
        request = {key: value for key, value in step.request.items() if key != PLACE}
        try:
            return self.target.ask(request, patience=1 + step.size // _ITEMS_PER_TIMEOUT)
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
            time.sleep((clock.at_hour(day) + margin - now).total_seconds())
        if day != self._day:
            self._day = day
            self.spoil()
