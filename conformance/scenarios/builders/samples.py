"""A sample is a message that would be accepted, before a case changes the one thing that it is about."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from conformance.cases.case import Case
from conformance.spec.profile import Profile
from conformance.spec.schemas import schema_for
from generators import camt060, camt087, deals, filling
from generators.blueprint import Blueprint, Plan
from generators.edges import amounts
from generators.spellings import PLAIN, Spelling, spell
from generators.tree import Node

_HINTS = {
    "camt.087": camt087.HINTS,
    "camt.091": deals.REQUEST_HINTS,
    "camt.092": deals.ADVICE_HINTS,
    "camt.060": camt060.HINTS,
}
_NOTHING_MORE = Plan()
_WITH_LEADING_ZEROS = {"USRC": "00032106", "RNRCT": "0012345678"}


@lru_cache(maxsize=64)
def blueprint_for(profile: Profile, message: str) -> Blueprint:
    return Blueprint(schema_for(profile, message).components, _HINTS.get(message))


@dataclass(frozen=True)
class Sample:
    """`values` are texts by path. Whatever they leave out is filled in."""

    message: str
    sender: str
    values: Mapping[str, str]

    def but(self, values: Mapping[str, str]) -> "Sample":
        return replace(self, values={**self.values, **values})

    def sent_by(self, sender: str) -> "Sample":
        return replace(self, sender=sender)

    def tree(self, case: Case, plan: Plan = _NOTHING_MORE) -> Node:
        return blueprint_for(case.profile, self.message).grow(plan.given(self.values), case.rng)

    def xml(
        self,
        case: Case,
        plan: Plan = _NOTHING_MORE,
        edit: Callable[[Node], object] | None = None,
        spelling: Spelling = PLAIN,
    ) -> bytes:
        tree = self.tree(case, plan)
        if edit:
            edit(tree)
        return spell(tree, blueprint_for(case.profile, self.message).namespace, spelling)

    def send(
        self,
        case: Case,
        plan: Plan = _NOTHING_MORE,
        edit: Callable[[Node], object] | None = None,
        spelling: Spelling = PLAIN,
        focus: str | None = None,
    ) -> None:
        case.deliver(self.sender, self.xml(case, plan, edit, spelling), focus)


def filled(case: Case, sample: Sample, plan: Plan, text: Callable[[int], str]) -> bytes:
    """With this text wherever any may stand, and with amounts and times that a narrow store would change."""
    blueprint = blueprint_for(case.profile, sample.message)
    others = {"decimal": str(amounts.EDGES["past 2^53 kopecks"]), "dateTime": "2024-07-15T23:59:59.999"}

    def edit(tree: Node) -> None:
        filling.fill(tree, blueprint, lambda most: case.text(text(most)), others, sample.values)
        for owner in (node for node in tree.walk() if node.read("Othr/SchmeNm/Prtry") in _WITH_LEADING_ZEROS):
            owner.at("Othr/Id").text = _WITH_LEADING_ZEROS[owner.read("Othr/SchmeNm/Prtry")]

    return sample.xml(case, plan, edit)


def lengthened(case: Case, sample: Sample, path: str) -> bytes:
    """With one element repeated as often as the run allows."""
    blueprint, count = blueprint_for(case.profile, sample.message), case.batch()
    return sample.xml(case, wanting(path), lambda tree: filling.lengthen(tree, blueprint, path, count))


def wanting(*paths: str) -> Plan:
    return Plan(wanted=paths)


def emptied(path: str) -> Callable[[Node], object]:
    return lambda tree: tree.at(path).children.clear()
