"""The matrix of faults and rules, and the figures that sum it up."""

import csv
import io
from collections.abc import Sequence

from conformance.results.files import to_json
from conformance.results.records import Status
from conformance.selftest.programme import NOT_FAULTS
from conformance.selftest.trials import LAWFUL, PLUMBING, SEEDED, Outcome
from conformance.version import __version__


def matrix_files(outcomes: Sequence[Outcome]) -> dict[str, bytes]:
    """The CSV has a row for each cell that is not empty: a fault, and a rule that it broke."""
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(("family", "fault", "seed", "own_rule", "held", "broken_rule", "status"))
    for each in outcomes:
        cells = each.broken.items() or [("", "")]
        table.writerows((each.family, each.name, each.seed, each.rule, str(each.held).lower(), *cell) for cell in cells)
    whole = {"format": 1, "suite_version": __version__, "not_faults": NOT_FAULTS, "trials": outcomes}
    return {"matrix.csv": text.getvalue().encode(), "matrix.json": to_json(whole)}


def miss(outcome: Outcome) -> str:
    return f"MISSED {outcome.family} {outcome.name}, seed {outcome.seed}: {outcome.broken or 'nothing broke'}"[:400]


def figures(outcomes: Sequence[Outcome]) -> list[str]:
    lines = []
    for family, verb in ((SEEDED, "caught by their own rule"), (PLUMBING, "caught")):
        if trials := [each for each in outcomes if each.family == family]:
            caught = [each for each in trials if each.held]
            statuses = ([each.broken[each.rule]] if each.rule else each.broken.values() for each in caught)
            warnings = sum(Status.FAILED not in each for each in statuses)
            lines.append(
                f"{family.capitalize()} faults: {len(caught)} of {len(trials)} {verb}, "
                f"{warnings} of them as warnings on assumed rules"
            )
    if runs := [each for each in outcomes if each.family == LAWFUL]:
        variants = len({each.name.partition(" ")[0] for each in runs})
        lines.append(
            f"Lawful variants: {sum(each.held for each in runs)} of {len(runs)} runs passed, of {variants} variants"
        )
    return lines
