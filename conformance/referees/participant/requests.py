"""What an agent does with a camt.087 from ЦОСЕП: it takes it, sends it on, or rejects it with camt.029."""

from dataclasses import dataclass

from conformance.inspection.difference import differences
from conformance.inspection.outbound import namespace_findings, schema_findings
from conformance.language.phrases import Phrase, quoted, say
from conformance.model import camt087, guessed
from conformance.model.check import Arrival, is_today_or_yesterday
from conformance.model.ruling import Ruling, Violation
from conformance.referees.gauge import measure_request
from conformance.referees.hub.forwards import content_findings
from conformance.referees.hub.rejections import judge_authorship
from conformance.referees.outputs import Output, Outputs
from conformance.referees.receiving_hub import ReceivingHub, says
from conformance.referees.referee import is_a_turning_down
from conformance.referees.scorecard import Scorecard
from conformance.roles import modification
from conformance.spec import clock, guesses
from conformance.spec.clock import Moment
from conformance.spec.document import Document
from conformance.spec.finding import Category, Finding
from conformance.spec.profile import Profile
from conformance.spec.schemas import schema_for

RULES = "camt087.participant"


@dataclass
class RequestJudge:
    """`next_agents` gives, for each payment that the target passed on, the agent that got it.

    For a `blind` step, silence may be a refusal.
    """

    hub: ReceivingHub
    next_agents: dict[str, str]
    focus: str
    refused: bool
    outputs: Outputs
    card: Scorecard
    blind: bool = False

    def judge(self, xml: bytes) -> None:
        profile = self.hub.profile
        self.judge_ruling(modification.rulebook(profile).rule_on(xml, Arrival(None, self.hub.state, profile)))

    def judge_ruling(self, ruling: Ruling) -> None:
        """For a request on which the model has already ruled."""
        profile = self.hub.profile
        request, broken = ruling.document, {modification.agent_rule(each.rule): each for each in ruling.certain}
        next_agent = self.next_agents.get(request.text(camt087.ORIGINAL_ID)) if request else None
        onward = self.outputs.named("camt.087")
        answers = [each for each in self.outputs.named("camt.029") if _rejects(each.document, bool(broken))]
        is_turned_down, before = self.refused or bool(answers), len(self.card.findings)
        self.hub.judged.update(onward, self.outputs.named("camt.029"))
        if request and ruling.request:
            measure_request(request, self.card)
        if (
            self.blind
            and modification.FORM in broken
            and not (onward or is_turned_down or self.outputs.named("camt.029"))
        ):
            self.card.miss_a_refusal(broken)
            return
        if broken and (onward or not is_turned_down):
            self._stop_for(broken, say("accepted: {sent}", sent=self.outputs.describe()))
        elif not ruling.violations and is_turned_down:
            found = say("refused at technological control") if self.refused else self.outputs.describe()
            self.card.stop(Finding(self.focus, say("the message is accepted"), found, Category.WRONGLY_REJECTED))
        elif is_turned_down:
            self._judge_rejection(request if ruling.request else None, answers, modification.FORM in broken)
        elif request and next_agent:
            self._judge_forward(request, next_agent, onward)
        elif onward:
            self.card.stop(
                Finding(f"{RULES}.accept", say("no camt.087 from the creditor's agent"), self.outputs.describe())
            )
        if request and guessed.parts_of(request, profile):
            self.card.doubt(guesses.STRUCTURE, before, is_a_turning_down)
        for each in (each for each in self.outputs.named("camt.029") if each not in answers):
            self._judge_id(each.document, f"{RULES}.reject.structure")
        if not self.card.diverged:
            self.card.credit(set(broken))
            self.card.cover(self.focus, *broken)

    def _stop_for(self, broken: dict[str, Violation], found: Phrase) -> None:
        for rule, each in broken.items():
            due = say("a rejection, for {fault}", fault=each.found)
            self.card.stop(Finding(rule, due, found, Category.WRONGLY_ACCEPTED, each.path, each.line))

    def _judge_rejection(self, request: Document | None, answers: list[Output], may_refuse: bool) -> None:
        """A request that breaks its schema may hold nothing sound to answer."""
        if request is None or (may_refuse and not answers):
            return
        rule, hub, assigner = f"{RULES}.reject", self.hub, request.text(camt087.ASSIGNER)
        hub_code = hub.profile.message_id.hub_code
        self.card.cover(rule)
        if len(answers) != 1 or answers[0].to not in (hub_code, assigner):
            due = say("one {message} to {code}", message="camt.029", code=f"{hub_code} / {assigner}")
            found = self.outputs.describe() if answers else say("refused at technological control")
            self.card.stop(Finding(rule, due, found))
            return
        answer = answers[0].document
        others = [hub_code, *(member.id for member in hub.state.world.participants if member.id != hub.code)]
        judge_authorship(answer, others, rule, self.card)
        self._judge_structure(request, answer, f"{rule}.structure")

    def _judge_structure(self, request: Document, answer: Document, rule: str) -> None:
        hub = self.hub
        self.card.add([*namespace_findings(answer, hub.profile, rule), *schema_findings(answer, hub.profile, rule)])
        self._judge_id(answer, rule)
        due = {
            camt087.ASSIGNER: hub.code,
            camt087.ASSIGNEE: request.text(camt087.ASSIGNER),
            "ModDtls/OrgnlGrpInf/OrgnlMsgId": request.text(camt087.ORIGINAL_ID),
            "ModDtls/OrgnlUETR": request.text(camt087.UETR),
            "ModDtls/ModStsRsnInf/Orgtr/Id/OrgId/Othr/Id": hub.code,
        }
        says(answer, due, rule, self.card)
        judge_case(request, answer, "RslvdCase", rule, hub.profile, self.card)

    def _judge_id(self, answer: Document, rule: str) -> None:
        hub, layout = self.hub, self.hub.profile.message_id
        if answer.msg_id in hub.state.ids:
            found = say("{id}, which has been used before", id=answer.msg_id[:40])
            self.card.add([Finding(f"{RULES}.reject", say("a new id"), found, path="Assgnmt/Id")])
        elif not layout.fits(answer.msg_id, layout.participant, hub.code):
            self.card.add([Finding(rule, say("a new id"), quoted(answer.msg_id), path="Assgnmt/Id")])
        if answer.msg_id:
            hub.state.use_id(answer.msg_id, accepted=True)

    def _judge_header(self, got: Document, rule: str) -> None:
        """Section 1 gives agents and ЦОСЕП one structure, so the header meets the table on this link too."""
        hub = self.hub
        problems = [each for each in schema_findings(got, hub.profile, rule) if each.path.startswith("Assgnmt")]
        self.card.add(problems)
        created = Moment(got.text("Assgnmt/CreDtTm"))
        if not problems and is_today_or_yesterday(created, Arrival(None, hub.state, hub.profile)) is False:
            due = say("the time now, {time}", time=clock.spell(hub.state.now.replace(microsecond=0)))
            self.card.add([Finding(rule, due, quoted(str(created)), path="Assgnmt/CreDtTm")])

    def _judge_forward(self, request: Document, next_agent: str, onward: list[Output]) -> None:
        rule, state = f"{RULES}.forward", self.hub.state
        self.card.cover(rule)
        if [each.to for each in onward] != [next_agent]:
            due = say("one {message} to {code}", message="camt.087", code=next_agent)
            self.card.stop(Finding(rule, due, self.outputs.describe()))
            return
        got, wanted = onward[0].document.copy(), request.copy()
        forwarded_id = state.payments[request.text(camt087.ORIGINAL_ID)].forwarded_id or ""
        says(got, {camt087.ORIGINAL_ID: forwarded_id}, f"{rule}.original-id", self.card)
        says(got, {camt087.ASSIGNER: self.hub.code, camt087.ASSIGNEE: next_agent}, f"{rule}.header", self.card)
        if not got.msg_id or got.msg_id == request.msg_id or got.msg_id in state.ids:
            self.card.add([Finding(f"{rule}.header", say("a new id"), quoted(got.msg_id), path="Assgnmt/Id")])
        state.use_id(got.msg_id, accepted=True)
        self._judge_header(got, f"{rule}.header")
        if got.has(camt087.ORIGINAL_TIME) and not Moment(got.text(camt087.ORIGINAL_TIME)).readings:
            path = camt087.ORIGINAL_TIME
            self.card.add([Finding(f"{rule}.content", say("a time, or nothing"), got.shown(path), path=path)])
        # Section 3.4 leaves OrgnlCreDtTm to the agents.
        for path in ("Assgnmt", camt087.ORIGINAL_ID, camt087.ORIGINAL_TIME):
            got.remove(path)
            wanted.remove(path)
        self.card.cover(f"{rule}.content")
        self.card.add(content_findings(wanted, got, f"{rule}.content", self.hub.profile))


def judge_case(source: Document, answer: Document, path: str, rule: str, profile: Profile, card: Scorecard) -> None:
    """The answer must hold at `path` a copy of the source's case."""
    case, copy, fields = source.find("Case"), answer.find(path), schema_for(profile, "camt.087").fields
    card.cover(rule)
    if copy is None:
        card.add([Finding(rule, say("the case of the request"), say("nothing"), path=path)])
    elif case is not None:
        unlike = differences(case, copy, fields.children[fields.places["Case"]], path)
        card.add(Finding(rule, each.due, each.found, path=each.path) for each in unlike)


def _rejects(answer: Document, is_due: bool) -> bool:
    """A positive camt.029 is lawful (2.8), and the shape of either is assumed. One that is neither gets the doubt."""
    if answer.has("Sts/RjctdMod") or answer.text("Sts/Conf").startswith("RJ"):
        return True
    return is_due and not answer.has("Sts/Conf")
