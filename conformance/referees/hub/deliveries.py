"""The outcome of one delivered message: accepted, refused, rejected or ignored, and whether that is lawful."""

from dataclasses import dataclass, replace

from conformance.language.phrases import Phrase, listed, say
from conformance.model import camt060, guessed
from conformance.model.check import Arrival
from conformance.model.forwarding import remember
from conformance.model.header import Header
from conformance.model.ruling import CHECKLISTS, Rulebook, Ruling, Violation
from conformance.referees.gauge import measure_request
from conformance.referees.hub.expected_state import ExpectedState
from conformance.referees.hub.forwards import judge_forward
from conformance.referees.hub.notifications import judge_notification, to_depositories
from conformance.referees.hub.rejections import (
    ANSWERS,
    codes_anywhere,
    is_negative,
    is_positive,
    judge_rejection,
)
from conformance.referees.hub.statements import StatementJudge
from conformance.referees.outputs import Output, Outputs
from conformance.referees.referee import is_a_turning_down
from conformance.referees.scorecard import Scorecard
from conformance.spec import guesses
from conformance.spec.document import Document
from conformance.spec.finding import Category, Finding
from conformance.spec.messages import prefix
from conformance.spec.rules import Level, catalogue, is_confirmed, written


@dataclass
class DeliveryJudge:
    """`focus` is the rule that a message was built to test. It is blamed when a lawful message is turned down.

    For a `blind` step, silence may be a refusal. One that `overlaps` with others may meet notifications of theirs.
    """

    expected: ExpectedState
    watch: StatementJudge | None
    card: Scorecard
    focus: str
    sender: str
    refused: bool
    outputs: Outputs
    blind: bool = False
    overlaps: bool = False

    def judge(self, xml: bytes) -> list[Output]:
        """Gives the outputs that answer this message."""
        hub = Arrival(self.sender, self.expected.state, self.expected.profile)
        meant_as = f"{self.focus[:4]}.{self.focus[4:7]}"
        meant_as = meant_as if meant_as in CHECKLISTS else "camt.087"
        ruling = self._allowing_for_the_past(Rulebook(hub.profile).rule_on(xml, hub, meant_as))
        return self.judge_ruling(ruling, hub, meant_as)

    def judge_ruling(self, ruling: Ruling, hub: Arrival, meant_as: str) -> list[Output]:
        """For a message on which the model has already ruled."""
        name = ruling.document.name if ruling.document and ruling.document.name in CHECKLISTS else meant_as
        onward = self._onward(name)
        if ruling.document and ruling.request:
            measure_request(ruling.document, self.card)
        answers = [each for each in self.outputs.named(ANSWERS[name]) if not is_positive(each.document, hub.profile)]
        negative = [each for each in answers if is_negative(each.document, hub.profile)]
        answers = negative if onward or negative else answers
        if ruling.document and ruling.document.msg_id:
            self.expected.assigned_ids.add(ruling.document.msg_id)
        levels = {level for each in ruling.violations for level in each.levels}
        is_hidden = self.blind and not (onward or answers or self.refused or self.outputs.malformed)
        if is_hidden and Level.REFUSAL in levels and Level.SILENCE not in levels:
            self.card.miss_a_refusal(each.rule for each in ruling.certain)
        elif onward:
            self._judge_acceptance(ruling, hub, name, onward, answers)
        else:
            before = len(self.card.findings)
            self._judge_turning_down(ruling, name, answers)
            self._keep_blame_on_an_assumption(before)
            self._doubt_guessed_parts(ruling, before, may_be_refused=self.refused or is_hidden)
        self._note_acceptance(ruling.document if onward and not self.card.diverged else None)
        remember(ruling, hub, accepted=bool(onward))
        if not self.card.diverged:
            self._give_credit(ruling, is_silent=not (onward or answers or self.refused))
        # Beside a forwarded message, an answer to the sender is a receipt, which nothing forbids.
        return onward + answers + (self.outputs.named(ANSWERS[name], self.sender) if name != "camt.060" else [])

    def _doubt_guessed_parts(self, ruling: Ruling, since: int, *, may_be_refused: bool) -> None:
        """A guess explains a refusal, or the rejection of a lawful message, unless the same part has just passed."""
        if ruling.document is None or len(self.card.findings) == since or not (may_be_refused or self.outputs.parsed):
            return
        profile, (focus, control) = self.expected.profile, self.expected.last_accepted
        passed = guessed.parts_of(control, profile) if control and focus == self.focus else {}
        for guess, shape in guessed.parts_of(ruling.document, profile).items():
            if passed.get(guess) != shape and not is_confirmed(guess, self.focus, profile):
                self.card.doubt(guess, since, bool if may_be_refused or guess is guesses.BOND else is_a_turning_down)

    def _note_acceptance(self, document: Document | None) -> None:
        self.expected.last_accepted = self.focus, document
        path = self.focus.partition(".field.")[2].replace(".", "/")
        is_field = document and path and document.has(path) and not self._is_assumed()
        if document and is_field and guessed.parts_of(document, self.expected.profile):
            self.card.taken_with_guess.add(self.focus)

    def _give_credit(self, ruling: Ruling, *, is_silent: bool) -> None:
        """Silence shows nothing about a message's other faults, which would have got an answer."""
        shown = {each.rule for each in ruling.certain if not is_silent or Level.SILENCE in each.levels}
        self.card.credit(shown)
        self.card.cover(*shown)
        if not (is_silent and shown):
            self.card.cover(self.focus)

    def _keep_blame_on_an_assumption(self, start: int) -> None:
        """A message built on an assumption may be turned down for a reason that the model does not know."""
        if self._is_assumed():
            self.card.findings[start:] = [
                replace(each, rule=self.focus)
                if each.category is Category.WRONG_CODE and not self._is_assumed(each.rule)
                else each
                for each in self.card.findings[start:]
            ]

    def _is_assumed(self, name: str = "") -> bool:
        rule = catalogue(self.expected.profile).get(name or self.focus)
        return rule is not None and rule.basis == "assumed"

    def _onward(self, name: str) -> list[Output]:
        if name != "camt.060":
            return self.outputs.named(name)
        pages = [each for each in self.outputs.named("camt.053") if not (self.watch and self.watch.is_new(each))]
        pages = [each for each in pages if self.watch or each.document.has("GrpHdr/OrgnlBizQry")]
        return to_depositories(self.outputs, self.expected) + pages

    def _allowing_for_the_past(self, ruling: Ruling) -> Ruling:
        """A bench that was not reset holds notifications that the model never saw."""
        if self.expected.knows_past or not isinstance(ruling.request, camt060.ReportingRequest):
            return ruling
        last = self.expected.state.last_numbers.get((self.sender, self.expected.state.year))
        if last is not None and (ruling.request.number or 0) > last and not self.overlaps:
            return ruling
        doubted = [
            replace(each, certain=False) if each.rule == "camt060.number" else each for each in ruling.violations
        ]
        return replace(ruling, violations=doubted)

    def _judge_acceptance(
        self, ruling: Ruling, hub: Arrival, name: str, onward: list[Output], answers: list[Output]
    ) -> None:
        found = say("accepted: {sent}", sent=self.outputs.describe())
        if ruling.certain:
            self.card.stop(
                *(self._against(each, ruling, name, found, Category.WRONGLY_ACCEPTED) for each in ruling.certain)
            )
        elif self.refused or answers:
            both = say("accepted and turned down at once: {sent}", sent=self.outputs.describe())
            self.card.stop(Finding(self._routing_rule(ruling, name), say("one outcome"), both))
        elif name == "camt.060":
            self._judge_duplicate(ruling.request, hub, onward)
        else:
            judge_forward(ruling, hub, onward, self.outputs, self.expected, self.card)

    def _judge_duplicate(self, request: camt060.ReportingRequest, hub: Arrival, onward: list[Output]) -> None:
        query = Header(request.msg_id, request.created)
        is_depository = camt060.from_depository(request, hub)
        message = "camt.054" if is_depository else "camt.053"
        notification, issued = camt060.notification_for(request, hub), camt060.statement_for(request, hub)
        is_misdirected = any(each.to != self.sender or each.name != message for each in onward)
        if is_misdirected or (len(onward) > 1 if is_depository else self.watch and not issued):
            due = say("the sender's own {message}, once, to {code}", message=message, code=self.sender)
            self.card.stop(
                Finding(
                    "camt054.duplicate" if is_depository else "camt053.duplicate.sent", due, self.outputs.describe()
                )
            )
        elif notification:
            judge_notification(notification, query, onward[0].document, self.expected, self.card)
        elif issued and self.watch:
            self.watch.judge_duplicate(self.sender, issued, query, onward, self.card)

    def _judge_turning_down(self, ruling: Ruling, name: str, answers: list[Output]) -> None:
        level = Level.REFUSAL if self.refused else Level.REJECTION if answers else Level.SILENCE
        lawful = {each for violation in ruling.violations for each in violation.levels}
        if [each.rule for each in ruling.violations] == ["camt091.DE02"]:
            # Whatever is sent to a stranger is an answer, be it a receipt.
            level = (
                Level.REJECTION if any(each.to == self.sender for each in self.outputs.parsed if each.name) else level
            )
        if level not in lawful:
            self._blame(ruling, name, level, answers)
        elif level is Level.REJECTION:
            rule = f"{prefix(name)}.reject.sender"
            self.card.cover(rule)
            if [each.to for each in answers] == [self.sender]:
                judge_rejection(ruling, self.sender, answers[0].document, self.expected, self.card)
            else:
                self.card.stop(Finding(rule, self._due_at(Level.REJECTION, name), self.outputs.describe()))

    def _blame(self, ruling: Ruling, name: str, level: Level, answers: list[Output]) -> None:
        code = " ".join(
            code for each in answers[:1] for _, code in codes_anywhere(each.document, self.expected.profile)[:1]
        )
        found = {
            Level.REFUSAL: say("refused at technological control"),
            Level.REJECTION: say(
                "rejected{code}: {sent}", code=f" ({code})" if code else "", sent=self.outputs.describe()
            ),
            Level.SILENCE: say("no answer: {sent}", sent=self.outputs.describe()),
        }[level]
        symptom = f"rejected with {code}" if code else f"{name} {level}"
        if level is Level.SILENCE and self.outputs.malformed and name != "camt.060":
            rule = f"{prefix(name)}.{'reject.sender' if ruling.certain else 'forward.content'}"
            self.card.stop(Finding(rule, say("an XML document"), self.outputs.malformed[0].reason))
        elif not ruling.certain:
            rule = self._routing_rule(ruling, name) if level is Level.SILENCE else self.focus
            category = Category.WRONGLY_REJECTED
            if code == "DE06":
                rule = "camt091.repeated-deal"
            self.card.stop(Finding(rule, say("the message is accepted"), found, category, symptom=symptom))
        elif level is Level.SILENCE and all(each.levels[0] is Level.REJECTION for each in ruling.certain):
            unanswered = Finding(f"{prefix(name)}.reject.sender", self._due_at(Level.REJECTION, name), found)
            # A hub that lets a camt.060 through has nothing to send for what does not exist, so it looks silent too.
            let_through = ruling.certain if name == "camt.060" else []
            self.card.stop(
                unanswered, *(self._against(each, ruling, name, found, Category.WRONG_CODE) for each in let_through)
            )
        else:
            findings = (self._against(each, ruling, name, found, Category.WRONG_CODE) for each in ruling.certain)
            self.card.stop(*(replace(finding, symptom=symptom) for finding in findings))

    def _routing_rule(self, ruling: Ruling, name: str) -> str:
        """Who is blamed when an acceptable message gets nowhere. An assumption or an open point keeps the blame."""
        if ruling.violations or name == "camt.060" or self._is_assumed():
            return self.focus
        return f"{prefix(name)}.forward.receiver"

    def _against(self, violation: Violation, ruling: Ruling, name: str, found: Phrase, category: Category) -> Finding:
        outcome = listed([self._due_at(level, name) for level in violation.levels], " / ")
        if (rule := written().get(violation.rule)) and rule.code and Level.REJECTION in rule.levels:
            outcome = say("{outcome} with {iso} {code}", outcome=outcome, iso=rule.iso, code=rule.code)
        if violation.structural:
            due = say(
                "{outcome}, for {fault} where the rule is {rule}",
                outcome=outcome,
                fault=violation.found,
                rule=violation.due,
            )
        else:
            due = say("{outcome}, for {fault}", outcome=outcome, fault=violation.found)
        symptom = f"{name} accepted against its schema" if violation.structural else ""
        finding = Finding(violation.rule, due, found, category, violation.path, violation.line, symptom=symptom)
        guess = guessed.behind(violation, ruling.document, self.sender, self.expected.profile)
        is_explained = guess and (violation.structural or category is Category.WRONGLY_ACCEPTED)
        return replace(finding, guess=guess.id) if guess and is_explained else finding

    def _due_at(self, level: Level, name: str) -> Phrase:
        if level is Level.REJECTION:
            return say("one {message} to {code}", message=ANSWERS[name], code=self.sender)
        return say("a refusal at technological control") if level is Level.REFUSAL else say("no answer at all")
