"""What the referee of every role can do."""

from abc import ABC, abstractmethod
from dataclasses import replace
from datetime import UTC, datetime

from conformance.language.phrases import say, verbatim
from conformance.model.state import HubState
from conformance.protocol.exchange import Step
from conformance.protocol.replies import Hello
from conformance.protocol.wire import Json
from conformance.referees.gauge import Gauge
from conformance.referees.scorecard import Scorecard
from conformance.spec.finding import Category, Finding
from conformance.spec.guesses import GUESSES
from conformance.spec.profile import Profile
from conformance.spec.rules import is_confirmed
from conformance.spec.world import World

# A reset with this focus starts a case about statements. Other cases let camt.053 go by, which keeps them fast.
WATCH_STATEMENTS = "camt053.schedule"
# A key of a stored request that is never sent. It marks a message that names an id or a number of the target's own,
# and says which of the case's notifications that is.
PLACE = "place"


_NOTHING_KNOWN = HubState(World(), datetime.now(UTC))


def is_a_turning_down(finding: Finding) -> bool:
    return finding.category is Category.WRONGLY_REJECTED


def has_live_clock(hello: Hello) -> bool:
    return not {"reset", "advance"} <= set(hello.operations)


class Referee(ABC):
    """Follows one role's conversation from requests and replies alone, so that a stored one can be judged again."""

    reads_the_clock = True

    def __init__(self, profile: Profile, hello: Hello) -> None:
        self._profile = profile
        self._hello = hello
        self._gauge = Gauge()

    def judge(self, step: Step, card: Scorecard) -> None:
        """Raises `UsageError` if the reply breaks the protocol. A `reset` with no reply was not sent."""
        before = len(card.findings)
        if step.reply and "error" in step.reply:
            found = verbatim(step.reply["error"])
            card.stop(Finding(step.focus, say("the request is carried out"), found, Category.WRONGLY_REJECTED))
        else:
            self._judge(step, card)
            self._gauge.measure(step, self.state, card)
        for guess in (GUESSES[name] for name in step.guesses if name in GUESSES):
            card.doubt(guess, before, bool if guess.explains_all else is_a_turning_down)
        for place, each in enumerate(card.findings[before:], start=before):
            if each.guess and is_confirmed(GUESSES[each.guess], each.rule, self._profile):
                card.findings[place] = replace(each, guess="")

    @abstractmethod
    def _judge(self, step: Step, card: Scorecard) -> None:
        """The role's own part."""

    @property
    def state(self) -> HubState:
        """What ЦОСЕП knows at this point of the conversation."""
        return _NOTHING_KNOWN

    def renewed(self, request: Json) -> Json:
        """A stored request, with the values that the target assigned in this conversation in place of the old."""
        return request
