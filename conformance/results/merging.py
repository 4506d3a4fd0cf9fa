"""One verdict from the shards of one run."""

from collections import Counter
from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path

from conformance.errors import UsageError
from conformance.language.phrases import say
from conformance.results.records import Result
from conformance.results.verdict import better, clearer, conclude

OTHER_SHARD = say("its cases are in another shard")


def merge(shards: Mapping[Path, Result]) -> Result:
    """Refuses a set with a shard missing or doubled, or with shards of different runs."""
    (first_path, first), *others = shards.items()
    if not others and not first.run.shard:
        return first
    seen: dict[int, Path] = {}
    for path, shard in shards.items():
        if not shard.run.shard:
            raise UsageError(f"{path}: is a whole run, not a shard. Give it alone")
        for name, value in _identity(shard).items():
            if value != _identity(first)[name]:
                raise UsageError(f"{path} and {first_path} are from different runs: they differ in {name}")
        if (other := seen.setdefault(shard.run.shard[0], path)) != path:
            raise UsageError(f"{path} and {other} are both shard {shard.run.shard[0]}. Give each shard once")
    assert first.run.shard is not None
    count = first.run.shard[1]
    if missing := [f"{index}/{count}" for index in range(1, count + 1) if index not in seen]:
        raise UsageError(f"no verdict can be merged: shard {', '.join(missing)} is missing. Give every shard's result")
    return conclude(_sum([shards[seen[index]] for index in sorted(seen)]))


def _identity(result: Result) -> dict[str, object]:
    run, target = result.run, result.target
    return {
        "the number of shards": run.shard and run.shard[1],
        "the seed": run.seed,
        "the number of examples": run.examples,
        "the release of the suite": run.suite_version,
        "the profile": run.profile | {key: sorted(run.profile.get(key, ())) for key in ("schemas", "templates")},
        "the world": run.world,
        "the baseline": run.baseline,
        "--strict": run.strict,
        "--max-size": run.max_size,
        "the target": (target.name, target.version, target.messages, target.operations),
        "the rules": (run.roles, run.rules, [rule.id for rule in result.rules]),
    }


def _sum(shards: list[Result]) -> Result:
    merged = deepcopy(shards[0])
    merged.run.shard = None
    for shard in shards[1:]:
        merged.cases += shard.cases
        merged.reach = dict(Counter(merged.reach) | Counter(shard.reach))
        merged.stopped = merged.stopped or shard.stopped
        merged.notes += [note for note in shard.notes if note not in merged.notes]
        merged.run.seconds = max(merged.run.seconds, shard.run.seconds)
        merged.run.started = min(merged.run.started, shard.run.started)
        merged.run.require += [glob for glob in shard.run.require if glob not in merged.run.require]
        for name, version in shard.run.versions.items():
            seen = merged.run.versions.get(name, version).split(" / ")
            merged.run.versions[name] = " / ".join(sorted({*seen, version}))
        for rule, other in zip(merged.rules, shard.rules, strict=True):
            rule.cases += other.cases
            rule.failure = better(rule.failure, other.failure)
            rule.seconds = round(rule.seconds + other.seconds, 4)
            rule.sample = None if rule.failure else clearer(rule.sample, other.sample)
            rule.reached |= other.reached
            rule.blocked |= other.blocked
            rule.reason = other.reason if rule.reason == OTHER_SHARD or rule.reason is None else rule.reason
    for rule in merged.rules:
        rule.blocked &= bool(rule.failure) or not rule.reached
        if rule.reason == OTHER_SHARD:
            rule.reason = None
    return merged
