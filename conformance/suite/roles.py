"""The probes of each role."""

from collections.abc import Callable, Mapping

from conformance.spec.profile import Profile
from conformance.suite.depository import cases
from conformance.suite.hub import (
    camt054,
    camt087,
    camt087_machine,
    camt091,
    camt092,
    deal_machine,
    deal_search,
    fields,
    statement_search,
    statements,
)
from conformance.suite.participant import orders, requests
from conformance.suite.participant import statements as readings
from conformance.suite.probe import Probe
from conformance.suite.validator import inbound, outbound


def _hub(profile: Profile) -> list[Probe]:
    books = [camt087.BOOK, camt091.BOOK, camt092.BOOK, camt054.NOTIFICATIONS, camt054.DUPLICATES]
    books += [statements.BOOK, statements.DUPLICATES]
    searches = (*camt087_machine.PROBES, *deal_search.PROBES, *deal_machine.PROBES, *statement_search.PROBES)
    return [*(probe for book in books for probe in book.probes), *fields.probes(profile), *searches]


def _participant(profile: Profile) -> list[Probe]:
    books = [readings.BOOK, requests.BOOK, orders.AMENDMENTS, orders.REPLIES, orders.REFUSALS, orders.QUERIES]
    return [*(probe for book in books for probe in book.probes), readings.SEARCH, requests.SEARCH, orders.SEARCH]


def _validator(profile: Profile) -> list[Probe]:
    return [*inbound.adapted(profile, _hub(profile)), *outbound.probes()]


PROBES: Mapping[str, Callable[[Profile], list[Probe]]] = {
    "hub": _hub,
    "participant": _participant,
    "depository": lambda profile: cases.PROBES,
    "validator": _validator,
}
