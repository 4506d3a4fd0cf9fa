"""Every probe of the hub role."""

from conformance.cases.probe import Probe
from conformance.scenarios.hub import (
    camt053,
    camt053_search,
    camt054,
    camt087,
    camt087_machine,
    camt091,
    camt092,
    deal_machine,
    deal_search,
    fields,
)
from conformance.spec.profile import Profile


def probes(profile: Profile) -> list[Probe]:
    sets = [camt087.WITNESSES, camt091.WITNESSES, camt092.WITNESSES, camt054.NOTIFICATIONS, camt054.DUPLICATES]
    sets += [camt053.WITNESSES, camt053.DUPLICATES]
    searches = (*camt087_machine.PROBES, *deal_search.PROBES, *deal_machine.PROBES, *camt053_search.PROBES)
    return [*(probe for each in sets for probe in each.probes), *fields.probes(profile), *searches]
