"""A schema as a tree of fields, each of which is a rule."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from conformance.errors import UsageError
from conformance.language.phrases import Phrase, say
from conformance.spec.messages import MESSAGES, prefix
from conformance.spec.values import ValueType, read_value_type

_SEP = "{urn:sep-conformance:rules}"
_MAX_DEPTH = 24


@dataclass(frozen=True)
class Field:
    """One element at one path. `most` is None when it may repeat without limit; `opaque` content is not judged.

    `tolerated` children are let through unread.
    """

    message: str
    path: str = ""
    name: str = ""
    least: int = 1
    most: int | None = 1
    basis: str = "stated"
    section: str = ""
    either: str = "none"
    choice: bool = False
    opaque: bool = False
    tolerated: tuple[str, ...] = ()
    children: tuple["Field", ...] = ()
    value: ValueType | None = None
    attributes: Mapping[str, ValueType] = field(default_factory=dict)

    @property
    def rule(self) -> str:
        return f"{prefix(self.message)}.field.{self.path.replace('/', '.') or 'Document'}"

    @cached_property
    def places(self) -> dict[str, int]:
        return {child.name: index for index, child in enumerate(self.children)}

    def walk(self) -> Iterator["Field"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def occurrence(self) -> Phrase:
        if self.most is None:
            return say("at least {least}", least=self.least) if self.least else say("any number")
        if self.least == self.most:
            return say("exactly {least}", least=self.least)
        return say("{least} to {most}", least=self.least, most=self.most)

    def content(self) -> Phrase:
        names = ", ".join(child.name for child in self.children)
        if self.value:
            described = self.value.describe()
            for name, attribute in self.attributes.items():
                described = say("{value}, with {name}: {due}", value=described, name=name, due=attribute.describe())
            return described
        if self.opaque:
            return say("any content")
        if self.choice:
            return say("exactly one of {names}", names=names)
        return say("only {names}, in that order", names=names)


def read_fields(schema: Any, message: str, source: Path) -> Field:
    root = MESSAGES[message].root
    document = schema.elements.get("Document")
    found = [each for each in _particles(document.type)[1] if each.local_name == root] if document is not None else []
    if not found:
        raise UsageError(f"{source}: is not a schema of {message}: it has no element Document with {root} in it")
    return _field(found[0], "", Field(message), "stated")


def _field(element: Any, path: str, parent: Field, inherited: str) -> Field:
    notes = element.elem.attrib
    own = Field(
        message=parent.message,
        path=path,
        name=element.local_name,
        tolerated=tuple(notes.get(_SEP + "may", "").split()),
        least=element.min_occurs,
        most=element.max_occurs,
        basis=notes.get(_SEP + "basis", inherited),
        section=notes.get(_SEP + "section", parent.section),
        either="all"
        if parent.either == "all" and notes.get(_SEP + "either") != "none"
        else notes.get(_SEP + "either", "none"),
    )
    kind = element.type
    if kind.is_simple():
        return replace(own, value=read_value_type(kind))
    if kind.has_simple_content():
        attributes = {name: read_value_type(each.type) for name, each in kind.attributes.items() if name}
        return replace(own, value=read_value_type(kind.content), attributes=attributes)
    choice, particles = _particles(kind)
    if not all(each.name for each in particles) or path.count("/") > _MAX_DEPTH:
        return replace(own, opaque=True)
    inner = notes.get(_SEP + "inner", own.basis)
    children = tuple(_field(each, f"{path}/{each.local_name}".lstrip("/"), own, inner) for each in particles)
    return replace(own, choice=choice and len(children) > 1, children=children)


def _particles(kind: Any) -> tuple[bool, list[Any]]:
    """ISO 20022 schemas hold one flat sequence or choice a type. Older ones wrap the choice in a sequence."""
    group: Any = getattr(kind, "content", None)
    if not hasattr(group, "model"):
        return False, []
    while len(group) == 1 and hasattr(group[0], "model"):
        group = group[0]
    return group.model == "choice", [each for each in group.iter_elements() if each.max_occurs != 0]
