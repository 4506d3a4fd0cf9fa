"""Where two messages differ in meaning. Prefixes, white space and the spelling of numbers and times do not count."""

from collections.abc import Iterator
from dataclasses import dataclass

from conformance.language.phrases import Phrase, quoted, say
from conformance.spec import clock, money
from conformance.spec.document import Element, local_name
from conformance.spec.fields import Field

_XSI = "{http://www.w3.org/2001/XMLSchema-instance}"


@dataclass(frozen=True)
class Difference:
    path: str
    due: Phrase
    found: Phrase


def differences(due: Element, found: Element, field: Field | None, path: str = "") -> Iterator[Difference]:
    """`field` gives the types. Text with no known type is compared as it is."""
    if due.attrib or found.attrib:
        for name in sorted({str(key) for each in (due, found) for key in each.attrib if not str(key).startswith(_XSI)}):
            if due.get(name) != found.get(name):
                yield Difference(f"{path}/@{name}", quoted(due.get(name)), quoted(found.get(name)))
    names = [[local_name(child) for child in each] for each in (due, found)]
    if names[0] != names[1]:
        yield _other_children(path, *names)
    elif names[0]:
        for name, one, other in zip(names[0], due, found, strict=True):
            inner = field.children[field.places[name]] if field and name in field.places else None
            yield from differences(one, other, inner, f"{path}/{name}".lstrip("/"))
    elif due.text != found.text and not _same_value(due.text or "", found.text or "", field):
        yield Difference(path, quoted(due.text), quoted(found.text))


def _other_children(path: str, due: list[str], found: list[str]) -> Difference:
    for name in dict.fromkeys(due + found):
        if due.count(name) != found.count(name):
            counts = (say("{name}: {count}", name=name[:80], count=names.count(name)) for names in (due, found))
            return Difference(f"{path}/{name[:80]}".lstrip("/"), *counts)
    return Difference(path, quoted(", ".join(due)), quoted(", ".join(found)))


def _same_value(due: str, found: str, field: Field | None) -> bool:
    if field is None:
        return False
    base = field.value.base if field.value else "block"
    if base == "string":
        return due == found
    due, found = due.strip(), found.strip()
    if base == "decimal":
        return money.amount(due) == money.amount(found)
    if base == "boolean":
        return {due, found} <= {"true", "1"} or {due, found} <= {"false", "0"}
    if base == "dateTime":
        return clock.Moment(due) == clock.Moment(found)
    if base == "date" and due[:10] == found[:10]:
        return {due[10:], found[10:]} <= {"", "+02:00", "+03:00"} or due == found
    return due == found
