"""Run the suite against a target."""

import argparse
import re
import secrets
import sys
import time
from pathlib import Path

from conformance.cli import collector, signals, streams
from conformance.cli import options as shared
from conformance.errors import UsageError
from conformance.protocol.replies import ROLES


def _shard(text: str) -> tuple[int, int]:
    found = re.fullmatch("([0-9]{1,4})/([0-9]{1,4})", text)
    if not found or not 1 <= int(found[1]) <= int(found[2]):
        raise argparse.ArgumentTypeError(f"must be I/N with I from 1 to N, such as 2/3, not {text}")
    return int(found[1]), int(found[2])


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_target(parser, required=False)
    add = parser.add_argument
    add("--role", choices=ROLES, help="the role to test (default: those that the target declares)")
    add("--rules", action="extend", nargs="+", default=[], metavar="GLOB", help="only these rules; may be repeated")
    shared.add_require(parser)
    add(
        "--examples",
        type=shared.whole(0),
        default=200,
        metavar="N",
        help="size of the random search; 0 for witnesses only (default: 200)",
    )
    add(
        "--seed",
        type=shared.whole(0, 2**63),
        metavar="N",
        help="seed of the random search (default: a new one, or 0 with --shard)",
    )
    add(
        "--max-size",
        type=shared.whole(2),
        metavar="N",
        help="the longest list or history in a case, for a slow bench; the verdict then says so (default: about 1,000)",
    )
    add("--max-time", type=shared.positive, metavar="S", help="go on drawing cases until the run has taken S seconds")
    add(
        "--workers",
        type=shared.whole(1, 256),
        default=1,
        metavar="N",
        help="processes, each with a target of its own (default: 1)",
    )
    add("--shard", type=_shard, metavar="I/N", help="run part I of N; `report` merges the parts")
    shared.add_profile(parser)
    shared.add_world(parser)
    add("--baseline", type=Path, metavar="FILE", help="TOML file of known failures")
    add("--strict", action="store_true", help="assumed rules fail the run instead of warning")
    add(
        "--out",
        type=Path,
        default=Path("reports"),
        metavar="DIR",
        help="where the result and the reports go (default: reports)",
    )
    shared.add_language(parser)


def execute(options: argparse.Namespace) -> int:
    began = time.time()
    from conformance.reporting.console import ProgressLine, summary
    from conformance.reporting.publishing import report_files
    from conformance.reporting.reports_folder import MAIN_FILES, without_old_verdict
    from conformance.results.baseline import load_baseline
    from conformance.results.records import Verdict
    from conformance.runner.plan import selected_rules
    from conformance.runner.settings import Settings
    from conformance.runner.under_pytest import execute as run_suite
    from conformance.spec.profile import load_profile
    from conformance.spec.rules import catalogue
    from conformance.spec.world import load_world

    out = without_old_verdict(options.out)
    profile = load_profile(options.profile)
    settings = Settings(
        link=shared.link(options),
        profile=profile,
        roles=(options.role,) if options.role else (),
        rules=tuple(options.rules),
        require=tuple(options.require),
        examples=options.examples,
        seed=options.seed if options.seed is not None else 0 if options.shard else secrets.randbelow(10**6),
        strict=options.strict,
        world=load_world(options.world) if options.world else None,
        baseline=tuple(load_baseline(options.baseline, catalogue(profile))) if options.baseline else (),
        rate=options.rate,
        out=options.out,
        world_file=options.world,
        shard=options.shard,
        max_size=options.max_size,
        until=began + options.max_time if options.max_time else None,
    )
    selected_rules(settings)
    out.claim(MAIN_FILES)
    line = ProgressLine(sys.stderr, options.lang)
    shared.warn_of_payments(settings.gateway, options.lang)
    collector.resume()
    result = run_suite(settings, options.workers, line)
    signals.finish_undisturbed()
    line.clear()
    streams.tell(summary(result, options.out, options.lang))
    try:
        for moved in out.publish(report_files(result, options.out, options.lang)):
            streams.complain(f"a file of yours was in the way, so this one has another name: {moved}")
    except UsageError as error:
        streams.complain(f"the reports were not written. {error}")
        return 1 if result.verdict is Verdict.DOES_NOT_CONFORM else 2
    return result.verdict.exit_code
