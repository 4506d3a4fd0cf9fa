"""Every probe of the depository role."""

from conformance.cases.probe import Probe
from conformance.scenarios.depository import deals
from conformance.spec.profile import Profile


def probes(profile: Profile) -> list[Probe]:
    sets = [deals.REQUESTS, deals.NOTIFICATIONS, deals.DUPLICATES]
    return [*(probe for each in sets for probe in each.probes), deals.SEARCH]
