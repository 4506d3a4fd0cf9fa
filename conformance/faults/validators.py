"""Faults and lawful variants of a validator. A rule that the hub has too gives its fault the prefix `validator:`."""

from collections.abc import Callable, Iterator

from conformance.faults.fault import Fault, Variant
from conformance.faults.members import Maker, is_prefixed, with_part
from conformance.model.ruling import Violation
from conformance.protocol.replies import Validation
from conformance.roles.validator import ReferenceValidator
from conformance.spec.profile import Profile
from conformance.spec.rules import Rule, catalogue

# A rule that only says what is valid is broken by a validator that objects to these bytes.
_DISLIKES = {
    "accept": "",
    "assumed-parts": "PstlAdr>",
    "settlement-date": ">1999-12-31<",
    "original-time": "OrgnlCreDtTm>",
    "version": ">pacs.008.002.99<",
    "case-id": "<Case><Id>0<",
    "line-type": ">ZZZZ<",
    "remittance": ">?<",
}


def _overlooking(rule: str) -> Maker:
    return with_part(
        ReferenceValidator, "objections", lambda own, inner, found: [each for each in inner(found) if each.rule != rule]
    )


def _objecting(message: str, when: Callable[[bytes], bool]) -> Maker:
    def validate(own: object, inner: Callable[[str, bytes], Validation], name: str, xml: bytes) -> Validation:
        return Validation(False) if name == message and when(xml) else inner(name, xml)

    return with_part(ReferenceValidator, "validate", validate)


def _fault(rule: Rule) -> tuple[str, Maker]:
    ending = rule.id.rpartition(".")[2]
    if ending == "spelling":
        return "cannot read a prefix", _objecting(rule.message, is_prefixed)
    if ending in _DISLIKES and not rule.levels:
        return "says no to a valid message", _objecting(rule.message, lambda xml: _DISLIKES[ending].encode() in xml)
    return "leaves the check out", _overlooking(rule.id)


def validator_faults(profile: Profile) -> Iterator[Fault]:
    for rule in catalogue(profile).values():
        if "validator" in rule.roles:
            yield Fault(f"validator:{rule.id}" if "hub" in rule.roles else rule.id, rule.id, *_fault(rule), "validator")


def _strictly(own: object, inner: object, found: list[Violation]) -> list[Violation]:
    return found


def validator_variants() -> Iterator[Variant]:
    strict = with_part(ReferenceValidator, "objections", _strictly)
    rules = ("camt087.field.Mod.Dbtr", "camt087.remittance", "camt092.*", "camt054.*")
    yield Variant("validator-strict", "takes the strict reading of every open point", strict, rules, "validator")
