"""The matrix of faults and rules, and the figures that sum it up."""

import csv
import io
from collections import Counter
from collections.abc import Iterator, Sequence

from conformance.results.files import to_json
from conformance.selftest.archives import ARCHIVES
from conformance.selftest.families import HARMLESS
from conformance.selftest.programme import NOT_FAULTS
from conformance.selftest.trials import GUESSES, LAWFUL, LOSSY, NO_EFFECT, NO_VERDICT, PLUMBING, SEEDED, WARNED, Outcome
from conformance.version import __version__


def matrix_files(outcomes: Sequence[Outcome]) -> dict[str, bytes]:
    """The CSV has a row for each cell that is not empty: a fault, and a rule that it broke."""
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(("family", "fault", "seed", "own_rule", "held", "broken_rule", "status", "note"))
    for each in outcomes:
        cells = each.broken.items() or [("", "")]
        table.writerows(
            (each.family, each.name, each.seed, each.rule, str(each.held).lower(), *cell, each.note) for cell in cells
        )
    whole = {"format": 1, "suite_version": __version__, "not_faults": NOT_FAULTS | HARMLESS, "trials": outcomes}
    return {"matrix.csv": text.getvalue().encode(), "matrix.json": to_json(whole)}


def miss(outcome: Outcome) -> str:
    return f"MISSED {outcome.family} {outcome.name}, seed {outcome.seed}: {outcome.broken or 'nothing broke'}"[:400]


def figures(outcomes: Sequence[Outcome]) -> list[str]:
    lines = []
    for family, verb in ((SEEDED, "caught by their own rule"), (PLUMBING, "caught"), (LOSSY, "caught")):
        if trials := [each for each in outcomes if each.family == family and each.note != NO_EFFECT]:
            notes = Counter(each.note for each in trials if each.held)
            lines.append(
                f"{family.capitalize()} faults: {notes.total()} of {len(trials)} {verb}, "
                f"{notes[WARNED]} of them as warnings, and {notes[NO_VERDICT]} by no verdict that names a setting"
            )
    if idle := sum(each.note == NO_EFFECT for each in outcomes):
        lines.append(f"Losses of values that have no effect, and are no faults: {idle}")
    if others := [each for each in outcomes if each.family == GUESSES]:
        lines.append(
            f"Other guesses: {sum(each.held for each in others)} of {len(others)} failed no binding rule, "
            f"{sum(each.note == NO_VERDICT for each in others)} of them with no verdict that names a setting"
        )
    if runs := [each for each in outcomes if each.family == LAWFUL]:
        variants = len({each.name.partition(" ")[0] for each in runs})
        lines.append(
            f"Lawful variants: {sum(each.held for each in runs)} of {len(runs)} runs passed, of {variants} variants"
        )
    return lines + list(_of_archives([each for each in outcomes if each.family == ARCHIVES]))


def _of_archives(outcomes: Sequence[Outcome]) -> Iterator[str]:
    if lawful := [each for each in outcomes if not each.rule]:
        audits = sum(int(each.note.partition(" ")[0]) for each in lawful)
        held = sum(each.held for each in lawful)
        yield f"Archives of lawful systems: {held} of {len(lawful)} with no finding, in {audits} audits"
    if seeded := [each for each in outcomes if each.rule]:
        notes = ", ".join(f"{note} {count}" for note, count in Counter(each.note for each in seeded).most_common())
        yield f"Archives of seeded faults: {sum(each.held for each in seeded)} of {len(seeded)} as expected: {notes}"
