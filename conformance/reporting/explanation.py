"""A broken rule in words, the same in every report."""

from collections.abc import Sequence
from pathlib import Path

from conformance.language.phrases import Phrase, listed, printable, say, verbatim
from conformance.reporting.replay_command import replay_command
from conformance.results.records import Result, RuleResult, Sample, Status, Verdict
from conformance.results.scope import is_narrow
from conformance.spec.finding import Category
from conformance.spec.guesses import GUESSES

_VERDICTS = {
    Verdict.CONFORMS: say("Conforms"),
    Verdict.DOES_NOT_CONFORM: say("Does not conform"),
    Verdict.NO_VERDICT: say("No verdict"),
}
STATUSES = {
    Status.PASSED: say("passed"),
    Status.FAILED: say("failed"),
    Status.WARNED: say("warned"),
    Status.KNOWN: say("known"),
    Status.ERROR: say("error"),
    Status.NOT_RUN: say("not run"),
}
CATEGORIES = {
    Category.WRONGLY_ACCEPTED: say("Wrongly accepted"),
    Category.WRONGLY_REJECTED: say("Wrongly rejected"),
    Category.WRONG_CODE: say("Wrong code"),
    Category.WRONG_CONTENT: say("Wrong content"),
    Category.TARGET_ERROR: say("Target error"),
}
BASES = {"stated": say("stated"), "derived": say("derived"), "assumed": say("assumed"), "open": say("open")}
ROLES = {
    "hub": say("Hub (ЦОСЕП)"),
    "participant": say("Participant"),
    "depository": say("Depository"),
    "validator": say("Validator"),
}
DISCLAIMER = say("This suite is not the National Bank of Ukraine's, and its report is no official certificate.")


def verdict_name(result: Result) -> Phrase:
    return say("Conforms in a narrow scope") if is_narrow(result) else _VERDICTS[result.verdict]


def verdict_line(result: Result) -> Phrase:
    return say("{verdict}: {scope}", verdict=verdict_name(result), scope=result.scope)


def role_name(role: str) -> Phrase:
    return ROLES.get(role, verbatim(role))


def target_name(result: Result) -> str:
    return " ".join(filter(None, (result.target.name, result.target.version))) or result.target.address


def several(items: Sequence[Phrase | str], most: int) -> Phrase:
    names = listed([verbatim(each) for each in items[:most]], ", ")
    return say("{names} and {count} more", names=names, count=len(items) - most) if len(items) > most else names


def headline(rule: RuleResult) -> Phrase:
    """What went wrong, in a few words."""
    return CATEGORIES[rule.failure.finding.category] if rule.failure else rule.reason or STATUSES[rule.status]


def unfinished(result: Result) -> Phrase | None:
    """Why a run must not look green, where the statuses of its rules may not show it."""
    is_empty = not result.cases or all(rule.status is Status.NOT_RUN for rule in result.rules)
    if result.unmet:
        return listed(unmet_lines(result), "\n")
    is_unexplained = result.verdict is Verdict.NO_VERDICT and not result.with_status(Status.ERROR)
    return result.stopped or (result.scope if is_empty or is_unexplained else None)


def unmet_lines(result: Result) -> list[Phrase]:
    return [
        say("Required and not judged, because {reason}: {rules}", reason=each.reason, rules=several(each.rules, 3))
        for each in result.unmet
    ]


def effort(rule: RuleResult) -> Phrase:
    """A result of an earlier release has no times."""
    if not rule.seconds:
        return verbatim(rule.cases)
    return say("{cases} in {seconds:.3f} s", cases=rule.cases, seconds=rule.seconds)


def sample_name(sample: Sample) -> Phrase:
    return say("{case} (shortened)", case=sample.case) if sample.is_cut else verbatim(sample.case)


def details(result: Result, rule: RuleResult, out: Path | None) -> list[tuple[Phrase, Phrase]]:
    """Labelled lines: the rule, what was sent, what was due, what came, and how to see it again."""
    lines = [
        (say("Rule"), rule.text),
        (say("Source"), say("{source} ({basis})", source=rule.source, basis=BASES[rule.basis])),
    ]
    if rule.cause:
        lines.append((say("Cause"), say("most likely in the wake of {rule}", rule=rule.cause)))
    if rule.known:
        lines.append((say("Baseline"), say("{reason}, until {day}", reason=rule.known.reason, day=rule.known.expires)))
    if rule.reason and (rule.known or not rule.failure):
        lines.append((say("Why"), rule.reason))
    if failure := rule.failure:
        finding = failure.finding
        lines.append((say("File") if result.audit else say("Case"), verbatim(failure.case)))
        lines += [(say("At"), verbatim(finding.path))] if finding.path else []
        lines += [(say("Due"), finding.due), (say("Found"), finding.found)]
        if finding.guess in GUESSES:
            lines.append((say("Guess"), GUESSES[finding.guess].doubt()))
        if failure.flaky:
            lines.append((say("Flaky"), say("the same exchange did not fail when it was repeated")))
        if failure.error_output.strip():
            lines.append((say("Error output"), verbatim(failure.error_output.strip()[-1500:])))
        lines += [(say("Replay"), verbatim(replay_command(result, rule, out)))] if out and not result.audit else []
    elif rule.sample and rule.status is Status.PASSED:
        lines.append((say("Sample"), sample_name(rule.sample)))
    return lines


def as_text(lines: list[tuple[Phrase, Phrase]], language: str, indent: str = "") -> str:
    width = max(len(label.in_language(language)) for label, _ in lines) + 2
    rows = (f"{label.in_language(language) + ':':<{width}}{text.in_language(language)}" for label, text in lines)
    return "\n".join(indent + printable(row).replace("\n", "\n" + indent + " " * width) for row in rows)
