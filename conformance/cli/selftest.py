"""Run the suite against faulty systems, lawful variants, and systems that guess otherwise."""

import argparse
import os
import signal
import sys
from fnmatch import fnmatchcase
from pathlib import Path
from random import Random

from conformance.cli import options as shared
from conformance.errors import UsageError

_FAMILIES = ("seeded", "plumbing", "lossy", "lawful", "guesses", "archives")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--family", choices=_FAMILIES, action="append", help="only this family; may be repeated")
    add("--only", metavar="GLOB", default="*", help="only the trials whose name matches")
    add(
        "--sample",
        type=shared.whole(1, 100),
        default=100,
        metavar="PERCENT",
        help="a fixed random share of each family (default: 100)",
    )
    add(
        "--seeds",
        type=shared.whole(1, 1000),
        default=20,
        metavar="N",
        help="seeds for each lawful variant (default: 20)",
    )
    add("--workers", type=shared.whole(1, 256), metavar="N", help="processes (default: one for each core)")
    add(
        "--out",
        type=Path,
        default=Path("reports/selftest"),
        metavar="DIR",
        help="where the matrix goes (default: reports/selftest)",
    )


def execute(options: argparse.Namespace) -> int:
    from multiprocessing import Pool

    from conformance.reporting.out_folder import OutFolder
    from conformance.selftest import programme
    from conformance.selftest.archives import archive_trials, attempt
    from conformance.selftest.families import guess_trials, lossy_trials
    from conformance.selftest.matrix import figures, matrix_files, miss

    out = OutFolder(options.out)
    out.claim(matrix_files([]))
    families = (
        programme.seeded_trials(),
        programme.plumbing_trials(),
        lossy_trials(),
        programme.lawful_trials(options.seeds),
        guess_trials(),
        archive_trials(),
    )
    trials = []
    for family, members in zip(_FAMILIES, families, strict=True):
        if family in (options.family or _FAMILIES):
            named = [trial for trial in members if fnmatchcase(trial.label, options.only)]
            kept = set(Random(0).sample(range(len(named)), -(-len(named) * options.sample // 100)))
            trials += [trial for place, trial in enumerate(named) if place in kept]
    if not trials:
        raise UsageError(f"--only: no trial matches {options.only}. `serve --list-faults` lists the names")
    outcomes = []
    with Pool(options.workers or os.cpu_count(), _leave_signals_to_the_parent) as pool:
        for done, outcome in enumerate(pool.imap(attempt, trials, chunksize=4), start=1):
            outcomes.append(outcome)
            if not outcome.held:
                print(miss(outcome), flush=True)
            if done % max(len(trials) // 20, 1) == 0:
                print(
                    f"{done} of {len(trials)} trials, {sum(not each.held for each in outcomes)} missed", file=sys.stderr
                )
    out.publish(matrix_files(outcomes))
    print(*figures(outcomes), f"Matrix: {options.out / 'matrix.csv'}", sep="\n")
    return 0 if all(outcome.held for outcome in outcomes) else 1


def _leave_signals_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
