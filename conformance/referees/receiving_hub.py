"""The suite as ЦОСЕП: it takes a message that a participant or a Depository made, and the model judges it."""

from collections.abc import Collection, Iterator, Mapping
from datetime import UTC, datetime

from conformance.language.phrases import quoted, say
from conformance.model.check import Arrival
from conformance.model.ruling import CHECKLISTS, Rulebook, Violation, logical
from conformance.protocol.replies import Hello
from conformance.protocol.wire import read_xml
from conformance.referees.outputs import Output, Outputs
from conformance.referees.referee import has_live_clock
from conformance.referees.scorecard import Scorecard
from conformance.roles.modification import new_state
from conformance.spec.document import Document, MalformedError, namespace_of, parse
from conformance.spec.finding import Finding
from conformance.spec.messages import prefix
from conformance.spec.profile import Profile
from conformance.spec.rules import catalogue
from conformance.spec.schemas import schema_for
from conformance.spec.world import World, read_world
from conformance.tables import Table


class ReceivingHub:
    """`code` is that of the party that the target plays."""

    def __init__(self, profile: Profile, hello: Hello, role: str) -> None:
        self.profile = profile
        self.code = ""
        self.state = new_state(World(), datetime.now(UTC))
        self._role = role
        self._live = has_live_clock(hello)

    def follow(self, request: Table) -> None:
        """Keep the world and the clock in step with a request."""
        operation = request.get("op", str)
        if operation == "reset":
            world = read_world(request.table("world"))
            self.code, self.state = request.code("code"), new_state(world, world.now or datetime.now(UTC))
        elif operation == "advance":
            self.state.now = request.time("to")
        if self._live:
            self.state.now = datetime.now(UTC)

    def rule(self, message: str) -> str:
        return f"{prefix(message)}.{self._role}.send"

    def only(self, message: str, outputs: Outputs, card: Scorecard, excused: Collection[str] = ()) -> Document | None:
        """The one message that the target was asked for, if it is sound enough to read."""
        made = outputs.named(message)
        if len(made) != 1:
            card.add([Finding(self.rule(message), say("one {message}", message=message), outputs.describe())])
            return None
        return self.take(made[0], card, excused)

    def take(self, output: Output, card: Scorecard, excused: Collection[str] = ()) -> Document | None:
        """`excused` are ЦОСЕП's checks that turn on what the target was asked, or on what it cannot know."""
        rule, document = self.rule(output.name), output.document
        due, found = schema_for(self.profile, output.name).namespace, namespace_of(document.root)
        card.cover(f"{rule}.structure")
        if found and found != due and output.name != "camt.087":
            # Only camt.087 has a stated version, so the rest is still judged in the namespace that it came in.
            card.add([Finding(f"{rule}.structure", quoted(due), quoted(found), path="Document/@xmlns")])
            document = _moved(document, found, due)
        problems = Rulebook(self.profile).technological(document)
        is_readable = all(each.rule.endswith(".extra-element") for each in problems)
        if is_readable:
            checklist, arrival = CHECKLISTS[output.name], Arrival(self.code, self.state, self.profile)
            problems += logical(checklist.checks, checklist.read(document), document, arrival)
            card.cover(rule)
        card.add(self._findings(rule, [each for each in problems if each.certain and each.rule not in excused]))
        self.state.use_id(document.msg_id, accepted=True)
        return document if is_readable else None

    def _findings(self, rule: str, violations: list[Violation]) -> Iterator[Finding]:
        known = catalogue(self.profile)
        for each in violations:
            is_assumed = each.rule in known and known[each.rule].basis == "assumed"
            due = say("a message that ЦОСЕП accepts. {rule}: {due}", rule=each.rule, due=each.due)
            yield Finding(f"{rule}.structure" if is_assumed else rule, due, each.found, path=each.path, line=each.line)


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
