"""What a message is and which references it holds, even if it is not well formed."""

import re
from dataclasses import dataclass

from conformance.payments.reading import payment_name
from conformance.spec.document import Document, MalformedError, marked_encoding, parse
from conformance.spec.messages import MESSAGES

# A camt.053 or camt.054 that answers a camt.060.
DUPLICATE = "duplicate"
_REFERENCES = ("Id", "MsgId", "OrgnlMsgId", "EndToEndId", "OrgnlEndToEndId", "UETR", "OrgnlUETR")
_TAGS = tuple(f"{{*}}{name}" for name in _REFERENCES)
_REFERENCE = re.compile(rf"<(?:\w+:)?(?:{'|'.join(_REFERENCES)})>([^<]+)")
_TEXT = re.compile(">([^<]+)")
_LONGEST = 140


@dataclass(frozen=True)
class Content:
    """`kind` is a message's name, or `DUPLICATE`. It is empty for a message that the suite does not know."""

    xml: bytes
    document: Document | None
    kind: str

    @property
    def text(self) -> str:
        return self.xml.decode(marked_encoding(self.xml) or "utf-8", "replace")

    def references(self) -> frozenset[str]:
        """The ids by which an answer may name this message."""
        if self.document is None:
            return frozenset(each.strip() for each in _REFERENCE.findall(self.text))
        return frozenset((each.text or "").strip() for each in self.document.root.iter(*_TAGS)) - {""}

    def texts(self) -> frozenset[str]:
        """The shape of an answer is a guess, so a reference may stand in any element."""
        found = _TEXT.findall(self.text) if self.document is None else self.document.root.itertext()
        return frozenset(text for each in found if 0 < len(text := str(each).strip()) <= _LONGEST)


def read_content(xml: bytes) -> Content:
    try:
        document = parse(xml)
    except MalformedError:
        names = (each.name for each in MESSAGES.values() if f"{each.root}>".encode() in xml[:2000])
        return Content(xml, None, next(names, ""))
    is_duplicate = document.name in ("camt.053", "camt.054") and document.has("GrpHdr/OrgnlBizQry")
    return Content(xml, document, DUPLICATE if is_duplicate else document.name or payment_name(document))
