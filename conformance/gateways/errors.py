"""The ways in which a case over a gateway ends with nothing judged."""

from conformance.errors import TargetError
from conformance.language.phrases import Phrase


class GatewayError(TargetError):
    """This case has no verdict, and the system is not known to be down."""

    def __init__(self, reason: Phrase) -> None:
        super().__init__(reason.en)
        self.reason = reason


class LateError(GatewayError):
    """An answer in this case came late. It has been noted among the target's late answers."""


class StoppedError(GatewayError):
    """Nothing more can be sent in this run."""


class OutOfReachError(GatewayError):
    """The gateway cannot set the scene for this case, and nobody is at fault."""
