"""Plain XML in, plain XML out: the HTTP server as a bank's developer meets it with curl."""

import codecs
import re
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import quote

from conformance.protocol.dispatch import dispatch
from conformance.protocol.replies import Sent
from conformance.protocol.wire import read_sent, write_xml
from conformance.tables import Table

HELP = """\
This is a SEP-4 target, served by sep-conformance.

Run the suite:    sep-conformance run --target URL
Use the protocol: POST one JSON request, such as {"id": 1, "op": "hello", "protocol": 1}
Send a message:   curl -i --data-binary @message.xml "URL?sender=300465"

The sender's code goes in ?sender= or in an X-Sender header. The answer to a message is
  200  the message that was sent, with its addressee in X-To; multipart/mixed if there are several
  204  accepted, and nothing was sent
  422  refused at technological control, with the reason
"""

_XML_START = re.compile(rb"(\xef\xbb\xbf)?\s*<")
_CODE = re.compile("[0-9]{6}")


@dataclass(frozen=True)
class Response:
    status: int
    body: bytes = b""
    content_type: str = "application/json"
    headers: tuple[tuple[str, str], ...] = ()


def plain(status: int, text: str, *headers: tuple[str, str]) -> Response:
    return Response(status, text.rstrip("\n").encode("utf-8", "replace") + b"\n", "text/plain; charset=utf-8", headers)


def is_xml(content_type: str, body: bytes) -> bool:
    media = content_type.partition(";")[0].strip().lower()
    if media.endswith(("/xml", "+xml")) or _XML_START.match(body):
        return True
    return body.startswith((codecs.BOM_UTF16_LE + b"<\0", codecs.BOM_UTF16_BE + b"\0<"))


def deliver_xml(adapter: object, sender: str, xml: bytes) -> Response:
    if not _CODE.fullmatch(sender):
        return plain(400, "Give the sender's code of six digits: add ?sender=300465, or an X-Sender header.")
    reply = dispatch(adapter, {"op": "deliver", "sender": sender, "xml": write_xml(xml)})
    if "error" in reply:
        return plain(500, reply["error"])
    if reply["refused"]:
        explain = getattr(adapter, "explain_refusal", None)
        return plain(422, str((callable(explain) and explain()) or "Refused at technological control."))
    return with_messages(read_sent(Table(reply, "the adapter's reply", strict=False)))


def with_messages(sent: Sequence[Sent], header: str = "X-To") -> Response:
    """`header` names each message's addressee."""
    if not sent:
        return Response(204)
    addressees = ((header, ", ".join(quote(message.to) for message in sent)),)
    if len(sent) == 1:
        return Response(200, sent[0].xml, "application/xml", addressees)
    boundary = secrets.token_hex(16)
    return Response(200, _multipart(sent, boundary, header), f"multipart/mixed; boundary={boundary}", addressees)


def _multipart(sent: Sequence[Sent], boundary: str, header: str) -> bytes:
    head = "--{}\r\nContent-Type: application/xml\r\n{}: {}\r\n\r\n"
    parts = [
        head.format(boundary, header, quote(message.to)).encode("ascii") + message.xml + b"\r\n" for message in sent
    ]
    return b"".join(parts) + f"--{boundary}--\r\n".encode("ascii")
