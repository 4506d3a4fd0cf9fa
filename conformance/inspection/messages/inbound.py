"""A camt.087, camt.091, camt.092 or camt.060 in a file, judged on every rule whose needs can be met."""

import copy
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime

from conformance.inspection.messages.note import Note
from conformance.language.phrases import listed, say
from conformance.model import camt060, camt091
from conformance.model.check import Arrival, Needs
from conformance.model.ruling import CHECKLISTS, Rulebook, Violation, logical
from conformance.model.state import HubState
from conformance.spec.document import Document
from conformance.spec.finding import Finding
from conformance.spec.profile import Profile
from conformance.spec.rules import catalogue, written
from conformance.spec.world import World

_REPEATED_DEAL = "camt091.open.repeated-deal"
_ODD_HEADER = "camt060.open.header"
_OTHER_REQUEST = "camt060.open.other-request"


class InboundJudge:
    def __init__(self, profile: Profile, world: World | None, sender: str | None) -> None:
        now = world.now if world and world.now else datetime.now(UTC)
        self._hub = Arrival(sender, HubState(world or World(), now), profile)
        self._known = Needs.NOTHING
        for need, is_met in ((Needs.WORLD, world), (Needs.CLOCK, world and world.now), (Needs.SENDER, sender)):
            self._known |= need if is_met else Needs.NOTHING
        self._deals: dict[str, tuple[str, str]] = {}

    def judge(self, document: Document, source: str) -> tuple[list[Finding], list[Note]]:
        """Logic is judged past faults of structure too, but not on a value that is itself reported."""
        profile, checklist = self._hub.profile, CHECKLISTS[document.name]
        structural = Rulebook(profile).technological(document)
        spoilt = [
            f"{each.path}/" for each in structural if catalogue(profile)[each.rule].basis != "assumed" and each.path
        ]
        checks = [check for check in checklist.checks if check.needs in self._known]
        violations = list(logical(checks, checklist.read(document), document, self._hub))
        if document.name == "camt.060":
            violations += self._open_points_of_camt060(document)
        elif document.name == "camt.091":
            violations += self._repeated_deal(document, source)
        news = [each for each in violations if not f"{each.path}/".startswith(tuple(spoilt))]
        broken = structural + [each for each in news if each.certain]
        findings = [Finding(each.rule, each.due, each.found, path=each.path, line=each.line) for each in broken]
        return findings, [_note(each) for each in news if not each.certain]

    def _open_points_of_camt060(self, document: Document) -> Iterator[Violation]:
        """Their checks ask for the history, but test much that is in the file. What is unknown counts as right."""
        hub, request = self._hub, camt060.read(document)
        if Needs.CLOCK not in self._known and request.created.readings:
            hub = replace(hub, state=copy.copy(hub.state))
            hub.state.now = request.created.readings[0]
        by_its_id = replace(hub, sender=None)
        if Needs.WORLD not in self._known and camt060.from_depository(request, by_its_id):
            hub = by_its_id
        elif hub.sender is None and not camt060.from_depository(request, hub):
            parts = hub.profile.message_id.read(request.msg_id)
            hub = replace(hub, sender=parts.code if parts else None)
        points = (_ODD_HEADER, _OTHER_REQUEST) if hub.sender else (_ODD_HEADER,)
        return logical([each for each in camt060.CHECKLIST.checks if each.rule in points], request, document, hub)

    def _repeated_deal(self, document: Document, source: str) -> Iterator[Violation]:
        """A request that was saved twice, or that ЦОСЕП passed on, is no second deal."""
        path = camt091.END_TO_END
        if not document.text(path) or self._hub.profile.message_id.from_hub(document.msg_id):
            return
        msg_id, other = self._deals.setdefault(document.text(path), (document.msg_id, source))
        if msg_id != document.msg_id:
            point = written()[_REPEATED_DEAL]
            found = say("{value}, as in {other}", value=document.shown(path), other=other)
            yield Violation(point.id, point.levels, found, point.text, path, document.line(path), certain=False)

    def not_judged(self, message: str) -> dict[str, Needs]:
        """Each rule that is left, with what it lacks."""
        checks = (check for check in CHECKLISTS[message].checks if written()[check.rule].basis != "open")
        return {check.rule: check.needs & ~self._known for check in checks if check.needs not in self._known}


def _note(doubt: Violation) -> Note:
    if written()[doubt.rule].basis == "open":
        text = listed([doubt.due, say("ЦОСЕП may turn the message down.")], " ")
        return Note("open_point", text, doubt.rule, doubt.found, doubt.path, doubt.line)
    text = say(
        "The texts do not say whether this breaks the rule, so ЦОСЕП may turn the message down. The rule: {rule}",
        rule=doubt.due,
    )
    return Note("open_edge", text, doubt.rule, doubt.found, doubt.path, doubt.line)
