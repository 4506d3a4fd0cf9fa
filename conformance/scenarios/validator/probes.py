"""Every probe of the validator role."""

from conformance.cases.probe import Probe
from conformance.scenarios.hub import probes as hub
from conformance.scenarios.validator import inbound, outbound
from conformance.spec.profile import Profile


def probes(profile: Profile) -> list[Probe]:
    return [*inbound.adapted(profile, hub.probes(profile)), *outbound.probes()]
