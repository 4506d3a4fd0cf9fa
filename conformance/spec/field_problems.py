"""Why a document breaks its schema: every problem, each pinned to the field whose rule it breaks."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from conformance.language.phrases import Phrase, quoted, quoted_code, say, verbatim, with_characters
from conformance.spec.document import Document, Element, line_of, local_name
from conformance.spec.fields import Field
from conformance.spec.values import ValueType

MAX_PROBLEMS = 1000
_XSI = "{http://www.w3.org/2001/XMLSchema-instance}"
_SPACE = " \t\r\n"


@dataclass(frozen=True)
class Problem:
    """`kind` is missing, repeated, unexpected, order, choice, value, attribute or structure."""

    field: Field
    kind: str
    path: str
    line: int | None
    found: Phrase
    due: Phrase


def explain(document: Document, root: Field, errors: Iterable[Any]) -> list[Problem]:
    """`errors` are the validator's own. The first stands in if the walk finds nothing more exact.

    The walk has the last word on values: libxml2 refuses white space around a time, which XML Schema allows.
    """
    if problems := list(itertools.islice(find_problems(document.element, root, document.namespace), MAX_PROBLEMS)):
        return problems
    has_tolerance = any(field.tolerated for field in root.walk())
    for error in errors:
        is_tolerated = (
            error.type_name == "SCHEMAV_ELEMENT_CONTENT" and (error.path or "").count("/") > 2 and has_tolerance
        )
        if error.type_name != "SCHEMAV_CVC_DATATYPE_VALID_1_2_1" and not is_tolerated:
            words = verbatim(error.message.replace(f"{{{document.namespace}}}", "")[:300])
            found, line = _stray_text(document.root) or (words, error.line)
            if not (name := local_name(document.root)).isascii():
                found = _element(name)
            due = say("a Document that holds one {name} and nothing else", name=root.name)
            return [Problem(root, "structure", "", line, found, due)]
    return []


def find_problems(element: Element, field: Field, namespace: str) -> Iterator[Problem]:
    if field.opaque:
        return
    if field.attributes or element.keys():
        yield from _attributes(element, field)
    if field.value is None:
        if stray := _stray_text(element):
            found, line = stray
            yield Problem(field, "structure", field.path, line, found, field.content())
        yield from _children(element, field, namespace)
    elif len(element):
        yield _problem(element, field, "structure", _element(local_name(element[0])), field.content())
    elif not field.value.allows(element.text or ""):
        yield _problem(element, field, "value", _value(element.text, field.value), field.value.describe())


def _problem(element: Element, field: Field, kind: str, found: Phrase, due: Phrase, suffix: str = "") -> Problem:
    return Problem(field, kind, field.path + suffix, line_of(element), found, due)


def _attributes(element: Element, field: Field) -> Iterator[Problem]:
    for name, kind in field.attributes.items():
        text = element.get(name)
        if text is None or not kind.allows(text):
            fault = "structure" if text is None else "attribute"
            yield _problem(element, field, fault, _value(text, kind), kind.describe(), f"/@{name}")
    for name in map(str, element.keys()):
        if name not in field.attributes and not name.startswith(_XSI):
            found = with_characters(say("the attribute {name}", name=name[:80]), name, ascii_is_due=True)
            yield _problem(element, field, "structure", found, say("no such attribute"))


def _value(text: str | None, kind: ValueType) -> Phrase:
    is_free_text = kind.base == "string" and not kind.codes and not kind.patterns
    return quoted(text) if is_free_text else quoted_code(text)


def _element(name: str) -> Phrase:
    return with_characters(say("the element {name}", name=name[:120]), name, ascii_is_due=True)


def _stray_text(element: Element) -> tuple[Phrase, int | None] | None:
    """The first text among the children, and its own line. A no-break space is text to XML, not white space."""
    if (text := element.text) and text.strip(_SPACE):
        return _placed(text, line_of(element))
    for child in element:
        if (text := child.tail) and text.strip(_SPACE):
            return _placed(text, _last_line(child))
    return None


def _placed(text: str, start: int | None) -> tuple[Phrase, int | None]:
    stray = text.strip(_SPACE)
    return quoted(stray), start and start + text.count("\n", 0, text.index(stray))


def _last_line(element: Element) -> int | None:
    breaks = 0
    while len(element):
        element = element[-1]
        breaks += (element.tail or "").count("\n")
    line = line_of(element)
    return line and line + breaks + (element.text or "").count("\n")


def _children(element: Element, field: Field, namespace: str) -> Iterator[Problem]:
    groups: dict[int, list[Element]] = {}
    latest = 0
    in_namespace = f"{{{namespace}}}"
    for child in element:
        tag = child.tag
        place = field.places.get(tag.removeprefix(in_namespace)) if tag[0] == "{" else None
        if place is None or place < latest:
            name = local_name(child)
            path = f"{field.path}/{name[:80]}".lstrip("/")
        if place is None and tag.removeprefix(in_namespace) in field.tolerated:
            continue
        if place is None:
            found = _element(tag if name in field.places else name)
            yield Problem(field, "unexpected", path, line_of(child), found, field.content())
            continue
        if place < latest and not field.choice:
            found = say("{name} after {other}", name=name, other=field.children[latest].name)
            yield Problem(field, "order", path, line_of(child), found, field.content())
        latest = place
        groups.setdefault(place, []).append(child)
    if field.choice and len(groups) != 1:
        found = quoted(", ".join(field.children[place].name for place in groups))
        yield Problem(field, "choice", field.path, line_of(element), found, field.content())
    for place, inner in enumerate(field.children):
        members = groups.get(place, ())
        if not members and not inner.least:
            continue
        if len(members) < inner.least and (members or not field.choice):
            yield _miscount(inner, "missing", len(members), element)
        if inner.most is not None and len(members) > inner.most:
            yield _miscount(inner, "repeated", len(members), members[inner.most])
        for member in members:
            yield from find_problems(member, inner, namespace)


def _miscount(field: Field, kind: str, count: int, where: Element) -> Problem:
    found = say("{name}: {count}", name=field.name, count=count) if count else say("no {name}", name=field.name)
    due = say("{name}: {count}", name=field.name, count=field.occurrence())
    return Problem(field, kind, field.path, line_of(where), found, due)
