"""Whole runs of the command: the default one, on two workers, and with ten times the examples."""

import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.processes import SEP, Cost, Row, cost_of


def rows(scratch: Path) -> Iterator[Row]:
    def run(*options: object) -> Cost:
        return cost_of(*SEP, "run", "--seed", 0, "--out", tempfile.mkdtemp(dir=scratch), *options)

    default, helping, bare = run(), cost_of(*SEP, "--help"), cost_of(sys.executable, "-c", "pass")
    figure = (
        f"{default.seconds:.0f} s on one worker; `--help` {helping.seconds:.2f} s, bare Python {bare.seconds:.2f} s"
    )
    yield Row("The default run of every rule", figure, "about a minute", default.seconds <= 70)

    def searching(examples: int, *options: object) -> Cost:
        """More examples also make the lists longer. With short ones, little but the number of cases grows."""
        return run("--examples", examples, "--max-size", 30, *options)

    none, few, many, two = searching(0), searching(300), searching(3000), searching(3000, "--workers", 2)
    with ThreadPoolExecutor() as pool:
        together = max(cost.seconds for cost in pool.map(lambda _: searching(300), range(2)))
    figure = (
        f"{many.seconds / two.seconds:.2f} ({many.seconds:.0f} s against {two.seconds:.0f} s; "
        f"two separate runs at once reach {2 * few.seconds / together:.2f})"
    )
    yield Row("`--workers 2` on a long run, to one worker", figure, "1.7 or more", many.seconds / two.seconds >= 1.7)
    # The witnesses take the same time however many examples there are, and would flatter the ratio.
    # The short runs are timed twice, and the faster counts, since a slow spell would swamp their difference.
    witnesses, short = min(none.seconds, searching(0).seconds), min(few.seconds, searching(300).seconds)
    ratio = (many.seconds - witnesses) / (short - witnesses)
    figure = (
        f"{many.seconds / short:.1f} times the time, {ratio:.1f} less the witnesses; "
        f"{few.megabytes:.0f} MB to {many.megabytes:.0f} MB"
    )
    yield Row(
        "Ten times the examples",
        figure,
        "at most 11; memory flat",
        ratio <= 11 and many.megabytes <= 1.2 * few.megabytes,
    )
