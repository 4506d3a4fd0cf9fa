"""What the referee of every role can do."""

from abc import ABC, abstractmethod
from datetime import UTC, datetime

from conformance.model.state import HubState
from conformance.protocol.exchange import Step
from conformance.protocol.replies import Hello
from conformance.protocol.wire import Json
from conformance.referees.scorecard import Scorecard
from conformance.spec.profile import Profile
from conformance.spec.world import World

# A reset with this focus starts a case about statements. Other cases let camt.053 go by, which keeps them fast.
WATCH_STATEMENTS = "camt053.schedule"
# A key of a stored request that is never sent: which of the case's notifications the message is about.
PLACE = "place"


def has_live_clock(hello: Hello) -> bool:
    return not {"reset", "advance"} <= set(hello.operations)


class Referee(ABC):
    """Follows one role's conversation from requests and replies alone, so that a stored one can be judged again."""

    reads_the_clock = True

    def __init__(self, profile: Profile, hello: Hello) -> None:
        self._profile = profile
        self._hello = hello

    @abstractmethod
    def judge(self, step: Step, card: Scorecard) -> None:
        """Raises `UsageError` if the reply breaks the protocol. A `reset` with no reply was not sent."""

    @property
    def state(self) -> HubState:
        """What ЦОСЕП knows at this point of the conversation."""
        return HubState(World(), datetime.now(UTC))

    def renewed(self, request: Json) -> Json:
        """A stored request, with the values that the target assigned in this conversation in place of the old."""
        return request
