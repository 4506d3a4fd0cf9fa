"""Every probe of the participant role."""

from conformance.cases.probe import Probe, Witnesses, about_a_pacs009, probes_in
from conformance.scenarios.participant import camt053, camt053_edges, camt087, camt087_edges, own_edges, own_messages
from conformance.spec.profile import Profile

_CHECKS = ("form", "message", "sender", "receiver", "uetr", "end-to-end", "amount", "returned", "settlement-date")


def probes(profile: Profile) -> list[Probe]:
    of_an_agent = probes_in(camt087, camt087_edges)
    checks = (each for each in of_an_agent if each.focus.endswith(_CHECKS))
    again = [about_a_pacs009(each) for each in checks if isinstance(each, Witnesses) and not each.sized]
    return [
        *probes_in(camt053, camt053_edges),
        *of_an_agent,
        *camt087_edges.forwarded_requests(profile),
        *again,
        *probes_in(own_messages, own_edges),
        camt053.SEARCH,
        camt087.SEARCH,
        own_messages.SEARCH,
    ]
