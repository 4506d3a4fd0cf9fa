"""The reference validator: yes or no to one message."""

from conformance.errors import UsageError
from conformance.model.ruling import Violation
from conformance.protocol.replies import Hello, Validation
from conformance.roles import lone_message
from conformance.spec.messages import INBOUND
from conformance.spec.profile import DEFAULT, Profile
from conformance.version import __version__

MESSAGES = (*INBOUND, *lone_message.OUTBOUND)


class ReferenceValidator:
    def __init__(self, profile: Profile = DEFAULT) -> None:
        self.profile = profile

    def hello(self) -> Hello:
        return Hello("reference validator", __version__, ("validator",), MESSAGES, ("hello", "validate"))

    def validate(self, message: str, xml: bytes) -> Validation:
        if message not in MESSAGES:
            raise UsageError(f"message must be one of {', '.join(MESSAGES)}, not {message[:40]!r}")
        objections = self.objections(lone_message.rule_on(message, xml, self.profile).violations)
        return Validation(not objections, "; ".join(f"{each.rule}: {each.found}" for each in objections[:5]))

    def objections(self, violations: list[Violation]) -> list[Violation]:
        """On an open point it takes the lenient reading."""
        return [each for each in violations if each.certain]
