"""The probes of each role."""

from collections.abc import Callable, Mapping

from conformance.cases.probe import Probe
from conformance.scenarios.depository import probes as depository
from conformance.scenarios.hub import probes as hub
from conformance.scenarios.participant import probes as participant
from conformance.scenarios.validator import probes as validator
from conformance.spec.profile import Profile

PROBES: Mapping[str, Callable[[Profile], list[Probe]]] = {
    "hub": hub.probes,
    "participant": participant.probes,
    "depository": depository.probes,
    "validator": validator.probes,
}
