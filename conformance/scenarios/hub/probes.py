"""Every probe of the hub role."""

from conformance.cases.probe import Probe, about_a_pacs009, probes_in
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
    history,
    sizes,
    values,
)
from conformance.spec.profile import Profile

# The checks that look at the payment, whose kind a careless hub may tell apart.
_OF_THE_PAYMENT = ("camt087.original.", "camt087.assigne", "camt087.date", "camt087.id.unique")


def of_one_message(profile: Profile) -> list[Probe]:
    """Those that a validator can be asked too, where their rule needs no history."""
    witnesses = probes_in(camt087, camt091, camt092, camt054)
    return [*witnesses, *fields.probes(profile), *values.filled_requests(profile), *sizes.long_requests(profile)]


def probes(profile: Profile) -> list[Probe]:
    witnesses = [*of_one_message(profile), *probes_in(camt053, values, history, sizes)]
    again = [about_a_pacs009(each) for each in probes_in(camt087, values, history) if _turns_on_the_payment(each)]
    searches = (*camt087_machine.PROBES, *deal_search.PROBES, *deal_machine.PROBES, *camt053_search.PROBES)
    return [*witnesses, *again, *searches]


def _turns_on_the_payment(probe: Probe) -> bool:
    return probe.focus.startswith(_OF_THE_PAYMENT) and not probe.id.endswith(("_of_another_kind", "the_id_of_a"))
