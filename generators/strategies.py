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
# Small enough that a day's sums stay within 18 digits.
payable_amounts = st.integers(1, 10**9).map(lambda kopecks: Decimal(kopecks).scaleb(-2))
# One draw of bytes costs a third of what as many integers do, and each byte shrinks on its own.
_DICE = st.binary(min_size=11, max_size=11)


def _spelling(bits: int) -> Spelling:
    return Spelling(*(bool(bits >> place & 1) for place in range(len(FEATURES))))


spellings = st.just(PLAIN) | st.integers(0, 2 ** len(FEATURES) - 1).map(_spelling)


@dataclass(frozen=True)
class Draft:
    """A message that is not yet tied to a world. `amount`, of 1 to 18 digits, is for the payment that it is about."""

    plan: Plan
    seed: int
    amount: Decimal
    spelling: Spelling = PLAIN
    variation: Variation | None = None

    def grow(self, blueprint: Blueprint) -> Node:
        tree = blueprint.grow(self.variation.within(self.plan) if self.variation else self.plan, Random(self.seed))
        if self.variation:
            self.variation.edit(tree)
        return tree


def _draft(dice: bytes, cautious: bool, wanted: tuple[str, ...] = (), variation: Variation | None = None) -> Draft:
    density, digits, is_respelt = dice[0] % 9 / 20, dice[1] % 18 + 1, dice[2] >= 128
    spelling, seed = _spelling(int.from_bytes(dice[3:5])) if is_respelt else PLAIN, int.from_bytes(dice[5:])
    amount = Decimal(1 + seed**2 % (10**digits - 1)).scaleb(-2)
    return Draft(Plan(wanted=wanted, density=density, cautious=cautious), seed, amount, spelling, variation)


def valid_drafts(blueprint: Blueprint, *, cautious: bool = False) -> st.SearchStrategy[Draft]:
    """Any element can be asked for by name, so the deepest are reached as often as the rest."""
    slots = blueprint.slots.values()
    shunned = tuple(
        f"{slot.path}/"
        for slot in slots
        if slot.path in blueprint.on_request or (cautious and _is_doubtful(blueprint, slot.path))
    )
    paths = ["", *(slot.path for slot in slots if slot.facets and not f"{slot.path}/".startswith(shunned))]
    return st.tuples(st.sampled_from(paths), _DICE).map(lambda drawn: _draft(drawn[1], cautious, wanted=drawn[:1]))


def _is_doubtful(blueprint: Blueprint, path: str) -> bool:
    slot, parent = blueprint.slots[path], blueprint.slots[path.rpartition("/")[0]]
    return bool(path) and slot.rests_on_assumption and (parent.is_choice or not slot.minimum)


def mutated_drafts(blueprint: Blueprint, *, cautious: bool = False) -> st.SearchStrategy[Draft]:
    """One variation of one element, amid random others."""
    every = [each for slot in blueprint.slots.values() for each in variations(blueprint, slot)]
    return st.tuples(st.sampled_from(every), _DICE).map(lambda drawn: _draft(drawn[1], cautious, variation=drawn[0]))


def valid_trees(blueprint: Blueprint) -> st.SearchStrategy[Node]:
    return valid_drafts(blueprint).map(lambda draft: draft.grow(blueprint))
