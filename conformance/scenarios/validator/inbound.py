"""The hub's own cases for the rules that need no history, played to a validator."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from conformance.adapters.clients.in_process import InProcess
from conformance.cases import worlds
from conformance.cases.case import Case
from conformance.cases.probe import Probe, Scenario, Search, Witnesses, WitnessSet
from conformance.model.hub import ReferenceHub
from conformance.model.state import HubState
from conformance.protocol.wire import Json
from conformance.scenarios.hub import camt087
from conformance.scenarios.hub.fields import SUBJECTS
from conformance.spec.profile import Profile
from conformance.spec.rules import catalogue
from generators.camt087 import ORIGINAL_NAME

# These are about a hub's history or directory, although their rules also have a side that needs neither.
_NEED_A_HUB = ("blocks_are_for_camt091_only", "another_original", "an_original_of_another_kind")

WITNESSES = WitnessSet("camt.087")


@WITNESSES.witness("camt087.original.message", "pacs.008", "pacs.009", "pacs.004", "camt.087")
def an_original_named(case: Case, name: str) -> None:
    camt087.plain(case).but({ORIGINAL_NAME: f"{name}.001.08"}).send(case)


def ask(case: Case, message: str, encoded: str, focus: str | None = None) -> None:
    case.send({"op": "validate", "message": message, "xml": encoded}, focus)


class _ValidatorCase(Case):
    """A hub's case. Messages of the kind under test go to the validator, and a reference hub plays the rest."""

    def __init__(self, case: Case, message: str) -> None:
        vars(self).update(vars(case))
        self._case, self._message = case, message
        self.take_world(worlds.ORDINARY)
        self._hub = ReferenceHub(case.profile)
        self._hub.reset(replace(self.world, now=self.now))

    @property
    def model(self) -> HubState:
        return self._hub.state

    def can(self, operation: str) -> bool:
        return operation in ("deliver", "settle")

    def send(self, request: Json, focus: str | None = None, *, spoils: bool = False) -> Json:
        self.need(request["op"])
        if request["op"] == "deliver" and (focus or self.focus)[:7] == self.focus[:7]:
            self._case.take_over_from(self)
            ask(self._case, self._message, request["xml"], focus)
            return {}
        return InProcess(self._hub).exchange(request)


def plain(message: str, case: Case) -> None:
    played = _ValidatorCase(case, message)
    next(each for each in SUBJECTS if each.message == message).prepare(played, {}).send(played)


def adapted(profile: Profile, of_the_hub: list[Probe]) -> Iterator[Probe]:
    rules = {name: rule for name, rule in catalogue(profile).items() if "validator" in rule.roles}
    for probe in (*of_the_hub, *WITNESSES.probes):
        rule = rules.get(probe.focus)
        if rule is None or rule.message in ("camt.053", "camt.054") or probe.id.endswith(_NEED_A_HUB) or probe.unless:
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
    return ((name, partial(_play_to_a_validator, scenario, message)) for name, scenario in probe.cases())


def _play_to_a_validator(scenario: Scenario, message: str, case: Case) -> None:
    scenario(_ValidatorCase(case, message))


def _play(probe: Search, message: str, case: Case, drawn: Any) -> None:
    probe.play(_ValidatorCase(case, message), drawn)
