"""The messages that a target sent."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from conformance.language.phrases import Phrase, listed, say, verbatim
from conformance.protocol.replies import Sent
from conformance.spec.document import Document, MalformedError, local_name, parse


@dataclass(frozen=True, eq=False)
class Output:
    """A message that could be parsed."""

    to: str
    size: int
    document: Document

    @property
    def name(self) -> str:
        return self.document.name


class Outputs:
    """What is not XML, or is of a kind that no rule governs, is tolerated. It only shows in a finding."""

    def __init__(self, sent: Iterable[Sent]) -> None:
        self.parsed: list[Output] = []
        self.malformed: Phrase | None = None
        self._labels: list[tuple[Phrase, str]] = []
        for message in sent:
            try:
                document = parse(message.xml)
            except MalformedError as error:
                self.malformed = error.reason
                self._labels.append((say("bytes that are not XML"), message.to))
                continue
            self.parsed.append(Output(message.to, len(message.xml), document))
            self._labels.append((verbatim(document.name or local_name(document.element)[:40]), message.to))

    def named(self, name: str) -> list[Output]:
        return [output for output in self.parsed if output.name == name]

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
