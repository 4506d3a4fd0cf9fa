"""A letter is a message that would be accepted, before a case changes the one thing that it is about."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from conformance.spec.profile import Profile
from conformance.spec.schemas import schema_for
from conformance.suite.stage import Stage
from generators import camt060, camt087, deals
from generators.blueprint import Blueprint, Plan
from generators.spellings import PLAIN, Spelling, spell
from generators.tree import Node

_HABITS = {
    "camt.087": camt087.HABITS,
    "camt.091": deals.REQUEST_HABITS,
    "camt.092": deals.ADVICE_HABITS,
    "camt.060": camt060.HABITS,
}
_NOTHING_MORE = Plan()


@lru_cache(maxsize=64)
def blueprint_for(profile: Profile, message: str) -> Blueprint:
    return Blueprint(schema_for(profile, message).components, _HABITS.get(message))


@dataclass(frozen=True)
class Letter:
    """`values` are texts by path. Whatever they leave out is filled in."""

    message: str
    sender: str
    values: Mapping[str, str]

    def but(self, values: Mapping[str, str]) -> "Letter":
        return replace(self, values={**self.values, **values})

    def sent_by(self, sender: str) -> "Letter":
        return replace(self, sender=sender)

    def tree(self, stage: Stage, plan: Plan = _NOTHING_MORE) -> Node:
        return blueprint_for(stage.profile, self.message).grow(plan.given(self.values), stage.rng)

    def xml(
        self,
        stage: Stage,
        plan: Plan = _NOTHING_MORE,
        edit: Callable[[Node], object] | None = None,
        spelling: Spelling = PLAIN,
    ) -> bytes:
        tree = self.tree(stage, plan)
        if edit:
            edit(tree)
        return spell(tree, blueprint_for(stage.profile, self.message).namespace, spelling)

    def post(
        self,
        stage: Stage,
        plan: Plan = _NOTHING_MORE,
        edit: Callable[[Node], object] | None = None,
        spelling: Spelling = PLAIN,
        focus: str | None = None,
    ) -> None:
        stage.deliver(self.sender, self.xml(stage, plan, edit, spelling), focus)


def wanting(*paths: str) -> Plan:
    return Plan(wanted=paths)


def emptied(path: str) -> Callable[[Node], object]:
    return lambda tree: tree.at(path).children.clear()
