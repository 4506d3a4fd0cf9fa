"""One trial is the suite, with its default settings, against one faulty or lawful target."""

from dataclasses import dataclass, replace
from functools import cache

from conformance.adapters.clients.connection import Link
from conformance.faults import plumbing
from conformance.faults.registry import all_faults, all_variants
from conformance.model.hub import ReferenceHub
from conformance.results.records import Result, Status, Verdict
from conformance.runner.in_process import run_directly
from conformance.runner.plan import Job, probes_for
from conformance.runner.settings import Settings
from conformance.spec.profile import DEFAULT, Profile
from conformance.spec.rules import select

SEEDED, PLUMBING, LAWFUL = "seeded", "plumbing", "lawful"


@dataclass(frozen=True)
class Trial:
    """A plumbing fault has the `place` that it spoils, and the `probes` in whose cases that place was seen."""

    family: str
    name: str
    seed: int = 0
    version: str = DEFAULT.statement_version
    place: plumbing.Place | None = None
    probes: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        name = f"{self.place}:{self.name}" if self.place else self.name
        return name + (f" ({self.version})" if self.version != DEFAULT.statement_version else "")


@dataclass(frozen=True)
class Outcome:
    """`broken` has the status of each rule that did not pass. `rule` is the one that a seeded fault must break."""

    family: str
    name: str
    seed: int
    held: bool
    broken: dict[str, str]
    rule: str | None = None


@cache
def profile_for(version: str) -> Profile:
    return DEFAULT.for_statements(version)


def attempt(trial: Trial) -> Outcome:
    """A fault's trial runs only the jobs that can see it, and ends at the first that does. A whole run has them."""
    settings = Settings(Link("reference"), profile_for(trial.version), seed=trial.seed, shrink_seconds=0)
    rule = None
    if trial.family == SEEDED:
        rule = all_faults(DEFAULT)[trial.name].rule
        result = _seeded(trial, settings)
    else:
        result = _plumbing(trial, settings) if trial.family == PLUMBING else _lawful(trial, settings)
    broken = {each.id: str(each.status) for each in result.with_status(Status.FAILED, Status.WARNED, Status.ERROR)}
    caught = [name for name, status in broken.items() if status != Status.ERROR]
    held = {SEEDED: rule in caught, PLUMBING: bool(caught), LAWFUL: not broken and result.verdict is Verdict.CONFORMS}
    return Outcome(trial.family, trial.label, trial.seed, held[trial.family], broken, rule)


def _seeded(trial: Trial, settings: Settings) -> Result:
    fault = all_faults(DEFAULT)[trial.name]
    settings = replace(settings, profile=fault.needs(settings.profile), roles=(fault.role,))
    probes = {probe.id for probe, rules in probes_for(settings.profile, fault.role) if fault.rule in rules}

    def choose(jobs: list[Job]) -> list[Job]:
        able = (job for job in jobs if job.probe.id in probes)
        return sorted(able, key=lambda job: (bool(job.examples), job.probe.focus != fault.rule))

    return run_directly(settings, fault.make(settings.profile), choose, lambda tally: fault.rule in tally.failures)


def _plumbing(trial: Trial, settings: Settings) -> Result:
    hub = ReferenceHub(settings.profile)
    proxy = plumbing.Tamperer(hub, trial.place, trial.name) if trial.place else plumbing.Forgetter(hub, trial.name)

    def choose(jobs: list[Job]) -> list[Job]:
        return [job for job in jobs if job.probe.id in trial.probes or not trial.place]

    return run_directly(settings, proxy, choose, lambda tally: bool(tally.failures))


def _lawful(trial: Trial, settings: Settings) -> Result:
    """Witnesses are the same for every seed, so only seed 0 runs them."""
    variant = all_variants()[trial.name]
    settings = replace(settings, roles=(variant.role,))
    reachable = probes_for(settings.profile, variant.role)
    probes = {probe.id for probe, _ in reachable if not variant.rules or select([probe.focus], variant.rules)}

    def choose(jobs: list[Job]) -> list[Job]:
        affected = [job for job in jobs if job.probe.id in probes]
        return [job for job in affected if job.examples and trial.seed] or affected

    return run_directly(settings, variant.make(settings.profile), choose)
