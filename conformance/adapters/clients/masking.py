"""Taking secrets out of what a target said, once it has been judged and before it is stored or shown."""

import base64
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from conformance.language.phrases import Phrase
from conformance.protocol.exchange import Step
from conformance.protocol.wire import write_xml
from conformance.spec.finding import Finding

Redact = Callable[[str], str]


def masked_steps(steps: list[Step], redact: Redact) -> list[Step]:
    """Requests are the suite's own, and stay as they are, to be replayed."""
    return steps if redact is str else [replace(step, reply=masked(step.reply, redact)) for step in steps]


def masked_finding(finding: Finding, redact: Redact) -> Finding:
    return replace(
        finding,
        found=Phrase(redact(finding.found.en), redact(finding.found.uk)),
        received_xml=finding.received_xml and redact(finding.received_xml),
        symptom=redact(finding.symptom),
    )


def masked(value: Any, redact: Redact) -> Any:
    """A target may echo a header at any depth, as a key, or inside a message."""
    if isinstance(value, dict):
        return {
            masked(key, redact): _in_message(each, redact) if key == "xml" else masked(each, redact)
            for key, each in value.items()
        }
    if isinstance(value, list):
        return [masked(each, redact) for each in value]
    return redact(value) if isinstance(value, str) else value


def _in_message(encoded: Any, redact: Redact) -> Any:
    try:
        text = base64.b64decode("".join(encoded.split()), validate=True).decode("utf-8", "surrogateescape")
    except (ValueError, AttributeError):
        return masked(encoded, redact)
    clean = redact(text)
    return redact(encoded) if clean == text else write_xml(clean.encode("utf-8", "surrogateescape"))
