"""The trials of lossy storage, and of systems that guess otherwise."""

from collections import defaultdict
from collections.abc import Iterator
from fnmatch import fnmatchcase

from conformance.adapters.clients.connection import Link
from conformance.faults.mechanical import places
from conformance.faults.mechanical.losses import CONTROL
from conformance.faults.mechanical.stores import store_faults
from conformance.faults.registry import REFERENCES, all_faults, all_other_guesses
from conformance.results.records import Tally
from conformance.runner.in_process import run_directly
from conformance.runner.plan import probes_for
from conformance.runner.settings import Settings
from conformance.selftest.trials import GUESSES, LOSSY, Trial
from conformance.spec.profile import DEFAULT
from conformance.spec.rules import catalogue

_ROLES = ("hub", "participant", "depository")
_MOST_CONTROLS = 12
# Losses that change nothing which the texts demand, by the glob of their trial.
HARMLESS: dict[str, str] = {}
# The annex of checks names these, although the structure around them is a guess.
_NAMED_IN_THE_ANNEX = (
    *(f"camt091.*:without-{scheme}" for scheme in ("USRC", "TRAN", "NA", "RNRCT", "UNKN")),
    "camt091.*.PrvtId:forbidden",
    "camt092.*.AddtlInf:forbidden",
)


def lossy_trials() -> Iterator[Trial]:
    """Each loss that a place's type allows is a trial, whether or not any case has a value that it would change."""
    yield from (Trial(LOSSY, each.name, role=each.role) for each in store_faults())
    for role in _ROLES:
        for place, probes in sorted(_survey(role).items(), key=lambda pair: str(pair[0])):
            controls = tuple(probes[CONTROL][:_MOST_CONTROLS])
            for loss in (each for each in places.names_of(place.kind) if each != CONTROL):
                trial = Trial(LOSSY, loss, place=place, probes=tuple(probes[loss]), role=role, controls=controls)
                if not any(fnmatchcase(trial.label, glob) for glob in HARMLESS):
                    yield trial


def _survey(role: str) -> dict[places.Place, defaultdict[str, list[str]]]:
    surveyor = places.Surveyor(REFERENCES[role](DEFAULT))
    found: defaultdict[places.Place, defaultdict[str, list[str]]] = defaultdict(lambda: defaultdict(list))

    def note(tally: Tally) -> bool:
        for place, losses in surveyor.seen.items():
            probes = found[place]
            for loss in losses:
                probes[loss].append(tally.probe)
        surveyor.seen.clear()
        return False

    run_directly(Settings(Link("reference"), roles=(role,), examples=0), surveyor, enough=note)
    return found


def guess_trials() -> Iterator[Trial]:
    """The named ones, and every hub whose schema is one step tighter than ours in an assumed place."""
    yield from (Trial(GUESSES, name, role=each.role) for name, each in all_other_guesses().items())
    rules = catalogue(DEFAULT)
    binding = [probe for probe, _ in probes_for(DEFAULT, "hub") if rules[probe.focus].basis != "assumed"]
    for name, fault in all_faults(DEFAULT).items():
        is_decided = any(fnmatchcase(name, glob) for glob in _NAMED_IN_THE_ANNEX)
        if fault.is_strict and rules[fault.rule].basis == "assumed" and not is_decided:
            yield Trial(GUESSES, name, probes=tuple(each.id for each in binding if _may_hold(each.id, fault.rule)))


def _may_hold(probe: str, field: str) -> bool:
    """Every camt.091, camt.092 and camt.060 holds guessed parts. A camt.087 does only where a case is about them."""
    if not field.startswith("camt087"):
        return probe.startswith(field[:7])
    is_near = ".field." in probe and field.startswith(probe.rpartition(".")[0]) and probe.count(".") > 2
    return is_near or probe.startswith(("camt087.unchecked.address", "camt087.unchecked.contacts", "camt087/mutated"))
