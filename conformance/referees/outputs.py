"""The messages that a target sent. Each is parsed, recognised and accounted for."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace

from conformance.inspection.outbound import schema_findings
from conformance.language.phrases import Phrase, listed, say, verbatim
from conformance.protocol.replies import Sent
from conformance.spec import guesses
from conformance.spec.document import Document, MalformedError, local_name, parse
from conformance.spec.finding import Finding
from conformance.spec.messages import MESSAGES
from conformance.spec.profile import Profile


@dataclass(frozen=True, eq=False)
class Output:
    """A message that could be parsed."""

    to: str
    size: int
    document: Document

    @property
    def name(self) -> str:
        return self.document.name


@dataclass(frozen=True)
class Malformed:
    """`name` is that of the message that the bytes seem to begin, if any."""

    name: str
    reason: Phrase
    line: int | None


class Outputs:
    def __init__(self, sent: Iterable[Sent]) -> None:
        self.parsed: list[Output] = []
        self.malformed: list[Malformed] = []
        self._labels: list[tuple[Phrase, str]] = []
        for message in sent:
            try:
                document = parse(message.xml)
            except MalformedError as error:
                names = (each.name for each in MESSAGES.values() if f"{each.root}>".encode() in message.xml[:2000])
                self.malformed.append(Malformed(next(names, ""), error.reason, error.line))
                self._labels.append((say("bytes that are not XML"), message.to))
                continue
            self.parsed.append(Output(message.to, len(message.xml), document))
            self._labels.append((verbatim(document.name or local_name(document.element)[:40]), message.to))

    @classmethod
    def of(cls, *parsed: Output) -> "Outputs":
        """Of messages that have been parsed already, and so keep the lines of their files."""
        outputs = cls(())
        outputs.parsed += parsed
        outputs._labels += [(verbatim(each.name), each.to) for each in parsed]
        return outputs

    def named(self, name: str, to: str | None = None) -> list[Output]:
        return [output for output in self.parsed if output.name == name and to in (None, output.to)]

    def flaws(self, rule: str) -> list[Finding]:
        """These hold whatever else went wrong in the step."""
        return [
            Finding(rule, say("an XML document"), each.reason, line=each.line, symptom="malformed output")
            for each in self.malformed
        ]

    def unaccounted(
        self, judged: Collection[Output], optional: Collection[str], rule: str, profile: Profile
    ) -> Iterator[Finding]:
        """Findings on all that is not `judged`.

        An `optional` message needs no cause, and only has to meet its schema. One of a kind that no text at hand
        describes, such as a payment or a receipt, only has to be XML.
        """
        yield from self.flaws(rule)
        for output in (each for each in self.parsed if each.name and each not in judged):
            if output.name in optional:
                doubt = guesses.VERSION if output.name == "camt.053" else guesses.STRUCTURE
                yield from (replace(each, guess=doubt.id) for each in schema_findings(output.document, profile, rule))
            else:
                found = say("{what} to {code}", what=output.name, code=output.to[:40])
                yield Finding(rule, say("no message without a cause"), found, symptom=f"a stray {output.name}")

    def describe(self) -> Phrase:
        counts = list(Counter(self._labels).items())[:8]
        parts = [
            say(
                "{what} to {code}",
                what=what if count == 1 else say("{what} ({count} times)", what=what, count=count),
                code=to[:40],
            )
            for (what, to), count in counts
        ]
        return listed(parts, ", ") if parts else say("nothing was sent")


def output_rule(focus: str, role: str) -> str:
    """The rule that accounts for a role's outputs in the cases about one message."""
    return f"{focus[:7]}.output" if role == "hub" else f"{focus[:7]}.{role}.output"
