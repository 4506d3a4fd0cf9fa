"""One step that was sent, and what has come back for it so far."""

import threading
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from conformance.gateways.content import Content
from conformance.gateways.errors import GatewayError
from conformance.language.phrases import Phrase
from conformance.protocol.exchange import Origin, Step
from conformance.protocol.wire import Json


@dataclass(frozen=True)
class Arrival:
    """`to` is the addressee, if the carrier says."""

    content: Content
    to: str | None = None


@dataclass(eq=False)
class CaseTraffic:
    """The tickets of one case. A case that runs alone `claims` kinds of message that name no case: the `loose` ones."""

    origin: Origin
    is_ping: bool = False
    patience: int = 1
    claims: set[str] = field(default_factory=set)
    tickets: list["Ticket"] = field(default_factory=list)
    loose: list[Arrival] = field(default_factory=list)
    late: Phrase | None = None
    has_guessed_a_tie: bool = False


@dataclass(eq=False)
class Ticket:
    """`answers` are the kinds of message that can answer it. Once those that `decide` are `enough`, it is answered.

    A `quiet` one is not expected to get any, and its silence is not judged. `weak_key` is set when an answer can name
    no id that is this case's alone: it is the text that the answer may name, which can be empty.
    It is `heard` once this or a later message has been answered in time, and `over` once its time has run out.
    """

    case: CaseTraffic
    step: Step
    kind: str
    keys: frozenset[str]
    answers: Collection[str] = ()
    decides: Callable[[Content], bool] = lambda content: True
    enough: Callable[["Ticket"], bool] = lambda ticket: True
    xml: bytes | None = None
    sender: str = ""
    quiet: bool = False
    proves: bool = True
    weak_key: str | None = None
    action_reply: Json = field(default_factory=dict)

    number: int = 0
    seconds: float = 0.0
    sent: float = 0.0
    due: float | None = None
    taken: bool = False
    heard: bool = False
    over: bool = False
    answered: bool = False
    refused: bool = False
    got: list[Arrival] = field(default_factory=list)
    echo: Arrival | None = None
    trouble: GatewayError | None = None
    error: GatewayError | None = None
    news: threading.Event = field(default_factory=threading.Event)

    @property
    def is_waiting(self) -> bool:
        return not (self.answered or self.over)

    def is_decided_by(self, content: Content) -> bool:
        return content.kind in self.answers and self.decides(content)
