"""Hypothesis strategies. They draw the few things that matter and a seed for the rest, which is far cheaper
than drawing every field, and still shrinks to a small message.
"""

from dataclasses import dataclass
from decimal import Decimal
from random import Random

from hypothesis import strategies as st

from generators.blueprint import Blueprint, Plan
from generators.spellings import FEATURES, PLAIN, Spelling
from generators.tree import Node
from generators.variations import Variation, variations

seeds = st.integers(0, 2**48)
amounts = st.integers(1, 10**18 - 1).map(lambda kopecks: Decimal(kopecks).scaleb(-2))
# Small enough that a day's sums stay within 18 digits.
payable_amounts = st.integers(1, 10**9).map(lambda kopecks: Decimal(kopecks).scaleb(-2))
spellings = st.just(PLAIN) | st.integers(0, 2 ** len(FEATURES) - 1).map(
    lambda bits: Spelling(*(bool(bits >> place & 1) for place in range(len(FEATURES))))
)


@dataclass(frozen=True)
class Draft:
    """A message that is not yet tied to a world."""

    plan: Plan
    seed: int
    spelling: Spelling = PLAIN
    variation: Variation | None = None

    def grow(self, blueprint: Blueprint) -> Node:
        tree = blueprint.grow(self.variation.within(self.plan) if self.variation else self.plan, Random(self.seed))
        if self.variation:
            self.variation.edit(tree)
        return tree


def valid_drafts(blueprint: Blueprint, *, cautious: bool = False) -> st.SearchStrategy[Draft]:
    """Any element can be asked for by name, so the deepest are reached as often as the rest."""
    slots = blueprint.slots.values()
    shunned = tuple(
        f"{slot.path}/"
        for slot in slots
        if slot.path in blueprint.shy or (cautious and _is_doubtful(blueprint, slot.path))
    )
    paths = ["", *(slot.path for slot in slots if slot.facets and not f"{slot.path}/".startswith(shunned))]
    return st.tuples(st.sampled_from(paths), st.integers(0, 8), seeds, spellings).map(
        lambda drawn: Draft(Plan(wanted=drawn[:1], density=drawn[1] / 20, cautious=cautious), drawn[2], drawn[3])
    )


def _is_doubtful(blueprint: Blueprint, path: str) -> bool:
    slot, parent = blueprint.slots[path], blueprint.slots[path.rpartition("/")[0]]
    return bool(path) and slot.rests_on_assumption and (parent.is_choice or not slot.minimum)


def mutated_drafts(blueprint: Blueprint, *, cautious: bool = False) -> st.SearchStrategy[Draft]:
    """One variation of one element, amid random others."""
    every = [each for slot in blueprint.slots.values() for each in variations(blueprint, slot)]
    return st.tuples(st.sampled_from(every), st.integers(0, 8), seeds, spellings).map(
        lambda drawn: Draft(Plan(density=drawn[1] / 20, cautious=cautious), drawn[2], drawn[3], drawn[0])
    )


def valid_trees(blueprint: Blueprint) -> st.SearchStrategy[Node]:
    return valid_drafts(blueprint).map(lambda draft: draft.grow(blueprint))
