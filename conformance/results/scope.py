"""How much a verdict is about: in words, whether that is narrow, and what `--require` still misses."""

from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

from conformance.errors import UsageError
from conformance.language.phrases import Phrase, listed, say
from conformance.results.records import Result, RuleResult, Status, Unmet, Verdict
from conformance.spec.profile import read_profile
from conformance.spec.rules import Rule, catalogue, select
from conformance.tables import Table, suggestion


def check_globs(option: str, globs: Iterable[str], known: Collection[str]) -> None:
    for glob in globs:
        if not select(known, [glob]):
            undotted = glob.replace("camt.", "camt")
            hint = f"Did you mean {undotted}?" if select(known, [undotted]) else suggestion(glob, known)
            raise UsageError(f"{option}: no rule matches {glob}; `sep-conformance rules` lists them. {hint}")


def known_rules(result: Result) -> Mapping[str, Rule]:
    """The catalogue of the result's profile. On another machine the user's own schemas may be missing."""
    settings = {key: value for key, value in result.run.profile.items() if key != "templates"}
    schemas = Table(settings, "the result's profile").table("schemas").data
    if not all(Path(str(path)).is_file() for path in schemas.values()):
        settings |= {"schemas": {}, "confirm": []}
    return catalogue(read_profile(Table(settings, "the result's profile", strict=False), Path()))


def unmet(result: Result) -> list[Unmet]:
    """The required rules that were not judged, by what kept them out. A shard leaves this to the merge."""
    run = result.run
    if not run.require or run.shard or result.stopped:
        return []
    reasons = {rule.id: rule.reason or say("no case put it to the test") for rule in result.with_status(Status.NOT_RUN)}
    if run.rules:
        of_roles = [rule.id for rule in known_rules(result).values() if set(rule.roles) & set(run.roles)]
        asked = set(select(of_roles, run.rules))
        reasons |= {name: say("--rules leaves it out") for name in of_roles if name not in asked}
    grouped: dict[Phrase, list[str]] = {}
    for name in select(reasons, run.require):
        grouped.setdefault(reasons[name], []).append(name)
    for glob in run.require:
        if not select([*reasons, *(rule.id for rule in result.rules)], [glob]):
            reason = say("it needs another role than {roles}", roles=", ".join(run.roles))
            grouped.setdefault(reason, []).append(glob)
    return [Unmet(reason, rules) for reason, rules in grouped.items()]


def is_narrow(result: Result) -> bool:
    """A pass that leaves rules of its roles unjudged."""
    run = result.run
    if result.verdict is not Verdict.CONFORMS:
        return False
    return bool(run.shard or result.with_status(Status.NOT_RUN) or (run.rules and "*" not in run.rules))


def blocked(result: Result) -> list[RuleResult]:
    """Another shard may reach a rule that this one did not, so such rules wait for the merge."""
    statuses = (Status.WARNED,) if result.run.shard else (Status.NOT_RUN, Status.WARNED)
    return [rule for rule in result.with_status(*statuses) if rule.blocked]


def in_words(result: Result) -> Phrase:
    ran = [rule for rule in result.rules if rule.status is not Status.NOT_RUN]
    unseen = [
        say("binding rules that could not be seen: {count}, because {reason}", count=len(rules), reason=rules[0].reason)
        for rules in [blocked(result)]
        if rules
    ]
    if not ran:
        return listed([say("no rule ran"), *unseen])
    messages = {rule.message for rule in ran}
    parts = [
        say(
            "{count} of {total} rules judged, as {roles}, on {messages}",
            count=len(ran),
            total=len(result.rules),
            roles=", ".join(result.run.roles),
            messages=", ".join(sorted(messages)),
        )
    ]
    if untouched := {rule.message for rule in result.rules} - messages:
        parts.append(say("nothing judged on {messages}", messages=", ".join(sorted(untouched))))
    if result.run.rules:
        parts.append(say("only rules that match {globs}", globs=" ".join(result.run.rules)))
    if result.run.shard:
        parts.append(say("shard {index} of {count} only", index=result.run.shard[0], count=result.run.shard[1]))
    if known := result.with_status(Status.KNOWN):
        parts.append(say("known failures set aside: {count}", count=len(known)))
    if result.run.max_size:
        parts.append(say("lists of at most {count} items", count=result.run.max_size))
    if result.unmet:
        parts.append(say("--require is not met"))
    return listed(parts + unseen)
