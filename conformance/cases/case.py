"""One case, as a scenario sees it."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from random import Random

from conformance.adapters.clients.turns import Item, Outcome
from conformance.cases import worlds
from conformance.cases.parties import Parties, UnreachableError, one
from conformance.cases.session import Session
from conformance.language.phrases import Phrase, say
from conformance.model.periods import Period
from conformance.model.state import HubState
from conformance.protocol.exchange import Origin, Step
from conformance.protocol.wire import Json, write_xml
from conformance.referees.referee import WATCH_STATEMENTS
from conformance.referees.scorecard import Scorecard
from conformance.spec import clock, guesses
from conformance.spec.guesses import Guess
from conformance.spec.payment import Payment
from conformance.spec.world import World
from generators.edges.sizes import LARGE
from generators.fresh_ids import FreshIds, IdSettings

_SMALL_BATCH = 20
_HUGE = 10**14


class DivergedError(Exception):
    """The target left the lawful path, so the rest of the case would prove nothing."""


class Case:
    """Nothing reaches the target before the first operation, so a scenario may first choose its world.

    `size` is the length of the longest list that the case may make.
    """

    def __init__(self, session: Session, focus: str, seed: int | str = 0, size: int = LARGE) -> None:
        self.session = session
        self.profile = session.profile
        self.focus = focus
        self.name = str(seed)
        self.rng = Random(seed)
        self.card = Scorecard()
        self.steps: list[Step] = []
        self.fresh = FreshIds(session.new_nonce, IdSettings(self.profile.message_id.layout, self.profile.end_to_end_id))
        self.world = session.bench or worlds.ORDINARY
        self.parties = Parties(self.world)
        self._clock = self.world.now
        self.size = size
        self.usual_payment = "pacs.008"
        self.moved_periods: dict[str, dict[Period, Period]] = {}
        self._guesses: tuple[str, ...] = ()
        self._longest = 0
        self._code: str | None = None
        self._begun = False
        self._afresh = False
        self._reset_focus = ""

    @property
    def now(self) -> datetime:
        return datetime.now(UTC).replace(microsecond=0) if self.session.live or not self._clock else self._clock

    @property
    def model(self) -> HubState:
        """What the model of the hub holds at this point."""
        self.begin()
        return self.session.referee.state

    @property
    def code(self) -> str:
        """The code of the participant or Depository that the target plays."""
        if self._code:
            return self._code
        if self.session.role == "depository":
            return self.play([each.id for each in self.world.depositories], say("listed Depository"))
        return self.play([each.id for each in self.world.participants if each.direct], say("direct participant"))

    def play(self, codes: Sequence[str], what: Phrase) -> str:
        """Have the target play the first of these. One that can play only itself must be among them."""
        own = self.session.hello.code
        find = self.world.depository if self.session.role == "depository" else self.world.participant
        code = self._code or (own if own and find(own) else one(codes, what))
        if code not in codes:
            raise UnreachableError(say("the case needs the target to be a {what}", what=what))
        self._code = code
        return code

    def need_feature(self, feature: str) -> None:
        if not self.session.hello.has(feature):
            raise UnreachableError(say("the target does not declare the feature {name}", name=feature))

    def take_world(self, world: World) -> None:
        """Draw parties from this world, for a target that holds none."""
        self._set(world)

    def can(self, operation: str) -> bool:
        if operation == "update" and self.session.bench:
            return False
        return operation in self.session.hello.operations and not (operation == "advance" and self.session.live)

    def may_send(self, message: str) -> bool:
        """For a message that the case can do without."""
        return message in self.session.hello.messages and message not in self.session.doubted

    def need(self, *operations: str) -> None:
        for operation in operations:
            if operation == "update" and self.session.bench:
                raise UnreachableError(say("the directory of a fixed bench is not changed"))
            if not self.can(operation):
                missing = operation if operation not in self.session.hello.operations else "reset"
                raise UnreachableError(self.session.why_not(missing))

    def prefer(self, world: World) -> None:
        """Load this world, unless the target has one of its own."""
        if not self.session.bench:
            self._set(world)
            self._clock = world.now

    def use(self, world: World) -> None:
        if self.session.bench:
            raise UnreachableError(say("the case needs a world of its own, not a fixed bench"))
        self.prefer(world)

    def start_at(self, moment: datetime) -> None:
        self.need("advance")
        self._set(replace(self.world, now=moment))
        self._clock = moment

    def afresh(self) -> None:
        """Share no history with other cases, where the target can be reset."""
        self._afresh = self.can("reset")

    def watch_statements(self) -> None:
        self.need("advance")
        self.alone()
        self._afresh, self._reset_focus = True, WATCH_STATEMENTS

    def alone(self) -> None:
        """The case is about something that all cases share, so no other may be under way beside it."""
        self.session.be_alone()

    def each(self, act: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
        """A loop whose turns do not build on each other. They overlap, where the target allows it."""
        self.begin()
        return self.session.each(act, items)

    def lean_on(self, guess: Guess) -> None:
        """From here on, a disagreement that this guess could explain only warns."""
        self._guesses = tuple(dict.fromkeys((*self._guesses, guess.id)))

    def text(self, text: str, *, daring: bool = True) -> str:
        """A text within SEP's limits as the profile has them. If not `daring`, within any that SEP may have."""
        narrow = "".join(each if each.encode("cp1251", "ignore") else "ї" for each in text)
        if narrow != text and daring and self.profile.letters == "unicode":
            self.lean_on(guesses.LETTERS)
        else:
            text = narrow
        if text != text.strip() and daring and self.profile.outer_spaces:
            self.lean_on(guesses.SPACES)
            return text
        return re.sub("^ | $", "_", text)

    def many(self, wanted: int | None = None) -> int:
        """The length of a long history or list, as far as the run allows. The target gets time in proportion."""
        count = min(wanted or self.size, self.size)
        self._longest = max(self._longest, count)
        return count

    def batch(self, wanted: int | None = None) -> int:
        """As `many`, for a list inside one message, whose limit in SEP is not known."""
        count = self.many(min(wanted or self.size, self.profile.largest_batch))
        if count > _SMALL_BATCH:
            self.lean_on(guesses.BATCH)
        return count

    def take_over_from(self, other: "Case") -> None:
        """Lean on what a case that prepared this one's next step leans on."""
        self._guesses, self._longest = other._guesses, other._longest

    def restart(self) -> None:
        self.send({"op": "restart"}, spoils=True)

    def message_id(self, code: str, kind: str | None = None, day: str | None = None) -> str:
        kind = kind or self.profile.message_id.participant
        return self.fresh.message_id(kind, code, day or clock.kyiv_date(self.now))

    def a_while_ago(self) -> str:
        """Far enough from now that a time which was copied cannot pass for a new one."""
        return clock.spell(self.now - timedelta(minutes=20))

    def deliver(self, sender: str, xml: bytes, focus: str | None = None) -> Json:
        return self.send({"op": "deliver", "sender": sender, "xml": write_xml(xml)}, focus)

    def settle(self, payment: Payment) -> str | None:
        # Many such payments in one history would take a balance past its 18 digits.
        is_huge = any(each.amount > _HUGE for each in payment.transactions)
        return self.send({"op": "settle", "payment": payment.to_json()}, spoils=is_huge).get("forwarded_msg_id")

    def advance(self, to: datetime) -> None:
        self.send({"op": "advance", "to": clock.spell(to)}, spoils=True)
        self._clock = to

    def update(self, world: World) -> None:
        self.send({"op": "update", "world": replace(world, now=self.now).to_json()}, spoils=True)
        self._set(world)

    def send(self, request: Json, focus: str | None = None, *, spoils: bool = False) -> Json:
        """One step. It `spoils` the state for later cases if fresh ids do not shield them from it."""
        self.need(request["op"])
        self.begin()
        if spoils and self.can("reset"):
            self.alone()
        if spoils:
            self.session.spoil()
        step = Step(request, focus=focus or self.focus, guesses=self._guesses, size=self._longest)
        self.steps.append(step)
        self.session.send(step, self.card)
        if self.card.diverged:
            self.session.spoil()
            raise DivergedError
        return step.reply or {}

    def _set(self, world: World) -> None:
        self.world, self.parties = world, Parties(world)

    def begin(self) -> None:
        """Load the world, if no operation has done so yet."""
        if not self._begun:
            self._begun = True
            if not self.session.live and self.world.now is None:
                self._clock = self.now
            world = self.world if self.world.now or self.session.live else replace(self.world, now=self._clock)
            code = self.code if self.session.role in ("participant", "depository") else None
            self.session.origin = Origin(self.name, self.session.role, self.focus, self.steps, self.fresh.nonces)
            self.session.begin(world, self._reset_focus, self.card, afresh=self._afresh, code=code)
            self.session.id_sources.append(self.fresh)
            self.steps.append(self.session.history[0])
