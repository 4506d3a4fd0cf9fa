"""Trees as bytes: the plain way, the other ways that XML calls the same, and ways that are not XML."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from generators.tree import Node

_KYIV = ZoneInfo("Europe/Kyiv")
_XSI = "http://www.w3.org/2001/XMLSchema-instance"
_BOOLEANS = {"true": "1", "false": "0", "1": "true", "0": "false"}
_REFERENCES = {ord(each): f"&#{ord(each)};" for each in "&<>'\""}
_NUMBER = re.compile(r"[0-9]{1,12}(\.[0-9]+)?")


@dataclass(frozen=True)
class Spelling:
    prefix: bool = False
    indented: bool = False
    no_declaration: bool = False
    cdata: bool = False
    comments: bool = False
    character_references: bool = False
    other_booleans: bool = False
    more_zeros: bool = False
    fewer_zeros: bool = False
    local_times: bool = False
    utc_times: bool = False
    fractional_seconds: bool = False
    schema_location: bool = False
    byte_order_mark: bool = False
    hour_24: bool = False


PLAIN = Spelling()
FEATURES = tuple(each.name for each in fields(Spelling))
# Each feature alone and all together, by the name that a report gives the case.
SPELLINGS = {
    "a namespace prefix": Spelling(prefix=True),
    "indentation and CRLF": Spelling(indented=True),
    "no XML declaration": Spelling(no_declaration=True),
    "CDATA": Spelling(cdata=True),
    "comments, inside values too": Spelling(comments=True),
    "character references": Spelling(character_references=True),
    "booleans as 1 and 0": Spelling(other_booleans=True),
    "leading and trailing zeros in numbers": Spelling(more_zeros=True),
    "no trailing zeros in amounts": Spelling(fewer_zeros=True),
    "times with no offset": Spelling(local_times=True),
    "times in UTC": Spelling(utc_times=True),
    "fractional seconds": Spelling(fractional_seconds=True),
    "xsi:schemaLocation": Spelling(schema_location=True),
    "a byte-order mark": Spelling(byte_order_mark=True),
    "midnight as 24:00:00": Spelling(hour_24=True),
    "every respelling at once": Spelling(*[True] * len(FEATURES)),
}


def spell(tree: Node, namespace: str, spelling: Spelling = PLAIN) -> bytes:
    """The message inside its `Document`, in UTF-8."""
    prefix = "sep:" if spelling.prefix else ""
    head = "" if spelling.no_declaration else '<?xml version="1.0" encoding="UTF-8"?>\n'
    head += "<!-- <Document> -->" if spelling.comments else ""
    binding = f' xmlns{":sep" if prefix else ""}="{namespace}"' if namespace else ""
    if spelling.schema_location and namespace:
        binding += f' xmlns:xsi="{_XSI}" xsi:schemaLocation="{namespace} {namespace.rpartition(":")[2]}.xsd"'
    head = "\ufeff" * spelling.byte_order_mark + head
    body = _plain(tree) if spelling == PLAIN else _respelt(tree, spelling, prefix, 1)
    return f"{head}<{prefix}Document{binding}>{body}</{prefix}Document>".encode()


def _escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _plain(node: Node) -> str:
    attributes = "".join(f' {name}="{text}"' for name, text in node.attributes.items()) if node.attributes else ""
    inner = _escape(node.text) if node.text else ""
    for child in node.children:
        inner += _plain(child)
    return f"<{node.name}{attributes}>{inner}</{node.name}>"


def _respelt(node: Node, spelling: Spelling, prefix: str, depth: int) -> str:
    gap = "\r\n" + "\t" * depth if spelling.indented else ""
    remark = "<!-- примітка -->" if spelling.comments else ""
    attributes = "".join(f"  {name} = '{text}'" for name, text in node.attributes.items()) if node.attributes else ""
    inner = _text(_value(node, spelling), spelling) if node.text else ""
    if node.children:
        inner += remark + "".join([_respelt(child, spelling, prefix, depth + 1) for child in node.children]) + gap
    tag = prefix + node.name
    return f"{gap}<{tag}{attributes}>{inner}</{tag}>" if inner else f"{gap}<{tag}{attributes}/>"


def _text(text: str, spelling: Spelling) -> str:
    """Only the first character of an id is set apart, so that the nonce in it stays whole."""
    first, rest = _escape(text[0]), _escape(text[1:])
    if spelling.character_references:
        first = f"&#x{ord(text[0]):X};"
        rest = text[1:].translate(_REFERENCES).encode("ascii", "xmlcharrefreplace").decode()
    if spelling.cdata and "]]>" not in text:
        rest = f"<![CDATA[{text[1:]}]]>"
    return first + ("<!-- -->" if spelling.comments else "") + rest


def _value(node: Node, spelling: Spelling) -> str:
    text = node.text
    if node.kind == "boolean" and spelling.other_booleans:
        return _BOOLEANS.get(text, text)
    if node.kind == "decimal" and _NUMBER.fullmatch(text):
        if spelling.more_zeros:
            return f"00{text}{'' if '.' in text else '.'}00"
        if spelling.fewer_zeros and "." in text:
            return text.rstrip("0").rstrip(".")
    return _time(text, spelling) if node.kind == "dateTime" else text


def _time(text: str, spelling: Spelling) -> str:
    if not re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d([+-]\d\d:\d\d)", text):
        return text
    moment = datetime.fromisoformat(text)
    local = moment.astimezone(_KYIV)
    if spelling.utc_times:
        text = f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%S}Z"
    elif spelling.local_times and local.replace(fold=0).utcoffset() == local.replace(fold=1).utcoffset():
        text = f"{local:%Y-%m-%dT%H:%M:%S}"
    if spelling.hour_24 and text[11:19] == "00:00:00":
        text = f"{date.fromisoformat(text[:10]) - timedelta(days=1)}T24{text[13:]}"
    return f"{text[:19]}.000{text[19:]}" if spelling.fractional_seconds else text


BREAKAGES: Mapping[str, Callable[[bytes], bytes]] = {
    "no bytes": lambda xml: b"",
    "not XML": lambda xml: b'{"Document": null}',
    "cut in half": lambda xml: xml[: len(xml) // 2],
    "last byte lost": lambda xml: xml[:-1],
    "wrong end tag": lambda xml: xml.replace(b"</Document>", b"</document>"),
    "two documents": lambda xml: xml + xml.partition(b"\n")[2],
    "bare ampersand": lambda xml: xml.replace(b"</", b"&</", 1),
    "unknown entity": lambda xml: xml.replace(b"</", b"&nbsp;</", 1),
    "control character": lambda xml: xml.replace(b"</Document>", b"<!--\x01--></Document>"),
    "not UTF-8": lambda xml: xml.replace(b"</Document>", "<!-- їжак --></Document>".encode("cp1251")),
}
