"""The audit's trials: the traffic of a run is saved as files, and audited as the target."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from random import Random

from conformance.adapters.clients.connection import Link
from conformance.audit import Options, unshown_rules
from conformance.audit.auditing import open_archive
from conformance.audit.judging.sides import judge
from conformance.faults.fault import Fault
from conformance.faults.registry import REFERENCES, all_faults, all_variants
from conformance.results.records import Status, Tally
from conformance.runner.in_process import run_directly
from conformance.runner.plan import Job, probes_for
from conformance.runner.settings import Settings
from conformance.selftest import trials
from conformance.selftest.recording import Recorder, Recording, save, save_index
from conformance.selftest.trials import Outcome, Trial, profile_for
from conformance.selftest.unseen import UNSEEN
from conformance.spec import guesses
from conformance.spec.messages import STATEMENT_VERSIONS
from conformance.spec.profile import DEFAULT, Profile
from conformance.spec.rules import catalogue, is_binding, select
from conformance.spec.world import World

ARCHIVES = "archives"
PLAIN, WITH_ALL, ELSEWHERE, NO_TRACE = "plain files", "with an index", "under a wider rule", "no trace"
PREFIX = "audit:"

_ROLES = ("hub", "participant", "depository")
_SIZE, _EXAMPLES = 12, 10
# The cases of field rules are many and alike, so a lawful variant runs one probe in so many.
_FIELD_STEP = 25
_STRETCH, _STRETCHES = 16, 6
_MOST_RECORDINGS = 30


def archive_trials() -> Iterator[Trial]:
    yield from (Trial(ARCHIVES, f"{PREFIX}lawful:{role}", role=role) for role in _ROLES)
    yield Trial(ARCHIVES, f"{PREFIX}lawful:hub", version=STATEMENT_VERSIONS[1])
    for kind, known in (("lawful", all_variants()), ("seeded", all_faults(DEFAULT))):
        for name, each in known.items():
            if each.role in _ROLES:
                yield Trial(ARCHIVES, f"{PREFIX}{kind}:{name}", role=each.role)


def attempt(trial: Trial) -> Outcome:
    """Of any family."""
    if trial.family != ARCHIVES:
        return trials.attempt(trial)
    kind, _, name = trial.name.removeprefix(PREFIX).partition(":")
    with tempfile.TemporaryDirectory(prefix="sep-conformance-") as folder:
        if kind == "seeded":
            return _seeded(trial, all_faults(DEFAULT)[name], Path(folder))
        return _lawful(trial, name, Path(folder))


def record(adapter: object, role: str, profile: Profile, globs: Sequence[str] = (), seed: str = "") -> list[Recording]:
    """The traffic of a short run, in the cases about these rules."""

    def choose(jobs: list[Job]) -> list[Job]:
        affected = [job for job in jobs if not globs or select([job.probe.focus], globs)]
        fields = [job for job in affected if ".field." in job.id]
        left_out = {job.id for job in fields} - {
            job.id for job in fields[Random(seed).randrange(_FIELD_STEP) :: _FIELD_STEP]
        }
        return [job for job in affected if job.id not in left_out]

    recorder = Recorder(adapter, profile)
    settings = Settings(Link("reference"), profile, (role,), examples=_EXAMPLES, shrink_seconds=0, max_size=_SIZE)
    run_directly(settings, recorder, choose)
    return [each for each in recorder.recordings if each.messages]


def false_alarms(
    recording: Recording, role: str, profile: Profile, folder: Path, seed: int
) -> Iterator[dict[str, str]]:
    """What each audit of one lawful recording finds: whole, cut at either end, and short stretches of it."""
    rng, messages, count = Random(seed), recording.messages, len(recording.messages)
    files, world = save(messages, folder, seed), recording.world
    starts = rng.sample(range(count), min(count // 4, _STRETCHES))
    cuts = [slice(rng.randrange(count), None), slice(rng.randrange(count) + 1)]
    cuts += [slice(start, start + rng.randint(2, _STRETCH)) for start in starts]
    yield _broken(files, recording, role, profile, None, Options())
    index = save_index(messages, files, "whole.csv")
    yield _broken(files, recording, role, profile, world, Options(index=index, from_start=True, to_end=True))
    for cut in cuts:
        options = Options(index=save_index(messages[cut], files[cut], "cut.csv") if rng.random() < 0.25 else None)
        found = _broken(files[cut], recording, role, profile, rng.choice((None, world)), options)
        # A stretch may begin with the answer about a deal and end with another request for it. That only warns.
        lawful = guesses.PAIRING.id if cut.start and cut.stop else None
        yield {rule: f"{status} in {cut.start}:{cut.stop}" for rule, status in found.items() if status != lawful}


def _broken(
    files: Sequence[Path], recording: Recording, role: str, profile: Profile, world: World | None, options: Options
) -> dict[str, str]:
    """The role is given, since a short stretch may not show it. Making a result would take as long as judging."""
    archive = open_archive(sorted(files), recording.party, profile, world, replace(options, role=role), None)
    rules, hidden = catalogue(profile), unshown_rules(role, profile)
    own = (each.finding for each in judge(archive).own.noted if role in rules[each.finding.rule].roles)
    return {
        each.rule: each.guess or str(Status.FAILED if is_binding(rules[each.rule], profile) else Status.WARNED)
        for each in sorted(own, key=lambda each: not each.guess)
        if each.rule not in hidden
    }


def _lawful(trial: Trial, name: str, folder: Path) -> Outcome:
    profile, variant = profile_for(trial.version), all_variants().get(name)
    globs = variant.rules if variant else () if profile is DEFAULT else ("camt053.*",)
    adapter = (variant.make if variant else REFERENCES[trial.role])(profile)
    audits = [
        found
        for place, recording in enumerate(record(adapter, trial.role, profile, globs, name))
        for found in false_alarms(recording, trial.role, profile, folder / str(place), place)
    ]
    broken = {rule: status for found in audits for rule, status in found.items()}
    return Outcome(ARCHIVES, trial.label, 0, bool(audits) and not broken, broken, note=f"{len(audits)} audits")


def _both_ways(recording: Recording, role: str, profile: Profile, folder: Path) -> Iterator[tuple[str, dict[str, str]]]:
    """With nothing but the files, and with all that a user can add. One world holds only since the last change."""
    messages, files = recording.messages, save(recording.messages, folder)
    yield PLAIN, _broken(files, recording, role, profile, None, Options())
    whole = Options(index=save_index(messages, files), from_start=True, to_end=True)
    yield WITH_ALL, _broken(files, recording, role, profile, recording.world, whole)
    if recording.last_change and (start := recording.last_change[0]) < len(files):
        tail = Options(index=save_index(messages[start:], files[start:]), to_end=True)
        broken = _broken(files[start:], recording, role, profile, recording.last_change[1], tail)
        # Its first statements are for a period in which that world did not yet hold.
        yield WITH_ALL, {rule: status for rule, status in broken.items() if not rule.startswith("camt053")}


def _seeded(trial: Trial, fault: Fault, folder: Path) -> Outcome:
    """The run goes on until the audit finds the fault in plain files, or it has no case left that shows the fault."""
    profile, found, seen = fault.needs(DEFAULT), dict[str, dict[str, str]](), set[tuple[int, int]]()
    probes = {probe.id for probe, rules in probes_for(profile, fault.role) if fault.rule in rules}
    recorder = Recorder(fault.make(profile), profile)
    is_hidden = fault.rule in unshown_rules(fault.role, profile)

    def choose(jobs: list[Job]) -> list[Job]:
        able = (job for job in jobs if job.probe.id in probes)
        return sorted(able, key=lambda job: (bool(job.examples), job.probe.focus != fault.rule))

    def look(tally: Tally) -> bool:
        is_caught = fault.rule in tally.failures or bool(tally.blocked) or bool(found)
        for place, recording in enumerate(recorder.recordings if is_caught else ()):
            if recording.messages and (key := (place, len(recording.messages))) not in seen and PLAIN not in found:
                seen.add(key)
                for how, broken in _both_ways(recording, fault.role, profile, folder / f"{key[0]}-{key[1]}"):
                    found.setdefault(how if fault.rule in broken else ELSEWHERE if broken else NO_TRACE, broken)
        return PLAIN in found or (is_caught and (is_hidden or len(seen) > _MOST_RECORDINGS or ".field." in fault.rule))

    settings = Settings(Link("reference"), profile, (fault.role,), examples=_EXAMPLES, shrink_seconds=0, max_size=_SIZE)
    run_directly(settings, recorder, choose, look)
    how = next((each for each in (PLAIN, WITH_ALL, ELSEWHERE) if each in found), NO_TRACE)
    is_excused = is_hidden or fault.is_strict or fault.name in UNSEEN
    return Outcome(
        ARCHIVES, trial.label, 0, how in (PLAIN, WITH_ALL) or is_excused, found.get(how, {}), fault.rule, how
    )
