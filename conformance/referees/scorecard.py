"""What one case has shown so far."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from conformance.language.phrases import Phrase, say
from conformance.spec.finding import Finding
from conformance.spec.guesses import Guess


@dataclass
class Scorecard:
    """`broken` holds the checks that a message broke. Once `diverged`, the model no longer knows the target's state.

    `seen_at_work` holds the rules that no guess can hide: a message that broke one alone was turned down.
    `taken_with_guess` holds the rules for which a message with a guessed part was accepted. `reach` has the largest
    value seen in each dimension. `unseen` gives the rules whose outcome the carrier does not show, and why.
    """

    findings: list[Finding] = field(default_factory=list)
    exercised: set[str] = field(default_factory=set)
    broken: set[str] = field(default_factory=set)
    diverged: bool = False
    seen_at_work: set[str] = field(default_factory=set)
    taken_with_guess: set[str] = field(default_factory=set)
    reach: dict[str, int] = field(default_factory=dict)
    unseen: dict[str, Phrase] = field(default_factory=dict)

    def cover(self, *rules: str) -> None:
        self.exercised.update(rules)

    def credit(self, rules: set[str]) -> None:
        """The target turned down a message that broke these."""
        self.broken |= rules
        self.seen_at_work |= rules if len(rules) == 1 else set()

    def miss_a_refusal(self, rules: Iterable[str]) -> None:
        """Silence may have been the refusal that is due."""
        reason = say("the gateway does not show a refusal at technological control. Set refused in its carrier's table")
        self.unseen |= dict.fromkeys(rules, reason)

    def add(self, findings: Iterable[Finding]) -> None:
        self.findings.extend(findings)

    def stop(self, *findings: Finding) -> None:
        self.findings.extend(findings)
        self.diverged = True

    def doubt(self, guess: Guess, since: int, explains: Callable[[Finding], bool] = bool) -> None:
        """Put the findings from place `since` on down to a guess, where it `explains` them."""
        self.findings[since:] = [
            replace(each, guess=guess.id) if explains(each) and not each.guess else each
            for each in self.findings[since:]
        ]

    def measure(self, **values: int) -> None:
        for dimension, value in values.items():
            if value > self.reach.get(dimension, 0):
                self.reach[dimension] = value

    def finding_for(self, rule: str) -> Finding | None:
        """One that no guess explains, if there is such."""
        return min((each for each in self.findings if each.rule == rule), key=lambda each: each.guess, default=None)
