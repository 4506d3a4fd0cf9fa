"""Messages in the body of an HTTP request or response: one, or several as multipart/mixed."""

import re
from collections.abc import Mapping
from email import policy
from email.parser import BytesParser

from conformance.adapters.servers.sandbox import is_xml

_PAGE = re.compile(rb"\s*<(!doctype\s+)?html", re.IGNORECASE)


def messages_in(
    headers: Mapping[str, str], body: bytes, addressee_header: str | None
) -> list[tuple[bytes, str | None]]:
    """Each with its addressee, if a header names one. A body such as `OK` holds none, whatever its type."""
    lowered = {name.lower(): value for name, value in headers.items()}
    media, key = lowered.get("content-type", ""), (addressee_header or "").lower()
    if not media.lower().startswith("multipart/"):
        is_message = b"<" in body and is_xml(media, body) and not _PAGE.match(body)
        return [(body, lowered.get(key))] if is_message else []
    whole = BytesParser(policy=policy.compat32).parsebytes(f"Content-Type: {media}\r\n\r\n".encode() + body)
    parts = ((part.get_payload(decode=True), part.get(key)) for part in whole.walk() if not part.is_multipart())
    return [(xml, to and str(to).strip()) for xml, to in parts if isinstance(xml, bytes) and xml.strip()]
