"""The referee of the hub role: it takes each step into the model, and judges the reply."""

from datetime import UTC, datetime

from conformance.adapters.wire import read_sent, read_xml
from conformance.results.records import Step
from conformance.spec.payment import read_payment
from conformance.spec.profile import Profile
from conformance.spec.replies import Hello
from conformance.spec.table import Table
from conformance.spec.world import World, read_world
from conformance.suite.judging.deliveries import DeliveryJudge
from conformance.suite.judging.mirror import Mirror
from conformance.suite.judging.notifications import adopt_numbers, judge_notifications, to_depositories
from conformance.suite.judging.outputs import Output, Outputs
from conformance.suite.judging.scorecard import Scorecard
from conformance.suite.judging.statements import StatementWatch

# A reset with this focus starts a case about statements. Other cases let camt.053 go by, which keeps them fast.
WATCH_STATEMENTS = "camt053.schedule"


def has_live_clock(hello: Hello) -> bool:
    return not {"reset", "advance"} <= set(hello.operations)


class HubReferee:
    def __init__(self, profile: Profile, hello: Hello) -> None:
        self._profile = profile
        self._hello = hello
        self._live = has_live_clock(hello)
        self._watch: StatementWatch | None = None
        self.mirror = Mirror(profile, hello.messages, World(), datetime.now(UTC), live=True, knows_past=False)

    def judge(self, step: Step, card: Scorecard) -> None:
        request = Table(step.request, "the request", strict=False)
        operation = request.get("op", str)
        if operation == "reset":
            self._reset(read_world(request.table("world")), step)
            return
        reply = Table(step.reply, f"the reply to {operation}", strict=False)
        state = self.mirror.state
        if self._live:
            state.now = datetime.now(UTC)
        outputs = Outputs(read_sent(reply))
        answered: list[Output] = []
        if operation == "deliver":
            refused = reply.get("refused", bool, False)
            judge = DeliveryJudge(
                self.mirror, self._watch, card, step.focus, request.get("sender", str), refused, outputs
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
        self.mirror = Mirror(self._profile, messages, world, now, live=self._live, knows_past=step.reply is not None)
        self._watch = StatementWatch(self.mirror) if step.focus == WATCH_STATEMENTS else None

    def _settle(self, request: Table, reply: Table, outputs: Outputs, card: Scorecard) -> list[Output]:
        payment = read_payment(request.table("payment"))
        if payment.accepted and payment.message != "camt.050":
            forwarded_id = reply.get("forwarded_msg_id", str)
            self.mirror.assigned_ids.add(forwarded_id)
        else:
            forwarded_id = None
        got = to_depositories(outputs, self.mirror)
        adopt_numbers(got, self.mirror)
        due = self.mirror.state.settle(payment, forwarded_id)
        if "camt.054" in self._hello.messages:
            judge_notifications(due, got, outputs, self.mirror, card)
        return got

    def _judge_the_rest(self, outputs: Outputs, answered: list[Output], card: Scorecard) -> None:
        if stray := [each for each in to_depositories(outputs, self.mirror) if each not in answered]:
            judge_notifications([], stray, outputs, self.mirror, card)
        elif self._watch:
            self._watch.judge_scheduled([each for each in outputs.named("camt.053") if each not in answered], card)
