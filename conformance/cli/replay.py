"""Send a stored failure again, and judge the new replies."""

import argparse
from datetime import UTC, datetime
from pathlib import Path

from conformance.cli import options as shared
from conformance.errors import TargetError, UsageError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a file from a run's failures/ folder")
    shared.add_target(parser, required=True)
    parser.add_argument(
        "--profile", type=Path, metavar="FILE", help="use this profile, not the one stored with the failure"
    )
    parser.add_argument("--show", action="store_true", help="print every message that is sent and received")
    shared.add_traffic(parser)
    shared.add_language(parser)


def execute(options: argparse.Namespace) -> int:
    from conformance.adapters.clients.masking import masked_finding, masked_steps
    from conformance.cases.parties import UnreachableError
    from conformance.language.phrases import say, verbatim
    from conformance.reporting.exchange import transcript
    from conformance.reporting.explanation import as_text
    from conformance.results.files import load_failure
    from conformance.runner import repeat
    from conformance.runner.connect import new_session, opened, prepare
    from conformance.runner.settings import Settings
    from conformance.spec import clock
    from conformance.spec.profile import load_profile, read_profile
    from conformance.spec.world import read_world
    from conformance.tables import Table

    stored = load_failure(options.file)
    failure = stored.failure
    profile = (
        load_profile(options.profile)
        if options.profile
        else read_profile(Table(stored.profile, str(options.file)), Path())
    )
    repeat.check_exchange(failure, str(options.file))
    bench = read_world(Table(stored.world, str(options.file), strict=False)) if stored.world else None
    settings = Settings(shared.link(options), profile, (failure.role,), world=bench, rate=options.rate, out=options.out)
    shared.warn_of_payments(settings.gateway, options.lang)
    with opened(settings) as target:
        hello = target.hello()
        if hello.one_inbox and "reset" not in hello.operations and stored.rule.startswith("camt053"):
            raise UsageError(
                f"this target has had these statements, and cannot forget them. Use: run --rules {stored.rule}"
            )
        prepare(target, hello, settings)
        session = new_session(target, hello, settings, failure.role)
        if missing := {step.request["op"] for step in failure.exchange} - {"reset", *hello.operations}:
            raise TargetError(f"the exchange needs the operation {', '.join(sorted(missing))}, which the target lacks")
        world = failure.exchange[0].request.get("world", {})
        today = str(clock.kyiv_date(datetime.now(UTC)))
        day = str(world.get("now", today))[:10]
        if session.live and not stored.rule.startswith("camt053") and failure.role != "validator" and day != today:
            raise UsageError(
                f"the exchange is of another day, and this target's clock cannot be set. Use: run --rules {stored.rule}"
            )
        keeps_ids = "reset" in hello.operations and not settings.gateway
        nonces = {} if keeps_ids else repeat.fresh_nonces(session, failure.nonces)
        try:
            card, steps = repeat.repeat(session, failure.exchange, nonces)
        except UnreachableError as error:
            raise TargetError(error.reason.in_language(options.lang)) from None
    steps = [step for step in steps if step.request["op"] != "reset" or "reset" in hello.operations]
    print(transcript(masked_steps(steps, target.redact), with_xml=options.show, language=options.lang))
    finding = card.finding_for(stored.rule) or (card.findings[-1] if card.diverged else None)
    if finding is None:
        print(
            say("Not reproduced: the target now meets {rule} in this exchange.", rule=stored.rule).in_language(
                options.lang
            )
        )
        return 0
    finding = masked_finding(finding, target.redact)
    rows = [(say("Rule"), stored.text), (say("Source"), stored.source)] if finding.rule == stored.rule else []
    rows += [(say("At"), verbatim(finding.path))] if finding.path else []
    headline = say("Reproduced: {rule}", rule=stored.rule)
    if finding.rule != stored.rule:
        headline = say("The exchange now breaks another rule: {rule}", rule=finding.rule)
    print(headline.in_language(options.lang))
    print(as_text([*rows, (say("Due"), finding.due), (say("Found"), finding.found)], options.lang, "  "))
    return 1
