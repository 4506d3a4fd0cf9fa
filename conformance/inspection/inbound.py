"""A camt.087, camt.091, camt.092 or camt.060 in a file, judged on every rule whose needs can be met."""

from datetime import UTC, datetime

from conformance.model.check import Arrival, Needs
from conformance.model.ruling import CHECKLISTS, Rulebook, Violation, logical
from conformance.model.state import HubState
from conformance.spec.document import Document
from conformance.spec.finding import Finding
from conformance.spec.profile import Profile
from conformance.spec.rules import catalogue, written
from conformance.spec.world import World


class InboundJudge:
    def __init__(self, profile: Profile, world: World | None, sender: str | None) -> None:
        now = world.now if world and world.now else datetime.now(UTC)
        self._hub = Arrival(sender, HubState(world or World(), now), profile)
        self._known = Needs.NOTHING
        for need, is_met in ((Needs.WORLD, world), (Needs.CLOCK, world and world.now), (Needs.SENDER, sender)):
            self._known |= need if is_met else Needs.NOTHING

    def findings(self, document: Document) -> list[Finding]:
        """Logic is judged past faults of structure too, but not on a value that is itself reported."""
        profile, checklist = self._hub.profile, CHECKLISTS[document.name]
        structural = Rulebook(profile).technological(document)
        spoilt = [
            f"{each.path}/" for each in structural if catalogue(profile)[each.rule].basis != "assumed" and each.path
        ]

        def is_news(violation: Violation) -> bool:
            return violation.certain and not f"{violation.path}/".startswith(tuple(spoilt))

        checks = [check for check in checklist.checks if check.needs in self._known]
        broken = structural + list(filter(is_news, logical(checks, checklist.read(document), document, self._hub)))
        return [Finding(each.rule, each.due, each.found, path=each.path, line=each.line) for each in broken]

    def not_judged(self, message: str) -> dict[str, Needs]:
        """Each rule that is left, with what it lacks."""
        checks = (check for check in CHECKLISTS[message].checks if written()[check.rule].basis != "open")
        return {check.rule: check.needs & ~self._known for check in checks if check.needs not in self._known}
