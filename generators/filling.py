"""Trees that hold every element of a schema at once, with a chosen value in every free place."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping

from generators.blueprint import Blueprint, Plan
from generators.edges.texts import numbered
from generators.shape import Slot
from generators.tree import Node

_REPEATS = 10


def plans_for_everything(blueprint: Blueprint, *, cautious: bool) -> Iterator[Plan]:
    """Between them they reach every leaf: the `cautious` ones those that need no assumed part, the others the rest."""
    left = [
        slot.path
        for slot in blueprint.slots.values()
        if slot.facets and not blueprint.is_shunned(slot.path, cautious=False)
        if blueprint.is_shunned(slot.path, cautious=True) != cautious
    ]
    while left:
        wanted = _compatible(blueprint, left)
        yield Plan(wanted=tuple(wanted), cautious=cautious)
        left = [path for path in left if path not in wanted]


def _compatible(blueprint: Blueprint, paths: list[str]) -> list[str]:
    """As many of the paths as one tree can hold."""
    taken: dict[str, str] = {}
    kept = []
    for path in paths:
        steps = [path[:place] for place, letter in enumerate(f"{path}/") if letter == "/"]
        branches = {
            step.rpartition("/")[0]: step
            for step in steps
            if blueprint.slots[step.rpartition("/")[0]].is_choice or step in blueprint.exclusive
        }
        if all(taken.get(parent, step) == step for parent, step in branches.items()):
            taken |= branches
            kept.append(path)
    return kept


def fill(
    tree: Node, blueprint: Blueprint, text: Callable[[int], str], others: Mapping[str, str], kept: Mapping[str, str]
) -> None:
    """Repeat what may repeat, and put `text` into every free text, with no two repeats alike.

    `text` is given the most characters of a place. `others` gives values by XSD type. Paths in `kept` are left alone.
    """
    seen: Counter[str] = Counter()

    def visit(node: Node, slot: Slot) -> None:
        if slot.path in kept or slot.path in blueprint.bound:
            return
        if slot.facets and (most := blueprint.room_in(slot)):
            node.text = numbered(text(most), seen[slot.path] % 10 if most < 16 else seen[slot.path], most)
            seen[slot.path] += 1
        elif slot.facets:
            node.text = others.get(slot.facets.base, node.text)
        for child in slot.children:
            if child.maximum != 1 and node.find(child.name):
                node.repeat(child.name, min(child.maximum or 2, _REPEATS))
            for each in (each for each in node.children if each.name == child.name):
                visit(each, child)

    visit(tree, blueprint.root)


def lengthen(tree: Node, blueprint: Blueprint, path: str, count: int) -> None:
    """Repeat one element. The first free text or amount of each copy says which it is."""
    slots = [slot for slot in blueprint.slots[path].walk() if slot.facets]
    for number, copy in enumerate(tree.repeat(path, count), start=1):
        for slot in slots:
            leaf = copy.find(slot.path.removeprefix(path))
            if leaf and (blueprint.room_in(slot) >= len(str(count)) or leaf.kind == "decimal"):
                leaf.text = str(number)
                break
