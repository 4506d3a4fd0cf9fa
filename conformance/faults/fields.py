"""A fault for each facet of each field: the schema loosened or tightened by one step, at one path."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from conformance.faults.fault import Fault
from conformance.faults.parts import ObligingHub
from conformance.model.check import Arrival
from conformance.model.hub import ReferenceHub
from conformance.model.ruling import Rulebook, Ruling, Violation, structural
from conformance.spec.document import Document
from conformance.spec.field_problems import find_problems
from conformance.spec.fields import Field
from conformance.spec.messages import INBOUND
from conformance.spec.profile import Profile
from conformance.spec.schemas import schema_for
from conformance.spec.values import ValueType

# Tightening these is a lawful reading of an open point, not a fault. Each is a path's end and a facet's start.
OPEN_READINGS = (
    ("Mod/Dbtr/CtryOfRes", "required"),
    ("TaxRmt/Rcrd", "required"),
    ("Rcrd/Ctgy", "max-length-1"),
    ("RmtdAmt", ""),
    ("TaxAmt/TtlAmt", "required"),
    ("OrgId/Othr/Id", "max-length-1"),
    ("OrgId/Othr/Id", "min-length+1"),
    ("PrvtId/Othr/Id", "max-length-1"),
    ("PrvtId/Othr/Id", "min-length+1"),
)


@dataclass(frozen=True)
class _Change:
    """The field as the faulty hub has it, and a kind of problem at that field that it overlooks."""

    name: str
    field: Field
    loosens: bool
    overlooks: str = ""


def field_faults(profile: Profile) -> Iterator[Fault]:
    for message in INBOUND:
        root = schema_for(profile, message).fields
        branches = {child.path for field in root.walk() if field.choice for child in field.children}
        for field in root.walk():
            changes = [*_of_count(field, field.path in branches), *_of_content(field)]
            for place, change in enumerate(each for each in changes if not _is_open(each)):
                text = f"{field.path or field.name}: {'loosened' if change.loosens else 'tightened'}, {change.name}"
                name = f"{field.rule}:{change.name}" if place else field.rule
                yield Fault(name, field.rule, text, partial(_hub, change), is_strict=not change.loosens)


def _is_open(change: _Change) -> bool:
    field = change.field
    matches = (field.path.endswith(path) and change.name.startswith(name) for path, name in OPEN_READINGS)
    return field.message == "camt.087" and not change.loosens and any(matches)


def _of_count(field: Field, is_branch: bool) -> Iterator[_Change]:
    if not field.path:
        return
    if field.most is not None:
        yield _Change("max-occurs+1", replace(field, most=field.most + 1), True)
    if not field.least:
        yield _Change("required", replace(field, least=1), False)
    elif not is_branch:
        yield _Change("optional", replace(field, least=0), True)
    if field.most != 1:
        yield _Change("max-occurs-1", replace(field, most=(field.most or 3) - 1), False)
    elif is_branch or not field.least:
        yield _Change("forbidden", replace(field, most=0), False)


def _of_content(field: Field) -> Iterator[_Change]:
    if field.value:
        for name, value, loosens in _of_value(field.value):
            yield _Change(name, replace(field, value=value), loosens)
        if any(kind.codes for kind in field.attributes.values()):
            yield _Change("any-currency", field, True, "attribute")
        if field.attributes:
            yield _Change("optional-currency", field, True, "structure")
    elif field.children:
        yield _Change("mixed-content", field, True, "structure")
        if field.message not in ("camt.091", "camt.092"):
            yield _Change("any-element", field, True, "unexpected")
        if len(field.children) > 1:
            yield (
                _Change("any-branches", field, True, "choice")
                if field.choice
                else _Change("any-order", field, True, "order")
            )


def _of_value(value: ValueType) -> Iterator[tuple[str, ValueType, bool]]:
    if value.codes:
        yield "any-code", replace(value, codes=()), True
        for code in value.codes if len(value.codes) > 1 else ():
            yield f"without-{code}", replace(value, codes=tuple(each for each in value.codes if each != code)), False
    if value.patterns:
        yield "any-pattern", replace(value, patterns=()), True
        yield "no-match", replace(value, codes=("",)), False
    if value.base != "string":
        yield "any-text", replace(value, base="string"), True
    for facet, name, looser in (
        ("shortest", "min-length", -1),
        ("longest", "max-length", 1),
        ("total_digits", "total-digits", 1),
        ("fraction_digits", "fraction-digits", 1),
    ):
        if (limit := getattr(value, facet)) is not None:
            for step in (looser, -looser):
                yield f"{name}{step:+}", replace(value, **{facet: limit + step}), step == looser
    if value.above is not None:
        yield "inclusive", replace(value, above=None, at_least=value.above), True
        yield "from-two-kopecks", replace(value, above=value.above + type(value.above)("0.01")), False
    if value.at_least is not None:
        yield "any-sign", replace(value, at_least=None), True
        yield "exclusive", replace(value, at_least=None, above=value.at_least), False


def _swap(field: Field, changed: Field) -> Field:
    if field.path == changed.path:
        return changed
    if not f"/{changed.path}/".startswith(f"/{field.path}/".replace("//", "/")):
        return field
    return replace(field, children=tuple(_swap(child, changed) for child in field.children))


@dataclass(frozen=True)
class _OtherSchema(Rulebook):
    """A message that only the loosened facet lets through is accepted, so that no logical check hides the fault."""

    judge: Callable[[Document], list[Violation] | None] = lambda document: None

    def technological(self, document: Document) -> list[Violation]:
        found = super().technological(document)
        own = None if any(".xml." in each.rule for each in found) else self.judge(document)
        return found if own is None else own

    def rule_on(self, xml: bytes, hub: Arrival, meant_as: str = "camt.087") -> Ruling:
        ruling = super().rule_on(xml, hub, meant_as)
        slipped = ruling.request is not None and ruling.document and super().technological(ruling.document)
        return replace(ruling, violations=[]) if slipped else ruling


def _hub(change: _Change, profile: Profile) -> ReferenceHub:
    message = change.field.message
    root = _swap(schema_for(profile, message).fields, change.field)

    def judge(document: Document) -> list[Violation] | None:
        if document.name != message:
            return None
        problems = find_problems(document.element, root, document.namespace)
        return [
            structural(each)
            for each in problems
            if (each.field.path, each.kind) != (change.field.path, change.overlooks)
        ]

    hub = ObligingHub(profile)
    hub.rulebook = _OtherSchema(profile, judge=judge)
    return hub
