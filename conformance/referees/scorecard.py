"""What one case has shown so far."""

from collections.abc import Iterable
from dataclasses import dataclass, field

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
