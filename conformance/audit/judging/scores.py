"""What the files of an archive have shown about one side."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from conformance.audit.archive.messages import Letter, Message
from conformance.language.phrases import Phrase
from conformance.referees.scorecard import Scorecard
from conformance.spec import guesses
from conformance.spec.finding import Finding
from conformance.spec.guesses import GUESSES
from conformance.spec.profile import Profile
from conformance.spec.rules import catalogue, is_confirmed


class Noted(NamedTuple):
    """A finding, the message that it is on, and the messages that show it."""

    finding: Finding
    message: Message
    context: Sequence[Message]


class Scores:
    """`met` has the rules that each message met, and `partly` why a rule was judged only in part.

    `doubts` has, by rule, the first thing that looked wrong and could not be judged.
    """

    def __init__(self, profile: Profile) -> None:
        self.noted: list[Noted] = []
        self.met: dict[Message, frozenset[str]] = {}
        self.partly: dict[str, Phrase] = {}
        self.doubts: dict[str, Phrase] = {}
        self.reach: Counter[str] = Counter()
        self._withheld: list[tuple[Message, str]] = []
        self._profile, self._rules = profile, catalogue(profile)
        self._sets: dict[frozenset[str], frozenset[str]] = {}

    def meet(self, message: Message, *rules: str) -> None:
        """Most messages meet the same rules, so equal sets are kept once."""
        met = self.met.get(message, frozenset()).union(rule for rule in rules if rule in self._rules)
        self.met[message] = self._sets.setdefault(met, met)

    def add(self, message: Message, findings: Iterable[Finding], context: Sequence[Message] = ()) -> None:
        for finding in dict.fromkeys(each for each in findings if each.rule in self._rules):
            if finding.line is None and finding.path and isinstance(message, Letter):
                finding = replace(finding, line=message.document.line(finding.path))
            self.noted.append(Noted(finding, message, context or [message]))

    def withhold(self, message: Message, rule: str, reason: Phrase) -> None:
        """The message looks wrong, and what the archive does not show could explain that. It is not called right."""
        self._withheld.append((message, rule))
        self.doubts.setdefault(rule, reason)

    def take(self, message: Message, card: Scorecard, context: Sequence[Message] = ()) -> None:
        """As in a run, a check is met only by turning down a message that breaks it."""
        self.add(message, card.findings, context)
        checks = {rule for rule in card.exercised if rule in self._rules and self._rules[rule].levels}
        self.meet(message, *(card.exercised - (checks - card.broken)))
        if card.reach:
            self.reach |= Counter(card.reach)

    def close(self) -> None:
        """Lift the guesses that are confirmed. One request may be taken for another, but not several."""
        doubted = {each.context[0] for each in self.noted if each.finding.guess == guesses.PAIRING.id}
        for place, (finding, message, context) in enumerate(self.noted):
            is_no_accident = finding.guess == guesses.PAIRING.id and len(doubted) > 1
            if is_no_accident or (finding.guess and is_confirmed(GUESSES[finding.guess], finding.rule, self._profile)):
                self.noted[place] = Noted(replace(finding, guess=""), message, context)
            self._withheld.append((message, finding.rule))
        for message, rule in self._withheld:
            self.met[message] = self.met.get(message, frozenset()) - {rule}
        self.partly |= self.doubts
