"""What an XSD allows, read from `xmlschema`'s components into slots that are cheap to walk."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

_XS = "{http://www.w3.org/2001/XMLSchema}"
_NOTE = "{urn:sep-conformance:rules}"
_DEEPEST = 24


@dataclass(frozen=True)
class Facets:
    base: str
    type_name: str
    min_length: int | None
    max_length: int | None
    pattern: str | None
    codes: tuple[str, ...]
    total_digits: int | None
    fraction_digits: int | None
    floor: Decimal | None
    floor_allowed: bool


@dataclass(frozen=True, eq=False)
class Slot:
    """The place of one element. It has `facets` if it holds text, else `children`."""

    name: str
    path: str
    minimum: int
    maximum: int | None
    assumed: bool
    is_choice: bool = False
    children: tuple["Slot", ...] = ()
    facets: Facets | None = None
    attributes: tuple[tuple[str, Facets], ...] = ()

    def walk(self) -> Iterator["Slot"]:
        yield self
        for child in self.children:
            yield from child.walk()

    @cached_property
    def is_fixed(self) -> bool:
        """Whether every child must be there, which leaves nothing to choose."""
        return not self.is_choice and all(child.minimum for child in self.children)

    @cached_property
    def rests_on_assumption(self) -> bool:
        """Whether the element cannot be filled without one whose rule is assumed."""
        below = [child.rests_on_assumption for child in self.children]
        required = any(child.rests_on_assumption and child.minimum for child in self.children) and not self.is_choice
        return self.assumed or required or (bool(below) and all(below))


def read_shape(schema: Any) -> Slot:
    """The slot of the message's own element, which ISO 20022 puts alone inside `Document`."""
    return _slot(next(schema.elements["Document"].type.content.iter_elements()), "", assumed=False)


def _slot(element: Any, path: str, *, assumed: bool) -> Slot:
    notes = element.elem.attrib
    assumed = notes.get(_NOTE + "basis", "assumed" if assumed else "") == "assumed"
    head = (element.local_name, path, element.min_occurs, element.max_occurs, assumed)
    kind = element.type
    if kind.is_simple():
        return Slot(*head, facets=_facets(kind))
    if kind.has_simple_content():
        attributes = tuple((name, _facets(each.type)) for name, each in kind.attributes.items() if name)
        return Slot(*head, facets=_facets(kind.content), attributes=attributes)
    group = kind.content
    while len(group) == 1 and hasattr(group[0], "model"):
        group = group[0]
    inner = assumed or notes.get(_NOTE + "inner") == "assumed"
    children = tuple(
        _slot(child, f"{path}/{child.local_name}".lstrip("/"), assumed=inner)
        for child in group.iter_elements()
        if child.name and child.max_occurs != 0 and path.count("/") <= _DEEPEST
    )
    return Slot(*head, is_choice=group.model == "choice" and len(children) > 1, children=children)


def _facets(simple: Any) -> Facets:
    values = {
        name: getattr(simple.get_facet(_XS + name), "value", None)
        for name in ("totalDigits", "fractionDigits", "minInclusive", "minExclusive")
    }
    patterns = simple.get_facet(_XS + "pattern")
    base = getattr(simple, "primitive_type", simple).local_name
    return Facets(
        base=base,
        type_name=simple.local_name or "",
        min_length=simple.min_length,
        max_length=simple.max_length,
        pattern=patterns.regexps[0] if patterns and base == "string" else None,
        codes=tuple(map(str, simple.enumeration or ())),
        total_digits=values["totalDigits"],
        fraction_digits=values["fractionDigits"],
        floor=values["minInclusive"] if values["minExclusive"] is None else values["minExclusive"],
        floor_allowed=values["minExclusive"] is None,
    )
