"""A stored exchange, made readable."""

import base64
import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from conformance.reporting.explanation import printable
from conformance.results.records import Step
from conformance.spec.document import MalformedError, parse


@dataclass(frozen=True)
class Shown:
    """One message of an exchange. `party` is its sender if the suite sent it, else its addressee."""

    name: str
    party: str
    text: str


def show_xml(encoded: object, party: object) -> Shown:
    """Indented if it is XML, and as it is if it is not."""
    try:
        xml = base64.b64decode(str(encoded))
    except ValueError:
        return Shown("?", str(party), str(encoded))
    try:
        document = parse(xml)
    except MalformedError:
        return Shown("?", str(party), xml.decode("utf-8", "backslashreplace"))
    return Shown(document.name or "?", str(party), document.pretty())


def delivered(step: Step) -> Shown | None:
    return show_xml(step.request["xml"], step.request.get("sender", "")) if "xml" in step.request else None


def received(step: Step) -> list[Shown]:
    sent = (step.reply or {}).get("sent")
    rows = [each for each in sent if isinstance(each, dict)] if isinstance(sent, list) else []
    return [show_xml(each.get("xml", ""), each.get("to")) for each in rows]


def title(step: Step) -> str:
    """One line: the request, and what came of it."""
    request, message = step.request, delivered(step)
    words = [str(request.get("op"))]
    if message:
        words += [message.name, *(["from", message.party] if message.party else [])]
    elif isinstance(payment := request.get("payment"), dict):
        words += [str(payment.get("message")), "from", str(payment.get("sender")), "to", str(payment.get("receiver"))]
    elif "to" in request:
        words += ["to", str(request["to"])]
    outcome = list(_outcome(step))
    shown = ", ".join(outcome[:4]) + (f" and {len(outcome) - 4} more" if len(outcome) > 4 else "")
    return printable(" ".join(words) + (f" -> {shown}" if outcome else ""))[:300]


def _outcome(step: Step) -> Iterator[str]:
    reply: dict[str, Any] = step.reply or {}
    if reply.get("refused"):
        yield "refused"
    if "valid" in reply:
        yield f"valid: {json.dumps(reply['valid'])}"
    yield from (f"{each.name} to {each.party}" for each in received(step))


def transcript(steps: list[Step], *, with_xml: bool) -> str:
    lines = []
    for number, step in enumerate(steps, start=1):
        lines.append(f"{number}. {title(step)}")
        messages = [each for each in (delivered(step), *received(step)) if each and with_xml]
        lines += ["     " + line for each in messages for line in printable(each.text).splitlines()]
    return "\n".join(lines)
