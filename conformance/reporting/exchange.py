"""A stored exchange, made readable."""

import base64
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from conformance.language.phrases import Phrase, listed, printable, say, verbatim
from conformance.protocol.exchange import Step
from conformance.reporting.explanation import several
from conformance.results.records import XML_START
from conformance.spec.document import Document, MalformedError, parse

CUT_MARK = "\n[…]"
_NAME = re.compile(rb"xmlns[^>]*?(camt\.[0-9]{3})\.")
_OPERATIONS = {
    "reset": say("reset"),
    "update": say("update"),
    "deliver": say("deliver"),
    "settle": say("settle"),
    "advance": say("advance"),
    "validate": say("validate"),
}


@dataclass(frozen=True)
class Shown:
    """One message of an exchange. `party` is its sender if the suite sent it, else its addressee."""

    name: str
    party: str
    text: str
    page: Phrase | None = None


def show_xml(holder: dict[str, Any], party: object) -> Shown:
    """Indented if it is XML, and as it is if it is not. A sample keeps only the start of a long message."""
    encoded = str(holder.get("xml", holder.get(XML_START, "")))
    try:
        xml = base64.b64decode(encoded)
    except ValueError:
        return Shown("?", str(party), encoded)
    if "xml" not in holder and xml:
        name = _NAME.search(xml)
        text = re.sub(r"(</[^<>]*>)(?=<)", "\\1\n", xml.decode("utf-8", "ignore"))
        return Shown(name[1].decode() if name else "?", str(party), text + CUT_MARK)
    try:
        document = parse(xml)
    except MalformedError:
        return Shown("?", str(party), xml.decode("utf-8", "backslashreplace"))
    return Shown(document.name or "?", str(party), document.pretty(), _page_of(document))


def _page_of(document: Document) -> Phrase | None:
    number, query = document.text("GrpHdr/MsgPgntn/PgNb")[:9], document.text("GrpHdr/OrgnlBizQry/MsgId")
    if document.name != "camt.053" or not number:
        return None
    if query:
        return say("page {number} of the duplicate for …{query}", number=number, query=query[-4:])
    return say("page {number}", number=number)


def delivered(step: Step) -> Shown | None:
    has_message = "xml" in step.request or XML_START in step.request
    return show_xml(step.request, step.request.get("sender", "")) if has_message else None


def received(step: Step) -> list[Shown]:
    sent = (step.reply or {}).get("sent")
    rows = [each for each in sent if isinstance(each, dict)] if isinstance(sent, list) else []
    return [show_xml(each, each.get("to")) for each in rows]


def title(step: Step, language: str = "en") -> str:
    """One line: the request, and what came of it."""
    line = _request(step).in_language(language)
    if outcome := list(_outcome(step)):
        line += f" -> {several(outcome, 4).in_language(language)}"
    return " ".join(printable(line).split())[:300]


def _request(step: Step) -> Phrase:
    request = step.request
    if "file" in request:
        sender = request.get("sender") or "?"
        what = say("{message} from {sender}", message=request.get("message") or "?", sender=sender)
        return listed([what, verbatim(request["file"])], ": ")
    operation = _OPERATIONS.get(str(request.get("op")), verbatim(request.get("op")))
    if message := delivered(step):
        what = listed([verbatim(message.name), message.page], ", ") if message.page else verbatim(message.name)
        if message.party:
            what = say("{message} from {sender}", message=message.name, sender=message.party)
    elif isinstance(payment := request.get("payment"), dict):
        what = say(
            "{message} from {sender} to {receiver}",
            message=payment.get("message"),
            sender=payment.get("sender"),
            receiver=payment.get("receiver"),
        )
    elif "to" in request:
        what = say("to {time}", time=request["to"])
    else:
        return operation
    return listed([operation, what], " ")


def _outcome(step: Step) -> Iterator[Phrase]:
    reply: dict[str, Any] = step.reply or {}
    if reply.get("refused"):
        yield say("refused")
    if "valid" in reply:
        yield say("valid: true") if reply["valid"] else say("valid: false")
    yield from (say("{message} to {addressee}", message=each.name, addressee=each.party) for each in received(step))


def transcript(steps: list[Step], *, with_xml: bool, language: str = "en") -> str:
    lines = []
    for number, step in enumerate(steps, start=1):
        lines.append(f"{number}. {title(step, language)}")
        messages = [each for each in (delivered(step), *received(step)) if each and with_xml]
        lines += ["     " + line for each in messages for line in printable(each.text).splitlines()]
    return "\n".join(lines)
