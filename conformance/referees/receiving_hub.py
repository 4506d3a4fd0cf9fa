"""The suite as ЦОСЕП: it takes a message that a participant or a Depository made, and the model judges it."""

from collections.abc import Collection, Iterator, Mapping
from datetime import UTC, datetime

from conformance.language.phrases import quoted, say
from conformance.model import camt060, camt092, guessed
from conformance.model.check import Arrival
from conformance.model.ruling import CHECKLISTS, Rulebook, Violation, logical
from conformance.protocol.replies import Hello
from conformance.protocol.wire import read_xml, world_in
from conformance.referees.outputs import Output, Outputs, output_rule
from conformance.referees.referee import has_live_clock
from conformance.referees.scorecard import Scorecard
from conformance.roles.modification import new_state
from conformance.spec import guesses
from conformance.spec.document import Document, MalformedError, namespace_of, parse
from conformance.spec.finding import Finding
from conformance.spec.guesses import Guess
from conformance.spec.messages import prefix
from conformance.spec.profile import Profile
from conformance.spec.rules import catalogue
from conformance.spec.schemas import schema_for
from conformance.spec.world import World
from conformance.tables import Table

# Section 3.5 of camt.087 tells the sender what to do here, and leaves open only what ЦОСЕП does.
_DECIDED_FOR_A_SENDER = ("camt087.open.pacs009-party",)


class ReceivingHub:
    """`code` is that of the party that the target plays."""

    def __init__(self, profile: Profile, hello: Hello, role: str) -> None:
        self.profile = profile
        self.code = ""
        self.state = new_state(World(), datetime.now(UTC))
        self.judged: set[Output] = set()
        self._role = role
        self._live = has_live_clock(hello)

    def follow(self, request: Table, now: datetime) -> None:
        """Keep the world and the clock in step with a request."""
        operation = request.get("op", str)
        self.judged.clear()
        if operation == "reset":
            world = world_in(request)
            self.code, self.state = request.code("code"), new_state(world, world.now or now)
        elif operation == "advance":
            self.state.now = request.time("to")
        if self._live:
            self.state.now = now

    def account_for(self, outputs: Outputs, focus: str, card: Scorecard) -> None:
        """Whatever else the target sent in this step."""
        rule = output_rule(focus, self._role)
        if card.diverged:
            card.findings[:0] = outputs.flaws(rule)
        else:
            card.cover(rule)
            card.add(outputs.unaccounted(self.judged, ("camt.025",), rule, self.profile))

    def rule(self, message: str) -> str:
        return f"{prefix(message)}.{self._role}.send"

    def only(self, message: str, outputs: Outputs, card: Scorecard, excused: Collection[str] = ()) -> Document | None:
        """The one message that the target was asked for, if it is sound enough to read."""
        made = outputs.named(message)
        self.judged.update(made)
        if len(made) != 1:
            card.add([Finding(self.rule(message), say("one {message}", message=message), outputs.describe())])
            return None
        return self.take(made[0], card, excused)

    def take(self, output: Output, card: Scorecard, excused: Collection[str] = ()) -> Document | None:
        """`excused` are ЦОСЕП's checks that turn on what the target was asked, or on what it cannot know."""
        rule, document = self.rule(output.name), output.document
        due, found = schema_for(self.profile, output.name).namespace, namespace_of(document.root)
        card.cover(f"{rule}.structure")
        self.judged.add(output)
        if found and found != due and output.name != "camt.087":
            # Only camt.087 has a stated version, so the rest is still judged in the namespace that it came in.
            card.add([Finding(f"{rule}.structure", quoted(due), quoted(found), path="Document/@xmlns")])
            document = _moved(document, found, due)
        problems = Rulebook(self.profile).technological(document)
        has_status = output.name == "camt.092" and bool(camt092.status_of(document))
        is_readable = all(
            each.rule.endswith(".extra-element") or (has_status and each.path.startswith(camt092.STATUS))
            for each in problems
        )
        if is_readable:
            checklist, arrival = CHECKLISTS[output.name], Arrival(self.code, self.state, self.profile)
            problems += logical(checklist.checks, checklist.read(document), document, arrival)
            card.cover(rule)
        sure = [
            each
            for each in problems
            if (each.certain or each.rule in _DECIDED_FOR_A_SENDER) and each.rule not in excused
        ]
        card.add(self._findings(rule, sure, document))
        if document.msg_id in self.state.ids and output.name == "camt.060":
            used = say("{id}, which has been used before", id=document.msg_id[:40])
            card.add([Finding(f"{rule}.structure", say("a new id"), used, path=camt060.MESSAGE_ID)])
        self.state.use_id(document.msg_id, accepted=True)
        return document if is_readable else None

    def _findings(self, rule: str, violations: list[Violation], document: Document) -> Iterator[Finding]:
        known = catalogue(self.profile)
        for each in violations:
            is_assumed = each.rule in known and known[each.rule].basis == "assumed"
            due = say("a message that ЦОСЕП accepts. {rule}: {due}", rule=each.rule, due=each.due)
            guess = self._guess_behind(each, document)
            own = f"{rule}.structure" if is_assumed else rule
            yield Finding(own, due, each.found, path=each.path, line=each.line, guess=guess.id if guess else "")

    def _guess_behind(self, violation: Violation, document: Document) -> Guess | None:
        """An id of the sender's own making may be laid out in any way that holds its code."""
        if violation.rule.endswith(("id.form", "H026", "DE01.message-id")):
            return guesses.ID_LAYOUT if self.code in document.msg_id else None
        return guessed.behind(violation, document, self.code, self.profile)


def says(document: Document, values: Mapping[str, str], rule: str, card: Scorecard) -> None:
    """The message must hold these texts at these paths."""
    card.cover(rule)
    card.add(
        Finding(rule, quoted(due), document.shown(path), path=path, line=document.line(path))
        for path, due in values.items()
        if document.text(path) != due
    )


def enclosed(request: Table) -> Document:
    """The message in one of the suite's own requests. Only a stored one that was edited can fail to parse."""
    try:
        return parse(read_xml(request))
    except MalformedError:
        request.fail("xml", "must be well-formed XML")


def _moved(document: Document, old: str, new: str) -> Document:
    copy = document.copy()
    for element in copy.root.iter(f"{{{old}}}*"):
        element.tag = f"{{{new}}}{element.tag.rpartition('}')[2]}"
    return parse(copy.to_bytes())
