"""For each role and message, a system that sends something more than is due."""

from collections.abc import Iterator
from functools import partial

from conformance.faults.fault import Fault
from conformance.faults.members import Maker
from conformance.model.hub import ReferenceHub
from conformance.protocol.dispatch import Relay, dispatch
from conformance.protocol.wire import Json, write_xml
from conformance.roles.depository import ReferenceDepository
from conformance.roles.participant import ReferenceParticipant
from conformance.spec.profile import Profile
from conformance.spec.rules import written

_BASES: dict[str, Maker] = {"hub": ReferenceHub, "participant": ReferenceParticipant, "depository": ReferenceDepository}
_CUT_OFF = {"to": "000000", "xml": write_xml(b'<?xml version="1.0"?><Document><Rct><MsgHdr>')}


class _Chatty(Relay):
    def relay(self, request: Json) -> Json:
        reply = dispatch(self.inner, request)
        is_busy = reply.get("sent") or reply.get("blocks") or "payments" in reply
        return reply | {"sent": [*reply.get("sent", ()), _CUT_OFF]} if is_busy else reply


def _make(role: str, profile: Profile) -> Relay:
    return _Chatty(_BASES[role](profile))


def stray_faults(*roles: str) -> Iterator[Fault]:
    for rule in written().values():
        if rule.id.endswith(".output") and (role := rule.roles[0]) in roles:
            yield Fault(rule.id, rule.id, "a cut-off receipt follows each message", partial(_make, role), role)
