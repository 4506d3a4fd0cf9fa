"""Hypothesis strategies. They draw the values that matter from `edges`, and a seed for the rest of a message. That is
far cheaper than drawing every field, and still shrinks to a small message.
"""

from dataclasses import dataclass, replace
from decimal import Decimal
from random import Random

from hypothesis import strategies as st

from generators.blueprint import Blueprint, Plan
from generators.edges.amounts import amounts
from generators.edges.texts import texts
from generators.spellings import FEATURES, PLAIN, Spelling
from generators.tree import Node
from generators.variations import Variation, variations

seeds = st.integers(0, 2**48)
# One draw of bytes costs a third of what as many integers do, and each byte shrinks on its own.
_DICE = st.binary(min_size=11, max_size=11)


def _spelling(bits: int) -> Spelling:
    return Spelling(*(bool(bits >> place & 1) for place in range(len(FEATURES))))


spellings = st.just(PLAIN) | st.integers(0, 2 ** len(FEATURES) - 1).map(_spelling)


@dataclass(frozen=True)
class Draft:
    """A message that is not yet tied to a world. `amount` is for the payment that it is about.

    `text` is for the element that the plan asks for, if that may hold any.
    """

    plan: Plan
    seed: int
    amount: Decimal
    spelling: Spelling = PLAIN
    variation: Variation | None = None
    text: str = ""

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
    leaves = (slot.path for slot in blueprint.slots.values() if slot.facets)
    paths = ["", *(path for path in leaves if not blueprint.is_shunned(path, cautious=cautious))]

    def draft(path: str, dice: bytes, text: str, amount: Decimal) -> Draft:
        text = text[: blueprint.room_in(blueprint.slots[path])]
        return replace(_draft(dice, cautious, wanted=(path,)), text=text if text.strip() else "", amount=amount)

    parts = st.tuples(st.sampled_from(paths), _DICE, texts(140), amounts)
    # Hypothesis follows each example with several that copy one of its draws over another, unless they are inside a
    # unique list. These four have nothing in common, so such copies would spend most examples on the same message.
    return st.lists(parts, min_size=1, max_size=1, unique_by=id).map(lambda drawn: draft(*drawn[0]))


def mutated_drafts(blueprint: Blueprint, *, cautious: bool = False) -> st.SearchStrategy[Draft]:
    """One variation of one element, amid random others."""
    every = [each for slot in blueprint.slots.values() for each in variations(blueprint, slot)]
    return st.tuples(st.sampled_from(every), _DICE).map(lambda drawn: _draft(drawn[1], cautious, variation=drawn[0]))


def valid_trees(blueprint: Blueprint) -> st.SearchStrategy[Node]:
    return valid_drafts(blueprint).map(lambda draft: draft.grow(blueprint))
