"""For every element of a schema, the cases on each side of each of its rules.

A variation does not say whether it is lawful. The model judges the bytes.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from random import Random

from generators import values
from generators.blueprint import Blueprint, LeftOut, Plan
from generators.shape import Facets, Slot
from generators.tree import Node

_MANY = 11

Edit = Callable[[Node], object]


@dataclass(frozen=True)
class Variation:
    """A plan that reaches the element at `path`, and an edit of the tree that grows from it."""

    path: str
    name: str
    plan: Plan
    edit: Edit = lambda tree: None

    def __repr__(self) -> str:
        return f"<{self.path or 'Document'}: {self.name}>"

    def within(self, plan: Plan) -> Plan:
        """This variation's plan, laid over another."""
        own = self.plan
        wanted = own.wanted + plan.wanted
        return replace(plan, wanted=wanted, unwanted=own.unwanted + plan.unwanted, values={**plan.values, **own.values})


def variations(blueprint: Blueprint, slot: Slot) -> list[Variation]:
    content = _of_value(blueprint, slot, slot.facets) if slot.facets else _of_block(blueprint, slot)
    return [*content, *(_of_count(blueprint, slot) if slot.path else ())]


def _editing(slot: Slot, name: str, edit: Edit, *also: str) -> Variation:
    return Variation(slot.path, name, Plan(wanted=(slot.path, *also)), lambda tree: edit(tree.at(slot.path)))


def _of_count(blueprint: Blueprint, slot: Slot) -> Iterator[Variation]:
    def repeated(name: str, count: int) -> Variation:
        return Variation(slot.path, name, Plan(wanted=(slot.path,)), lambda tree: tree.repeat(slot.path, count))

    parent = blueprint.slots[slot.path.rpartition("/")[0]]
    if not slot.minimum:
        yield Variation(
            slot.path, "absent", Plan(wanted=(parent.path,), unwanted=(slot.path,)), lambda tree: tree.remove(slot.path)
        )
    elif not parent.is_choice:
        yield repeated("missing", slot.minimum - 1)
    if slot.maximum != 1:
        yield repeated("repeated to its maximum", slot.maximum or _MANY)
    if slot.maximum:
        yield repeated("repeated past its maximum", slot.maximum + 1)


def _of_value(blueprint: Blueprint, slot: Slot, facets: Facets) -> Iterator[Variation]:
    yield Variation(slot.path, "present", Plan(wanted=(slot.path,)))
    lawful = values.inside(facets)
    if slot.path in blueprint.bound:
        lawful = {}
    elif facets.pattern and (makers := blueprint.lifelike(slot)):
        # A pattern's extremes have no right check digits, and name no country.
        lawful = {f"lifelike {place}": maker(Random(slot.path)) for place, maker in enumerate(makers, start=1)}
    for name, text in (lawful | values.outside(facets)).items():
        yield Variation(slot.path, name, Plan(values={slot.path: text}))
    for attribute, kind in slot.attributes:
        yield _editing(slot, f"no {attribute}", lambda node: node.attributes.clear())
        for name, text in (values.outside(kind) | ({"other currency": "USD"} if attribute == "Ccy" else {})).items():
            yield _editing(slot, f"{attribute}: {name}", _setting(attribute, text))


def _setting(attribute: str, text: str) -> Edit:
    return lambda node: node.attributes.update({attribute: text})


def _of_block(blueprint: Blueprint, slot: Slot) -> Iterator[Variation]:
    yield Variation(slot.path, "present", Plan(wanted=(slot.path,)))
    if not slot.children:
        return
    if not slot.assumed and all(child.assumed for child in slot.children) and not slot.is_choice:
        yield Variation(
            slot.path, "present, with all that it may hold", Plan(wanted=tuple(each.path for each in slot.children))
        )
    yield _editing(slot, "empty", lambda node: node.children.clear())
    yield _editing(slot, "unknown element", lambda node: node.children.append(Node("Xyz", "1")))
    yield _editing(slot, "text beside elements", lambda node: setattr(node, "text", "текст"))
    yield _editing(slot, "unknown attribute", _setting("Xyz", "1"))
    for first, second in pairwise(slot.children):
        if slot.is_choice:
            other = blueprint.grow(Plan(wanted=(second.path,)), Random(slot.path)).at(second.path)
            yield _editing(slot, f"both {first.name} and {second.name}", _appending(other), first.path)
        else:
            yield _editing(slot, f"{second.name} before {first.name}", _swapping(second.name), first.path, second.path)
    for extra in blueprint.hints.left_out:
        if f"/{slot.path}".endswith(f"/{extra.parent}"):
            yield _editing(slot, f"ISO's {extra.node.name}, which SEP leaves out", _inserting(extra))


def _appending(other: Node) -> Edit:
    return lambda node: node.children.append(other.copy())


def _swapping(name: str) -> Edit:
    def swap(node: Node) -> None:
        place = [child.name for child in node.children].index(name)
        node.children.insert(place - 1, node.children.pop(place))

    return swap


def _inserting(extra: LeftOut) -> Edit:
    def insert(node: Node) -> None:
        if extra.replaces:
            node.children.clear()
        later = (
            place for place, child in enumerate(node.children) if child.name in extra.before or "*" in extra.before
        )
        node.children.insert(next(later, len(node.children)), extra.node.copy())

    return insert
