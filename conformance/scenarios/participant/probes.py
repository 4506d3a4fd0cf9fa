"""Every probe of the participant role."""

from conformance.cases.probe import Probe
from conformance.scenarios.participant import camt053, camt087, own_messages
from conformance.spec.profile import Profile


def probes(profile: Profile) -> list[Probe]:
    sets = [camt053.WITNESSES, camt087.WITNESSES]
    sets += [own_messages.AMENDMENTS, own_messages.REPLIES, own_messages.REFUSALS, own_messages.QUERIES]
    return [*(probe for each in sets for probe in each.probes), camt053.SEARCH, camt087.SEARCH, own_messages.SEARCH]
