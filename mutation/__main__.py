"""Mutate the model, let the suite judge each mutant, and account for the survivors."""

import argparse
import multiprocessing
import re
import sys
import tomllib
from collections import Counter
from pathlib import Path
from random import Random

from mutation import hunt
from mutation.mutants import Mutant, all_mutants

GOAL = 95.0
_EQUIVALENTS = tomllib.loads(Path(__file__).with_name("equivalents.toml").read_text("utf-8"))

_mutants: list[Mutant] = []
_reaches: list[hunt.Reach] = []


def equivalence(mutant: Mutant) -> str | None:
    return next(
        (
            name
            for name, group in _EQUIVALENTS.items()
            if any(re.search(each, mutant.name) for each in group["mutants"])
        ),
        None,
    )


def _judge(place: int) -> str:
    """A survivor that nothing explains faces the whole suite."""
    mutant = _mutants[place]
    fate = hunt.fate(mutant, hunt.likely(mutant, _reaches))
    if fate != "survived":
        return fate
    if group := equivalence(mutant):
        return f"equivalent ({group})"
    return hunt.fate(mutant, _reaches)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m mutation", description=__doc__)
    parser.add_argument("--only", default="", metavar="REGEX", help="only mutants whose name matches")
    parser.add_argument("--sample", type=int, default=100, metavar="PERCENT", help="a fixed random share of them")
    parser.add_argument("--out", type=Path, default=Path("reports/mutants.tsv"), help="where the fate of each goes")
    options = parser.parse_args()
    named = [mutant for mutant in all_mutants() if re.search(options.only, mutant.name)]
    kept = set(Random(0).sample(range(len(named)), -(-len(named) * options.sample // 100)))
    _mutants.extend(mutant for place, mutant in enumerate(named) if place in kept)
    _reaches.extend(hunt.survey())
    fates: Counter[str] = Counter()
    options.out.parent.mkdir(parents=True, exist_ok=True)
    with (
        multiprocessing.get_context("fork").Pool() as pool,
        options.out.open("w", encoding="utf-8", buffering=1) as out,
    ):
        for mutant, fate in zip(_mutants, pool.imap(_judge, range(len(_mutants))), strict=True):
            fates[fate] += 1
            print(fate, mutant.name, sep="\t", file=out)
            if fate == "survived":
                print("SURVIVED", mutant.name, flush=True)
    counted = sum(count for fate, count in fates.items() if not fate.startswith("equivalent"))
    share = 100 * (counted - fates["survived"]) / max(counted, 1)
    print(", ".join(f"{fate} {count}" for fate, count in sorted(fates.items())))
    print(f"{len(_mutants)} mutants, {counted} not equivalent, {counted - fates['survived']} killed: {share:.1f}%")
    return 0 if share >= GOAL else 1


if __name__ == "__main__":
    sys.exit(main())
