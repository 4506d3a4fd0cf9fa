"""What was tested, with what and how: the facts that let a run be filed and repeated."""

from conformance.language.phrases import Phrase, listed, say, verbatim
from conformance.reporting import audit_words
from conformance.reporting.explanation import role_name
from conformance.results.records import Result


def particulars(result: Result) -> list[tuple[Phrase, Phrase]]:
    run, target = result.run, result.target
    rows: list[tuple[Phrase, object]] = [
        (say("Target"), f"{target.name} {target.version}".strip()),
        (say("Address"), target.address),
        (say("Roles"), listed([role_name(role) for role in run.roles], ", ")),
        (say("Started"), run.started.replace("T", " ")),
        (say("Cases"), say("{cases} in {seconds:.1f} s", cases=result.cases, seconds=run.seconds)),
        (say("Suite"), f"sep-conformance {run.suite_version}"),
        (say("Libraries"), ", ".join(f"{name} {version}" for name, version in run.versions.items())),
        (say("Profile"), run.profile.get("name", "")),
        (say("Seed"), run.seed),
        (say("Random search"), f"--examples {run.examples}" if run.examples else say("none: fixed cases only")),
        (say("Assumed rules"), say("fail the run (--strict)") if run.strict else say("warn, unless confirmed")),
        (say("Required rules"), " ".join(run.require)),
        (say("Directory"), say("fixed, from --world") if run.world else ""),
        (say("NBU texts"), listed(run.texts, "\n")),
    ]
    if result.audit:
        of_a_run = (say("Target"), say("Address"), say("Cases"), say("Seed"), say("Random search"))
        rows = [*audit_words.facts(result, result.audit), *(row for row in rows if row[0] not in of_a_run)]
    return [(label, verbatim(value)) for label, value in rows if str(value)]
