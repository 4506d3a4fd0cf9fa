"""A session over a gateway: a step is judged as soon as it seems answered, and again if more comes in its time."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial

from conformance.cases.parties import UnreachableError
from conformance.cases.session import Session, patience_for
from conformance.errors import TargetDeclinedError
from conformance.gateways.dialogue import Dialogue
from conformance.gateways.errors import OutOfReachError
from conformance.gateways.gateway import Gateway
from conformance.gateways.replies import OF_ADDRESSEES
from conformance.gateways.tickets import CaseTraffic, Ticket
from conformance.language.phrases import Phrase, say
from conformance.protocol.exchange import Step
from conformance.protocol.wire import world_in
from conformance.referees.referee import is_a_turning_down
from conformance.referees.registry import REFEREES
from conformance.referees.scorecard import Scorecard
from conformance.spec.world import World
from conformance.tables import Table

_PATIENCE = 3


@dataclass
class _Judged:
    """`had` counts what had come for the ticket when it was last read."""

    ticket: Ticket
    had: int = 0

    @property
    def count(self) -> int:
        return len(self.ticket.got) + self.ticket.refused


class GatewaySession(Session):
    """Each case has a history of its own, so that it can be judged again from its beginning."""

    _dialogue: Dialogue | None = None

    @property
    def gateway(self) -> Gateway:
        assert isinstance(self.target.connection, Gateway)
        return self.target.connection

    def why_not(self, operation: str) -> Phrase:
        return self.lacks.get(operation) or say("no message does {name}. Offer it in [actions]", name=operation)

    def begin(self, world: World, focus: str, card: Scorecard, *, afresh: bool, code: str | None = None) -> None:
        self.spoil()
        super().begin(world, focus, card, afresh=afresh, code=code)

    def is_over(self) -> bool:
        return self._dialogue is None or self._dialogue.is_over()

    def conclude(self, card: Scorecard) -> None:
        if (dialogue := self._dialogue) is None:
            return
        try:
            with _reasons():
                dialogue.wait_until_over()
                self._catch_up(card)
                for each in self._judged:
                    dialogue.reply(each.ticket, is_last=False)
        finally:
            self.gateway.traffic.finish(dialogue.case)
        if not self.gateway.file.sees_addressees and self.role == "hub":
            card.unseen |= dict.fromkeys(
                card.exercised.intersection(OF_ADDRESSEES), self.gateway.file.why_no_addressees
            )

    def claims_messages(self) -> bool:
        return bool(self._dialogue and self._dialogue.case.claims)

    def rests_on_silence(self, rule: str) -> bool:
        return self._dialogue is not None and (rule in self._on_silence or self._dialogue.case.has_guessed_a_tie)

    def _reset(self, step: Step, card: Scorecard) -> None:
        world = world_in(Table(step.request, "the request", strict=False))
        case = CaseTraffic(self.origin, patience=_PATIENCE if self.patient else 1)
        dialogue = Dialogue(self.gateway, case, world, None if self.live else world.now, self.target.aside)
        if "reset" in self.hello.operations and not self.company:
            dialogue.wait_for_all_cases()
        self._judged: list[_Judged] = []
        self._on_silence: set[str] = set()
        self._judging = threading.Lock()
        step.at = datetime.now(UTC)
        super()._reset(step, card)
        self._dialogue = dialogue

    def _exchange(self, step: Step, card: Scorecard) -> None:
        assert self._dialogue is not None
        dialogue, has_loose = self._dialogue, self.role == "depository"
        self.target.keep_the_rate()
        with _reasons():
            try:
                before = partial(self._catch_up, card) if has_loose else lambda: None
                latest = _Judged(dialogue.send(step, before, patience_for(step)))
            except TargetDeclinedError as error:
                if not step.guesses:
                    raise
                step.reply = {"error": str(error)}
                self._judge(step, card)
                return
            with self._one_at_a_time():
                if card.diverged:
                    return
                self._read(latest, is_last=True)
                self._judged.append(latest)
                self._judge_ticket(latest.ticket, card)
                while card.diverged and dialogue.wait_for_more(latest.ticket, latest.had):
                    self._catch_up(card)

    @contextmanager
    def _one_at_a_time(self) -> Iterator[None]:
        """Steps that overlap must not see a finding that is about to be taken back."""
        while not self._judging.acquire(blocking=False):
            with self.target.aside(), self._judging:
                pass
        try:
            yield
        finally:
            self._judging.release()

    def _read(self, judged: _Judged, *, is_last: bool) -> None:
        assert self._dialogue is not None
        step = judged.ticket.step
        with self.gateway.traffic.lock:
            step.reply, judged.had = self._dialogue.reply(judged.ticket, is_last=is_last), judged.count
        step.at, step.blind = datetime.now(UTC), not self.gateway.carrier.sees_refusals

    def _judge_ticket(self, ticket: Ticket, card: Scorecard) -> None:
        before = len(card.findings)
        self._judge(ticket.step, card)
        for finding in card.findings[before:]:
            builds_on_silence = is_a_turning_down(finding) and any(not each.answered for each in ticket.case.tickets)
            if not ticket.answered or builds_on_silence or ticket.case.claims:
                self._on_silence.add(finding.rule)

    def _catch_up(self, card: Scorecard) -> None:
        """Judge the whole case again, if anything has come for a step since it was judged."""
        assert self._dialogue is not None
        last = self._judged[-1] if self._judged else None
        changed = [
            each for each in self._judged if each.count != each.had or (each is last and self._dialogue.case.loose)
        ]
        if not changed:
            return
        for each in changed:
            self._read(each, is_last=each is last)
        self.referee, self._on_silence = REFEREES[self.role](self.profile, self.hello), set()
        vars(card).update(vars(Scorecard()))
        self._judge(self.history[0], card)
        for each in self._judged:
            if not card.diverged:
                self._judge_ticket(each.ticket, card)


@contextmanager
def _reasons() -> Iterator[None]:
    try:
        yield
    except OutOfReachError as error:
        raise UnreachableError(error.reason) from None
