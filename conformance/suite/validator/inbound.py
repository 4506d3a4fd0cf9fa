"""The hub's own cases for the rules that need no history, played to a validator."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from conformance.adapters.in_process import InProcess
from conformance.adapters.wire import Json
from conformance.model.hub import ReferenceHub
from conformance.model.state import HubState
from conformance.spec.profile import Profile
from conformance.spec.rules import catalogue
from conformance.suite import worlds
from conformance.suite.hub import camt087
from conformance.suite.probe import Book, Probe, Scenario, Search, Witnesses
from conformance.suite.stage import Stage
from generators.camt087 import ORIGINAL_NAME

# These are about a hub's history or directory, although their rules also have a side that needs neither.
_NEED_A_HUB = ("blocks_are_for_camt091_only", "another_original", "an_original_of_another_kind")

BOOK = Book("camt.087")


@BOOK.witness("camt087.original.message", "pacs.008", "pacs.009", "pacs.004", "camt.087")
def an_original_named(stage: Stage, name: str) -> None:
    camt087.plain(stage).but({ORIGINAL_NAME: f"{name}.001.08"}).post(stage)


def ask(stage: Stage, message: str, encoded: str, focus: str | None = None) -> None:
    stage.send({"op": "validate", "message": message, "xml": encoded}, focus)


class _Rehearsal(Stage):
    """A hub's stage. Messages of the kind under test go to the validator, and a reference hub plays the rest."""

    def __init__(self, stage: Stage, message: str) -> None:
        vars(self).update(vars(stage))
        self._stage, self._message = stage, message
        self.take_world(worlds.ORDINARY)
        self._hub = ReferenceHub(stage.profile)
        self._hub.reset(replace(self.world, now=self.now))

    @property
    def model(self) -> HubState:
        return self._hub.state

    def can(self, operation: str) -> bool:
        return operation in ("deliver", "settle")

    def send(self, request: Json, focus: str | None = None, *, spoils: bool = False) -> Json:
        self.need(request["op"])
        if request["op"] == "deliver" and (focus or self.focus)[:7] == self.focus[:7]:
            ask(self._stage, self._message, request["xml"], focus)
            return {}
        return InProcess(self._hub).exchange(request)


def adapted(profile: Profile, of_the_hub: list[Probe]) -> Iterator[Probe]:
    rules = {name: rule for name, rule in catalogue(profile).items() if "validator" in rule.roles}
    for probe in (*of_the_hub, *BOOK.probes):
        rule = rules.get(probe.focus)
        if rule is None or rule.message in ("camt.053", "camt.054") or probe.id.endswith(_NEED_A_HUB):
            continue
        also = tuple(glob for glob in probe.also if glob.endswith((".field.*", ".extra-element")))
        if rule.message == "camt.087":
            also += ("camt087.accept.assumed-parts",) * (probe.focus == "camt087.accept")
        own = replace(probe, id=f"validator/{probe.id}", role="validator", messages=(rule.message,), also=also)
        if isinstance(own, Witnesses):
            yield replace(own, cases=partial(_cases, own, rule.message))
        elif isinstance(own, Search) and probe.id.endswith(("/mutated", *_RANDOM)):
            yield replace(own, play=partial(_play, own, rule.message), share=min(own.share, 0.5))


_RANDOM = ("camt087.accept/random", "camt087.accept.assumed-parts/random")


def _cases(probe: Witnesses, message: str) -> Iterator[tuple[str, Scenario]]:
    return ((name, partial(_rehearse, scenario, message)) for name, scenario in probe.cases())


def _rehearse(scenario: Scenario, message: str, stage: Stage) -> None:
    scenario(_Rehearsal(stage, message))


def _play(probe: Search, message: str, stage: Stage, drawn: Any) -> None:
    probe.play(_Rehearsal(stage, message), drawn)
