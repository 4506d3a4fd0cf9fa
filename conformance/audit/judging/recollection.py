"""The model's ruling on a request, where the archive leaves part of ЦОСЕП's state open."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from conformance.model.check import Arrival, Check, Checklist, Needs
from conformance.model.ruling import Violation, logical
from conformance.model.state import HubState
from conformance.spec.document import Document
from conformance.spec.profile import Profile
from conformance.spec.rules import written


@dataclass
class Recollection:
    """Two bounds of the state that met a request: what surely came before it, and all that may have.

    `instants` are the times at which it may have come. A check in `unknown`, or one that needs what is `lacking`,
    cannot be made at all. One in `doubted` may fail although both bounds pass it. `unshown` are the rules on
    the answer that the archive gives nothing to compare with.
    """

    sender: str
    least: HubState
    most: HubState
    instants: list[datetime]
    lacking: Needs
    unknown: set[str] = field(default_factory=set)
    doubted: set[str] = field(default_factory=set)
    unshown: set[str] = field(default_factory=set)

    def violations(
        self, checklist: Checklist[Any], document: Document, profile: Profile
    ) -> tuple[list[Violation], list[Violation]]:
        """Those that hold whatever the state was, and those that the archive can neither show nor rule out."""
        request = checklist.read(document)
        arrivals = [
            Arrival(self.sender or None, _at(state, now), profile)
            for state in (self.least, self.most)
            for now in self.instants
        ]
        shown, possible = [], []
        for check in checklist.checks:
            if check.needs & self.lacking or (check.needs and check.rule in self.unknown):
                possible.append(_possible(check, document))
                continue
            among = arrivals if check.needs & (Needs.HISTORY | Needs.CLOCK) else arrivals[:1]
            found = [each for arrival in among for each in logical([check], request, document, arrival)]
            if len(found) == len(among):
                shown.append(replace(found[0], certain=all(each.certain for each in found)))
            elif found or check.rule in self.doubted:
                possible.append(_possible(check, document))
        return shown, possible


def checks_needing(need: Needs, checks: Iterable[Check[Any]]) -> set[str]:
    return {check.rule for check in checks if need in check.needs}


def _possible(check: Check[Any], document: Document) -> Violation:
    rule = written()[check.rule]
    return Violation(rule.id, rule.levels, document.shown(check.at), rule.text, check.at, certain=False)


def _at(state: HubState, now: datetime) -> HubState:
    moved = copy.copy(state)
    moved.now = now
    return moved
