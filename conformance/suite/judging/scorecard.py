"""What one case has shown so far."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Protocol

from conformance.results.records import Step
from conformance.spec.finding import Finding


@dataclass
class Scorecard:
    """`broken` holds the checks that a message broke. Once `diverged`, the model no longer knows the target's state."""

    findings: list[Finding] = field(default_factory=list)
    exercised: set[str] = field(default_factory=set)
    broken: set[str] = field(default_factory=set)
    diverged: bool = False

    def cover(self, *rules: str) -> None:
        self.exercised.update(rules)

    def add(self, findings: Iterable[Finding]) -> None:
        self.findings.extend(findings)

    def stop(self, *findings: Finding) -> None:
        self.findings.extend(findings)
        self.diverged = True

    def finding_for(self, rule: str) -> Finding | None:
        return next((finding for finding in self.findings if finding.rule == rule), None)


class Referee(Protocol):
    """Follows one role's conversation from requests and replies alone, so that a stored one can be judged again."""

    def judge(self, step: Step, card: Scorecard) -> None:
        """Raises `UsageError` if the reply breaks the protocol. A `reset` with no reply was not sent."""
