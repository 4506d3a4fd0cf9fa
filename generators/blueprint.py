"""Valid trees from any schema, steered by what a schema cannot say."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from random import Random
from typing import Any

from generators import texts, values
from generators.shape import Facets, Slot, read_shape
from generators.tree import Node

Maker = Callable[[Random], str]


@dataclass(frozen=True)
class LeftOut:
    """An element that ISO 20022 allows and SEP does not. It goes before the first of `before` that is there."""

    parent: str
    node: Node
    before: tuple[str, ...] = ()
    replaces: bool = False


@dataclass(frozen=True)
class Hints:
    """Paths here are endings: `Dbtr/CtryOfRes` stands for every path that ends so.

    always      optional elements that are always given, because their absence is an open point or a logical fault
    preferred   what fills a choice or an otherwise empty block
    exclusive   siblings of which only one is given
    on_request  optional elements that are given only when asked for
    bound       elements whose value must agree with the world, so that no other lawful value is tried
    coded       texts that are codes in all but their schema, so that no awkward text is put into them
    narrow      texts that are sure to pass only up to a length below their schema's
    makers      lifelike values, by path or by the name of the type. With several, each is a boundary
    finish      makes elements agree with each other. It is given the tree, and the paths that it must leave alone
    """

    always: tuple[str, ...] = ()
    preferred: tuple[str, ...] = ()
    exclusive: tuple[str, ...] = ()
    on_request: tuple[str, ...] = ()
    bound: tuple[str, ...] = ()
    coded: tuple[str, ...] = ()
    narrow: Mapping[str, int] = field(default_factory=dict)
    makers: Mapping[str, Sequence[Maker]] = field(default_factory=dict)
    finish: Callable[[Node, Random, Iterable[str]], None] = lambda tree, rng, kept: None
    left_out: tuple[LeftOut, ...] = ()


@dataclass(frozen=True)
class Plan:
    """What one tree holds. `density` is the chance of each other optional element; `cautious` shuns assumed ones."""

    wanted: tuple[str, ...] = ()
    unwanted: tuple[str, ...] = ()
    values: Mapping[str, str] = field(default_factory=dict)
    density: float = 0.0
    cautious: bool = False

    def given(self, defaults: Mapping[str, str]) -> "Plan":
        return replace(self, values={**defaults, **self.values})


class Blueprint:
    def __init__(self, schema: Any, hints: Hints | None = None) -> None:
        """`schema` is an `xmlschema.XMLSchema` in the style of ISO 20022."""
        self.namespace: str = schema.target_namespace
        self.root = read_shape(schema)
        self.hints = hints = hints or Hints()
        self.slots = {slot.path: slot for slot in self.root.walk()}
        self.always = self._ending(hints.always)
        self.preferred = self._ending(hints.preferred)
        self.exclusive = self._ending(hints.exclusive)
        self.on_request = self._ending(hints.on_request)
        self.bound = self._ending(hints.bound)
        self._coded = self._ending(hints.coded)
        self._makers = {slot.path: self._maker(slot, slot.facets) for slot in self.slots.values() if slot.facets}

    def lifelike(self, slot: Slot) -> Sequence[Maker]:
        makers = self.hints.makers
        by_path = next((makers[ending] for ending in makers if f"/{slot.path}".endswith(f"/{ending}")), None)
        return by_path or makers.get(slot.facets.type_name if slot.facets else "", ())

    def room_in(self, slot: Slot) -> int:
        """The most characters of a text that may be anything. It is 0 for every other element."""
        facets = slot.facets
        if not facets or facets.base != "string" or facets.pattern or facets.codes or (facets.min_length or 1) > 1:
            return 0
        narrow = (most for ending, most in self.hints.narrow.items() if slot.path.endswith(ending))
        is_free = slot.path not in self._coded and slot.path not in self.bound
        return min([facets.max_length or 140, *narrow]) if is_free else 0

    def is_shunned(self, path: str, *, cautious: bool) -> bool:
        """Whether it, or an element above it, is given only on request, or is left out when `cautious`."""
        slot, above = self.slots[path], path.rpartition("/")[0]
        is_doubtful = cautious and slot.rests_on_assumption and (self.slots[above].is_choice or not slot.minimum)
        return bool(path) and (path in self.on_request or is_doubtful or self.is_shunned(above, cautious=cautious))

    def grow(self, plan: Plan, rng: Random) -> Node:
        wanted = set[str]().union(*map(_with_ancestors, (*plan.wanted, *plan.values)))
        tree = self._grow(self.root, plan, wanted, rng)
        self.hints.finish(tree, rng, plan.values)
        return tree

    def _grow(self, slot: Slot, plan: Plan, wanted: set[str], rng: Random) -> Node:
        if slot.facets:
            text = plan.values.get(slot.path)
            attributes = (
                {name: _attribute(name, kind, rng) for name, kind in slot.attributes} if slot.attributes else {}
            )
            return Node(
                slot.name, self._makers[slot.path](rng) if text is None else text, [], attributes, slot.facets.base
            )
        children = []
        for child in self._chosen(slot, plan, wanted, rng):
            count = child.minimum or 1
            if plan.density and child.maximum != count and rng.random() < plan.density / 2:
                count = rng.randint(count, min(child.maximum or 3, count + 2))
            for _ in range(count):
                children.append(self._grow(child, plan, wanted, rng))
        return Node(slot.name, "", children, {})

    def _chosen(self, slot: Slot, plan: Plan, wanted: set[str], rng: Random) -> Sequence[Slot]:
        if slot.is_fixed:
            return slot.children
        if slot.is_choice:
            asked = [child for child in slot.children if child.path in wanted]
            free = [child for child in slot.children if self._is_free(child, plan)]
            return asked[:1] or ([rng.choice(free)] if plan.density and free else self._filler(slot, plan))
        chosen = [
            child
            for child in slot.children
            if child.minimum
            or child.path in wanted
            or (child.path in self.always and child.path not in plan.unwanted)
            or (plan.density and rng.random() < plan.density and self._is_free(child, plan))
        ]
        exclusive = [child for child in chosen if child.path in self.exclusive]
        if len(exclusive) > 1:
            kept = [child for child in exclusive if child.path in wanted] or [rng.choice(exclusive)]
            chosen = [child for child in chosen if child in kept or child not in exclusive]
        return chosen or self._filler(slot, plan)

    def _filler(self, slot: Slot, plan: Plan) -> list[Slot]:
        free = [child for child in slot.children if self._is_free(child, plan)]
        free = [child for child in free if not child.rests_on_assumption] or free
        preferred = [child for child in free if child.path in self.preferred]
        return preferred if preferred and not slot.is_choice else (preferred or free or list(slot.children))[:1]

    def _is_free(self, slot: Slot, plan: Plan) -> bool:
        shunned = slot.path in self.on_request or slot.path in plan.unwanted
        return not shunned and not (plan.cautious and slot.rests_on_assumption)

    def _ending(self, endings: Iterable[str]) -> frozenset[str]:
        tails = tuple(f"/{ending}" for ending in endings)
        return frozenset(path for path in self.slots if f"/{path}".endswith(tails))

    def _maker(self, slot: Slot, facets: Facets) -> Maker:
        makers = self.lifelike(slot)
        if not makers:
            return partial(values.ordinary, facets)
        if facets.codes:
            # A user's own schema may list other codes than ours.
            return lambda rng: text if (text := rng.choice(makers)(rng)) in facets.codes else facets.codes[0]
        if facets.max_length is None:
            return lambda rng: rng.choice(makers)(rng)
        return lambda rng: texts.fitted(rng.choice(makers)(rng), facets.min_length or 1, facets.max_length or 1)


@lru_cache(maxsize=4096)
def _with_ancestors(path: str) -> frozenset[str]:
    return _with_ancestors(path.rpartition("/")[0]) | {path} if path else frozenset()


def _attribute(name: str, facets: Facets, rng: Random) -> str:
    """Where a schema lets any currency through, only the hryvnia is sure to be taken."""
    return "UAH" if name == "Ccy" and not facets.codes else values.ordinary(facets, rng)
