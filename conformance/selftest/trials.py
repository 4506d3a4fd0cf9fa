"""One trial is the suite, with its default settings, against one faulty or lawful target."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

from conformance.adapters.clients.connection import Link
from conformance.cases.probe import Scenario, Witnesses
from conformance.faults import plumbing
from conformance.faults.mechanical import places
from conformance.faults.mechanical.losses import CONTROL
from conformance.faults.mechanical.stores import store_faults
from conformance.faults.registry import REFERENCES, all_faults, all_other_guesses, all_variants
from conformance.model.hub import ReferenceHub
from conformance.results.records import Result, Status, Tally, Verdict
from conformance.results.scope import blocked
from conformance.runner.in_process import run_directly
from conformance.runner.plan import Job, probes_for
from conformance.runner.settings import Settings
from conformance.spec.profile import DEFAULT, Profile
from conformance.spec.rules import select

SEEDED, PLUMBING, LOSSY, LAWFUL, GUESSES = FAMILIES = "seeded", "plumbing", "lossy", "lawful", "guesses"
# Enough to have every long case run, where its length is not the point.
SHORT = 30
NamedCase = tuple[str, str]
_FEW_EXAMPLES = 20
_PAST_A_GUESSED_LIMIT = ("trimmed", "windows-1251", "capped", CONTROL)
_CONFIRMING = replace(DEFAULT, confirm=("*",))


@dataclass(frozen=True)
class Trial:
    """A fault of one `place` has the `probes` or `cases` in which it changes something, and `controls` that pass it."""

    family: str
    name: str
    seed: int = 0
    version: str = DEFAULT.statement_version
    place: plumbing.Place | places.Place | None = None
    probes: tuple[str, ...] = ()
    role: str = "hub"
    cases: tuple[NamedCase, ...] = ()
    controls: tuple[NamedCase, ...] = ()

    @property
    def label(self) -> str:
        name = f"{self.place}:{self.name}" if self.place else self.name
        name = f"{self.role}:{name}" if self.family == LOSSY else name
        return name + (f" ({self.version})" if self.version != DEFAULT.statement_version else "")


@dataclass(frozen=True)
class Outcome:
    """`broken` has the status of each rule that did not pass. `rule` is the one that a seeded fault must break.

    `note` says how a trial held, where that was not by a plain failure or pass.
    """

    family: str
    name: str
    seed: int
    held: bool
    broken: dict[str, str]
    rule: str | None = None
    note: str = ""


@cache
def profile_for(version: str) -> Profile:
    return DEFAULT.for_statements(version)


WARNED, NO_VERDICT, NO_EFFECT = "warned", "no verdict", "no effect"


def attempt(trial: Trial) -> Outcome:
    """A fault's trial runs only the jobs that can see it, and ends at the first that does. A whole run has them."""
    profile = profile_for(trial.version)
    settings = Settings(Link("reference"), profile, (trial.role,), seed=trial.seed, shrink_seconds=0)
    tried = {SEEDED: _seeded, PLUMBING: _plumbing, LOSSY: _lossy, LAWFUL: _lawful, GUESSES: _guessing}[trial.family]
    result, held, note = tried(trial, settings)
    broken = {each.id: str(each.status) for each in result.with_status(Status.FAILED, Status.WARNED, Status.ERROR)}
    rule = all_faults(DEFAULT)[trial.name].rule if trial.family == SEEDED else None
    return Outcome(trial.family, trial.label, trial.seed, held, broken, rule, note)


Trialled = tuple[Result, bool, str]


def _hunt(
    settings: Settings,
    target: object,
    choose: Callable[[list[Job]], list[Job]],
    enough: Callable[[Tally], bool],
    rule: str | None = None,
) -> Trialled:
    """A part of a run may leave a rule without a verdict for want of cases. Only a stopped probe counts as a catch."""
    stopped = []

    def note(tally: Tally) -> bool:
        stopped.append(bool(tally.blocked))
        return enough(tally)

    result = run_directly(settings, target, choose, note)
    statuses = {each.status for each in result.rules if rule in (None, each.id)}
    if Status.FAILED in statuses:
        return result, True, ""
    is_stopped = bool(blocked(result)) and any(stopped) and Status.WARNED not in statuses
    is_unseen = is_stopped or any(each.id == rule for each in blocked(result))
    return result, is_unseen or Status.WARNED in statuses, NO_VERDICT if is_unseen else WARNED


def _is_sure(tally: Tally, rule: str | None = None) -> bool:
    """A finding that a guess explains is not the end: a later one may fail the run."""
    return any(not each.finding.guess for name, each in tally.failures.items() if rule in (None, name))


def _seeded(trial: Trial, settings: Settings) -> Trialled:
    """One that looks like a wrong setting gives no verdict, and must then fail its own rule under `--strict`."""
    fault = all_faults(DEFAULT)[trial.name]
    settings = replace(settings, profile=fault.needs(settings.profile), roles=(fault.role,))
    probes = {probe.id for probe, rules in probes_for(settings.profile, fault.role) if fault.rule in rules}

    def choose(jobs: list[Job]) -> list[Job]:
        able = (job for job in jobs if job.probe.id in probes)
        return sorted(able, key=lambda job: (bool(job.examples), job.probe.focus != fault.rule))

    def run(**changes: Any) -> Trialled:
        own, target = replace(settings, **changes), fault.make(settings.profile)
        return _hunt(own, target, choose, lambda tally: _is_sure(tally, fault.rule), fault.rule)

    result, held, note = run(examples=0)
    if not held:
        result, held, note = run()
    return result, run(strict=True)[1] if note == NO_VERDICT else held, note


def _among(probes: Collection[str]) -> Callable[[list[Job]], list[Job]]:
    return lambda jobs: [job for job in jobs if job.probe.id in probes]


@cache
def cases_of(role: str, probe_id: str) -> dict[str, Scenario]:
    probe = next(each for each, _ in probes_for(DEFAULT, role) if each.id == probe_id)
    return dict(probe.cases()) if isinstance(probe, Witnesses) else {}


def one_by_one(role: str, cases: Iterable[NamedCase]) -> Callable[[list[Job]], list[Job]]:
    """A job for each case, so that a trial can end after any of them."""

    def choose(jobs: list[Job]) -> list[Job]:
        probes = {job.probe.id: job.probe for job in jobs if isinstance(job.probe, Witnesses)}
        return [
            Job(probe, replace(probes[probe], cases=partial(list, [(name, cases_of(role, probe)[name])])))
            for probe, name in cases
            if probe in probes
        ]

    return choose


def _focused_on(globs: Collection[str]) -> Callable[[list[Job]], list[Job]]:
    return lambda jobs: [job for job in jobs if not globs or select([job.probe.focus], globs)]


def _plumbing(trial: Trial, settings: Settings) -> Trialled:
    hub, settings = ReferenceHub(settings.profile), replace(settings, max_size=SHORT)
    if not isinstance(trial.place, plumbing.Place):
        return _hunt(settings, plumbing.Forgetter(hub, trial.name), list, _is_sure)
    proxy = plumbing.Tamperer(hub, trial.place, trial.name)
    return _hunt(settings, proxy, _among(trial.probes), _is_sure)


def _lossy(trial: Trial, settings: Settings) -> Trialled:
    """Witnesses alone must catch these."""
    settings, place = replace(settings, examples=0), trial.place
    if not isinstance(place, places.Place):
        fault = next(each for each in store_faults() if (each.role, each.name) == (trial.role, trial.name))

        def without_fields(jobs: list[Job]) -> list[Job]:
            return [job for job in _focused_on(fault.rules)(jobs) if ".field." not in job.id]

        return _hunt(settings, fault.make(settings.profile), without_fields, _is_sure)
    result, held, note = _lose(settings, place, trial.name, trial.cases)
    if held or _has_an_effect(trial.role, place, trial.controls):
        return result, held, note
    return result, True, NO_EFFECT


def _lose(settings: Settings, place: places.Place, loss: str, cases: Iterable[NamedCase]) -> Trialled:
    role = settings.roles[0]
    target = places.Loser(REFERENCES[role](settings.profile), place, loss)
    enough = (lambda tally: bool(tally.failures)) if loss in _PAST_A_GUESSED_LIMIT else _is_sure
    return _hunt(settings, target, one_by_one(role, cases), enough)


@cache
def _has_an_effect(role: str, place: places.Place, cases: tuple[NamedCase, ...]) -> bool:
    settings = Settings(Link("reference"), roles=(role,), examples=0, shrink_seconds=0, max_size=SHORT)
    result, held, _ = _lose(settings, place, CONTROL, cases)
    return held or bool(result.with_status(Status.ERROR))


def _lawful(trial: Trial, settings: Settings) -> Trialled:
    """Witnesses are the same for every seed, so only seed 0 runs them. No open point turns on a size."""
    variant = all_variants()[trial.name]
    settings = replace(settings, max_size=SHORT if trial.name.startswith("strict:") else None)

    def choose(jobs: list[Job]) -> list[Job]:
        affected = _focused_on(variant.rules)(jobs)
        return [job for job in affected if job.examples and trial.seed] or affected

    result = run_directly(replace(settings, roles=(variant.role,)), variant.make(settings.profile), choose)
    return result, result.verdict is Verdict.CONFORMS and not result.with_status(Status.WARNED), ""


def _guessing(trial: Trial, settings: Settings) -> Trialled:
    """A schema that is tighter in a guessed place must fail nothing. A named guess must also fail once confirmed."""
    settings = replace(settings, max_size=SHORT, examples=_FEW_EXAMPLES)
    other = all_other_guesses().get(trial.name)
    if other is None:
        result = run_directly(settings, all_faults(DEFAULT)[trial.name].make(settings.profile), _among(trial.probes))
        return result, not result.with_status(Status.FAILED, Status.ERROR), NO_VERDICT if blocked(result) else ""
    result = run_directly(settings, other.make(settings.profile), _focused_on(other.rules))
    names_it = any(other.setting in str(rule.reason) for rule in blocked(result))
    held = result.verdict is Verdict.NO_VERDICT and names_it if other.setting else result.verdict is Verdict.CONFORMS
    if held and not other.is_open:
        confirming = replace(settings, profile=_CONFIRMING)
        again = run_directly(confirming, other.make(settings.profile), _focused_on(other.rules), _is_sure)
        held = again.verdict is Verdict.DOES_NOT_CONFORM
    return result, held, NO_VERDICT if blocked(result) else ""
