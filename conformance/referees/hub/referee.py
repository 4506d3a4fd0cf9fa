"""The referee of the hub role: it takes each step into the model, and judges the reply."""

from datetime import UTC, datetime

from conformance.model.state import HubState
from conformance.protocol.exchange import Step
from conformance.protocol.replies import Hello
from conformance.protocol.wire import read_sent, read_xml
from conformance.referees.hub.deliveries import DeliveryJudge
from conformance.referees.hub.expected_state import ExpectedState
from conformance.referees.hub.notifications import adopt_numbers, judge_notifications, to_depositories
from conformance.referees.hub.statements import StatementJudge
from conformance.referees.outputs import Output, Outputs
from conformance.referees.referee import WATCH_STATEMENTS, Referee, has_live_clock
from conformance.referees.scorecard import Scorecard
from conformance.spec.payment import read_payment
from conformance.spec.profile import Profile
from conformance.spec.world import World, read_world
from conformance.tables import Table


class HubReferee(Referee):
    def __init__(self, profile: Profile, hello: Hello) -> None:
        super().__init__(profile, hello)
        self._live = has_live_clock(hello)
        self._watch: StatementJudge | None = None
        self.expected = ExpectedState(profile, hello.messages, World(), datetime.now(UTC), live=True, knows_past=False)

    @property
    def state(self) -> HubState:
        return self.expected.state

    def judge(self, step: Step, card: Scorecard) -> None:
        request = Table(step.request, "the request", strict=False)
        operation = request.get("op", str)
        if operation == "reset":
            self._reset(read_world(request.table("world")), step)
            return
        reply = Table(step.reply, f"the reply to {operation}", strict=False)
        state = self.expected.state
        if self._live:
            state.now = datetime.now(UTC)
        outputs = Outputs(read_sent(reply))
        answered: list[Output] = []
        if operation == "deliver":
            refused = reply.get("refused", bool, False)
            judge = DeliveryJudge(
                self.expected, self._watch, card, step.focus, request.get("sender", str), refused, outputs
            )
            answered = judge.judge(read_xml(request))
        elif operation == "settle":
            answered = self._settle(request, reply, outputs, card)
        elif operation == "advance":
            state.now = request.time("to")
        elif operation == "update":
            state.update(read_world(request.table("world")))
            if self._watch:
                self._watch.note_directory()
        if not card.diverged:
            self._judge_the_rest(outputs, answered, card)

    def _reset(self, world: World, step: Step) -> None:
        now = datetime.now(UTC) if self._live or world.now is None else world.now
        messages = self._hello.messages
        self.expected = ExpectedState(
            self._profile, messages, world, now, live=self._live, knows_past=step.reply is not None
        )
        self._watch = StatementJudge(self.expected) if step.focus == WATCH_STATEMENTS else None

    def _settle(self, request: Table, reply: Table, outputs: Outputs, card: Scorecard) -> list[Output]:
        payment = read_payment(request.table("payment"))
        if payment.accepted and payment.message != "camt.050":
            forwarded_id = reply.get("forwarded_msg_id", str)
            self.expected.assigned_ids.add(forwarded_id)
        else:
            forwarded_id = None
        got = to_depositories(outputs, self.expected)
        adopt_numbers(got, self.expected)
        due = self.expected.state.settle(payment, forwarded_id)
        if "camt.054" in self._hello.messages:
            judge_notifications(due, got, outputs, self.expected, card)
        return got

    def _judge_the_rest(self, outputs: Outputs, answered: list[Output], card: Scorecard) -> None:
        if stray := [each for each in to_depositories(outputs, self.expected) if each not in answered]:
            judge_notifications([], stray, outputs, self.expected, card)
        elif self._watch:
            self._watch.judge_scheduled([each for each in outputs.named("camt.053") if each not in answered], card)
