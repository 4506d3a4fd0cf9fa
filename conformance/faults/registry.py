"""The reference implementation of each role, and its faults and variants by name."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import chain

from conformance.errors import UsageError
from conformance.faults.agents import agent_faults, agent_variants
from conformance.faults.checks import check_faults
from conformance.faults.depositories import depository_faults, depository_variants
from conformance.faults.fault import Fault, Variant
from conformance.faults.fields import field_faults
from conformance.faults.lawful import variants
from conformance.faults.other_guesses import OtherGuess, other_guesses
from conformance.faults.outputs import output_faults
from conformance.faults.readers import reader_faults, reader_variants
from conformance.faults.statements import statement_faults
from conformance.faults.strays import stray_faults
from conformance.faults.validators import validator_faults, validator_variants
from conformance.model.hub import ReferenceHub
from conformance.roles.depository import ReferenceDepository
from conformance.roles.participant import ReferenceParticipant
from conformance.roles.validator import ReferenceValidator
from conformance.spec.profile import Profile
from conformance.tables import suggestion

REFERENCES: Mapping[str, Callable[[Profile], object]] = {
    "hub": ReferenceHub,
    "participant": ReferenceParticipant,
    "depository": ReferenceDepository,
    "validator": ReferenceValidator,
}


def _written_faults() -> Iterator[Fault]:
    return chain(check_faults(), output_faults(), statement_faults(), stray_faults("hub"))


def _faults(profile: Profile) -> Iterator[Fault]:
    yield from chain(_written_faults(), field_faults(profile))
    yield from chain(reader_faults(), agent_faults(), depository_faults(), validator_faults(profile))
    yield from stray_faults("participant", "depository")


@lru_cache(maxsize=8)
def all_faults(profile: Profile) -> Mapping[str, Fault]:
    """Each rule has a fault that is named by the rule's id. Further faults have names of their own."""
    return {fault.name: fault for fault in _faults(profile)}


def all_variants() -> Mapping[str, Variant]:
    every = chain(variants(), reader_variants(), agent_variants(), depository_variants(), validator_variants())
    return {variant.name: variant for variant in every}


def all_other_guesses() -> Mapping[str, OtherGuess]:
    return {f"guesses:{each.name}": each for each in other_guesses()}


def reference_adapter(profile: Profile, role: str | None = None, name: str | None = None) -> object:
    """The reference for a role, or one of its faults or variants, whose own role then holds."""
    if name is None:
        return REFERENCES[role or "hub"](profile)
    # Field faults take most of a second to derive, and a hub's other faults come before them.
    early = (each for each in _written_faults() if each.name == name and role in (None, each.role))
    if fault := next(early, None):
        return fault.make(profile)
    known: dict[str, Fault | Variant | OtherGuess] = {**all_faults(profile), **all_variants(), **all_other_guesses()}
    if f"{role}:{name}" in known:
        name = f"{role}:{name}"
    if name not in known:
        raise UsageError(f"there is no fault {name}; `serve --list-faults` lists them. {suggestion(name, known)}")
    if role not in (None, known[name].role):
        raise UsageError(f"the fault {name} is of the role {known[name].role}, not {role}")
    return known[name].make(profile)
