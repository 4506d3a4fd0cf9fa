"""Which probes a run needs, for the rules that were asked for and the things that the target declares."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

from conformance.cases.probe import Probe, Search, Walk, Witnesses
from conformance.gateways.file import GatewayFile
from conformance.language.phrases import Phrase, say
from conformance.protocol.replies import ROLES, Hello
from conformance.referees.outputs import output_rule
from conformance.results.scope import check_globs
from conformance.runner.settings import Settings
from conformance.spec.profile import Profile
from conformance.spec.rules import Rule, catalogue, select

# A search is cut into jobs of this many examples, so that workers share it evenly and Hypothesis's memory stays flat.
EXAMPLES_PER_JOB = 500


@dataclass(frozen=True)
class Job:
    """`until` is a time by `time.monotonic` at which a search stops."""

    id: str
    probe: Probe
    examples: int = 0
    until: float | None = None

    def number(self, seed: int) -> int:
        """Its own seed, in a run with that one."""
        return zlib.crc32(f"{seed}/{self.id}".encode())


@dataclass(frozen=True)
class Plan:
    """`covers` gives the rules that each probe can reach, and `left_out` why one of a rule's probes has no job."""

    roles: tuple[str, ...]
    rules: dict[str, Rule]
    jobs: list[Job]
    covers: dict[str, list[str]]
    left_out: dict[str, Phrase]
    role_of: dict[str, str]


@lru_cache(maxsize=32)
def probes_for(profile: Profile, role: str) -> list[tuple[Probe, list[str]]]:
    """Each probe of a role, with the rules that it can reach. Small witnesses come first, and searches last."""
    from conformance.scenarios.registry import PROBES

    known = catalogue(profile)
    probes = [probe for probe in sorted(PROBES[role](profile), key=_turn) if probe.focus in known]
    selected = cache(lambda globs: select(known, globs))
    return [(probe, [probe.focus, *selected(probe.also + _accounting(probe))]) for probe in probes]


def _accounting(probe: Probe) -> tuple[str, ...]:
    """Every case accounts for what the target sends. Those of field rules are many, and add nothing to that."""
    return () if ".field." in probe.focus or probe.role == "validator" else (output_rule(probe.focus, probe.role),)


def _turn(probe: Probe) -> int:
    return int(probe.sized) if isinstance(probe, Witnesses) else 2


def selected_rules(settings: Settings) -> list[str]:
    known = catalogue(settings.profile)
    check_globs("--rules", settings.rules, known)
    check_globs("--require", settings.require, known)
    return select(known, settings.rules) if settings.rules else list(known)


def make_plan(settings: Settings, hello: Hello | None) -> Plan:
    """With no `hello`, the target was never reached, and the plan only lists the rules."""
    known = catalogue(settings.profile)
    roles = settings.roles or tuple(role for role in ROLES if hello and role in hello.roles) or ROLES[:1]
    asked = set(selected_rules(settings))
    covers: dict[str, list[str]] = {}
    left_out: dict[str, Phrase] = {}
    jobs: list[Job] = []
    listed: dict[str, str] = {}
    for role in roles:
        for probe, reachable in probes_for(settings.profile, role):
            is_spare = hello and probe.unless and set(probe.unless) <= set(hello.messages)
            if not is_spare and (rules := [rule for rule in reachable if rule in asked]):
                listed |= {rule: role for rule in rules if rule not in listed}
                if reason := _obstacle(probe, hello, settings.gateway):
                    left_out |= {rule: reason for rule in rules if rule not in left_out}
                else:
                    covers[probe.id] = rules
                    jobs += _jobs(probe, settings.examples)
    if settings.shard:
        jobs = jobs[settings.shard[0] - 1 :: settings.shard[1]]
    return Plan(roles, {name: rule for name, rule in known.items() if name in listed}, jobs, covers, left_out, listed)


def _obstacle(probe: Probe, hello: Hello | None, gateway: GatewayFile | None) -> Phrase | None:
    if hello is None:
        return say("the handshake with the target failed")
    if probe.role not in hello.roles:
        return say("the target does not declare the role {role}", role=probe.role)
    missing = [message for message in probe.messages if message not in hello.messages]
    if gateway and missing and set(missing) <= set(gateway.messages):
        return gateway.why_no_addressees
    if gateway and missing:
        return say("messages in the gateway file does not list {message}", message=", ".join(missing))
    return say("the target does not declare {message}", message=", ".join(missing)) if missing else None


def _jobs(probe: Probe, examples: int) -> Iterator[Job]:
    if not isinstance(probe, Search | Walk):
        yield Job(probe.id, probe)
        return
    for part, done in enumerate(range(0, examples, EXAMPLES_PER_JOB), start=1):
        yield Job(f"{probe.id}/{part}", probe, max(1, round(min(EXAMPLES_PER_JOB, examples - done) * probe.share)))
