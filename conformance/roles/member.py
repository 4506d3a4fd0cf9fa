"""What a participant and a Depository both have: a code, a clock, and ids for their own messages."""

import itertools
import time
from datetime import UTC, datetime

from conformance.errors import UsageError
from conformance.model.header import Header
from conformance.model.writing import agent, document, leaf, nest, technical_account
from conformance.protocol.replies import Sent
from conformance.spec import clock
from conformance.spec.layout import MIN_SERIAL
from conformance.spec.profile import Profile
from conformance.spec.schemas import schema_for
from conformance.spec.world import World


class Member:
    """`kind` is the digit that its message ids carry. The clock is the wall's while `stopped_at` is None."""

    def __init__(self, profile: Profile, kind: str) -> None:
        self.profile = profile
        self.world = World()
        self.code = ""
        self.stopped_at: datetime | None = None
        self.rejected: set[str] = set()
        self._kind = kind
        # Starting from the time keeps ids new after a restart.
        self.serials = itertools.count(time.time_ns() // 1000 % 10 ** (MIN_SERIAL - 1))

    @property
    def now(self) -> datetime:
        return self.stopped_at or datetime.now(UTC).replace(microsecond=0)

    def advance(self, to: datetime) -> list[Sent]:
        self.stopped_at = to
        return []

    def restart(self) -> None:
        """It holds nothing that a restart would lose."""

    def is_rejected(self, subject: str) -> bool:
        return subject in self.rejected

    def new_header(self) -> Header:
        if not self.code:
            raise UsageError("send reset first, with the world and the code to play")
        msg_id = self.profile.message_id.make(self._kind, self.code, clock.kyiv_date(self.now), next(self.serials))
        return Header(msg_id, clock.Moment.of(self.now))

    def to_hub(self, xml: bytes) -> Sent:
        return Sent(self.profile.message_id.hub_code, xml)

    def reporting_request(self, header: Header, message: str, number: int, owner: str, period: str = "") -> Sent:
        """A camt.060 for a duplicate of `message`, on the ordinary account of `owner`."""
        member = self.world.participant(owner)
        request = nest(
            "RptgReq",
            leaf("Id", number),
            leaf("ReqdMsgNmId", message + _version(schema_for(self.profile, message).namespace, message)),
            technical_account(
                self.profile.account_id(owner, instant=False), "TRF" if member and member.head else "TKR"
            ),
            agent("AcctOwnr", owner),
            period,
        )
        return self.to_hub(document(self.profile, "camt.060", nest("GrpHdr", header.xml()), request))


def _version(namespace: str, message: str) -> str:
    return namespace.rpartition(message)[2] if message in namespace else ".001.01"
