"""Every probe of the validator role."""

from conformance.cases.case import Case
from conformance.cases.probe import Probe
from conformance.roles.lone_message import OUTBOUND
from conformance.scenarios.hub import probes as hub
from conformance.scenarios.validator import inbound, outbound
from conformance.spec.profile import Profile


def probes(profile: Profile) -> list[Probe]:
    return [*inbound.adapted(profile, hub.of_one_message(profile)), *outbound.probes()]


def plain(message: str, case: Case) -> None:
    (outbound if message in OUTBOUND else inbound).plain(message, case)
