"""The referee of the hub role: it takes each step into the model, and judges the reply."""

from datetime import UTC, datetime

from conformance.language.phrases import say
from conformance.model.state import HubState
from conformance.protocol.exchange import Step
from conformance.protocol.replies import Hello
from conformance.protocol.wire import read_sent, read_xml, world_in
from conformance.referees.hub.deliveries import DeliveryJudge
from conformance.referees.hub.expected_state import ExpectedState
from conformance.referees.hub.notifications import adopted_numbers, judge_notifications, to_depositories
from conformance.referees.hub.statements import StatementJudge
from conformance.referees.outputs import Output, Outputs, output_rule
from conformance.referees.referee import WATCH_STATEMENTS, Referee, has_live_clock
from conformance.referees.scorecard import Scorecard
from conformance.spec.finding import Finding
from conformance.spec.messages import prefix
from conformance.spec.payment import read_payment
from conformance.spec.profile import Profile
from conformance.spec.world import World, read_world
from conformance.tables import Table

# Receipts, notifications to participants, and statements in a case that is not about them.
_UNASKED = ("camt.025", "camt.053", "camt.054")


class HubReferee(Referee):
    def __init__(self, profile: Profile, hello: Hello) -> None:
        super().__init__(profile, hello)
        self._live = has_live_clock(hello)
        self._watch: StatementJudge | None = None
        self.expected = ExpectedState(profile, hello.messages, World(), datetime.now(UTC), live=True, knows_past=False)

    @property
    def state(self) -> HubState:
        return self.expected.state

    def _judge(self, step: Step, card: Scorecard) -> None:
        request = Table(step.request, "the request", strict=False)
        operation = request.get("op", str)
        if operation == "reset":
            self._reset(world_in(request), step)
            return
        reply = Table(step.reply, f"the reply to {operation}", strict=False)
        state = self.expected.state
        if self._live:
            state.now = step.time
        outputs = Outputs(read_sent(reply))
        answered: list[Output] = []
        if broken := [each for each in outputs.malformed if each.name in self._reports()]:
            rule = f"{prefix(broken[0].name)}.schema"
            card.stop(Finding(rule, say("an XML document"), broken[0].reason, line=broken[0].line))
        elif operation == "deliver":
            refused = reply.get("refused", bool, False)
            sender, overlaps = request.get("sender", str), bool(step.overlap)
            judge = DeliveryJudge(
                self.expected, self._watch, card, step.focus, sender, refused, outputs, step.blind, overlaps
            )
            answered = judge.judge(read_xml(request))
        elif operation == "settle":
            answered = self._settle(request, reply, outputs, step.overlap, card)
        elif operation == "advance":
            state.now = request.time("to")
        elif operation == "update":
            state.update(read_world(request.table("world")))
            if self._watch:
                self._watch.note_directory()
        if not card.diverged:
            self._judge_the_rest(outputs, set(answered), step, card)
        else:
            card.add(outputs.flaws(output_rule(step.focus, "hub")))

    def _reset(self, world: World, step: Step) -> None:
        now = step.time if self._live or world.now is None else world.now
        messages = self._hello.messages
        self.expected = ExpectedState(
            self._profile, messages, world, now, live=self._live, knows_past=step.reply is not None
        )
        self._watch = StatementJudge(self.expected) if step.focus == WATCH_STATEMENTS else None

    def _settle(self, request: Table, reply: Table, outputs: Outputs, overlap: int, card: Scorecard) -> list[Output]:
        payment = read_payment(request.table("payment"))
        if payment.accepted and payment.message != "camt.050":
            forwarded_id = reply.get("forwarded_msg_id", str)
            self.expected.assigned_ids.add(forwarded_id)
        else:
            forwarded_id = None
        got = to_depositories(outputs, self.expected)
        with adopted_numbers(got, self.expected, overlap):
            due = self.expected.state.settle(payment, forwarded_id)
        if "camt.054" in self._hello.messages:
            judge_notifications(due, got, outputs, self.expected, card)
        return got

    def _reports(self) -> list[str]:
        return [each for each in ("camt.053", "camt.054") if each in self._hello.messages]

    def _judge_the_rest(self, outputs: Outputs, judged: set[Output], step: Step, card: Scorecard) -> None:
        if stray := [each for each in to_depositories(outputs, self.expected) if each not in judged]:
            judge_notifications([], stray, outputs, self.expected, card)
            return
        if self._watch:
            self._watch.judge_scheduled([each for each in outputs.named("camt.053") if each not in judged], card)
            judged.update(outputs.named("camt.053"))
        if not card.diverged:
            rule = output_rule(step.focus, "hub")
            card.cover(*[rule] * bool(outputs.parsed))
            card.add(outputs.unaccounted(judged, _UNASKED, rule, self._profile))
