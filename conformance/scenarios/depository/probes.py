"""Every probe of the depository role."""

from conformance.cases.probe import Probe, probes_in
from conformance.scenarios.depository import deals, edges
from conformance.spec.profile import Profile


def probes(profile: Profile) -> list[Probe]:
    return [*probes_in(deals, edges), deals.SEARCH]
