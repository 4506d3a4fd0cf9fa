"""What both systems share: the line protocol, XML helpers, money, time and message ids."""

import argparse
import base64
import json
import sys
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from xml.sax.saxutils import escape, quoteattr
from zoneinfo import ZoneInfo

from lxml import etree

KYIV = ZoneInfo("Europe/Kyiv")
HUB = "000000"
VERSIONS = {
    "camt.025": "camt.025.001.05",
    "camt.029": "camt.029.001.10",
    "camt.053": "camt.053.001.08",
    "camt.060": "camt.060.001.05",
    "camt.087": "camt.087.001.07",
    "camt.092": "DRAFT1camt.092.001.01",
}
PARSER = etree.XMLParser(remove_comments=True, remove_pis=True, resolve_entities=False, no_network=True)


class MalformedError(Exception):
    """A message fails technological control."""


def namespace(message):
    return f"urn:iso:std:iso:20022:tech:xsd:{VERSIONS[message]}"


def parse(encoded, schema=None):
    """Return the element under Document of a base64 message, with namespaces taken off."""
    try:
        root = etree.fromstring(base64.b64decode(encoded), PARSER)
    except (etree.XMLSyntaxError, ValueError) as error:
        raise MalformedError(str(error)) from error
    if root.getroottree().docinfo.doctype or not len(root):
        raise MalformedError("not a SEP message")
    if schema is not None and not schema.validate(root):
        raise MalformedError(str(schema.error_log.last_error))
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root[0]


def tag(path, *children):
    """Wrap ready markup in the nested elements of a path."""
    markup = "".join(children)
    for name in reversed(path.split("/")):
        markup = f"<{name}>{markup}</{name}>"
    return markup


def leaf(path, value):
    return tag(path, escape(str(value), {"\r": "&#13;"}))


def copy(element):
    """Write a parsed element out again."""
    if element is None:
        return ""
    if len(element):
        return tag(element.tag, *map(copy, element))
    currency = f" Ccy={quoteattr(element.get('Ccy'))}" if "Ccy" in element.attrib else ""
    text = escape(element.text or "", {"\r": "&#13;"})
    return f"<{element.tag}{currency}>{text}</{element.tag}>"


def document(message, body):
    return f'<?xml version="1.0" encoding="UTF-8"?><Document xmlns="{namespace(message)}">{body}</Document>'


def outgoing(to, text):
    return {"to": to, "xml": base64.b64encode(text.encode()).decode()}


def agent(role, code):
    return tag(f"{role}/Agt/FinInstnId/ClrSysMmbId", leaf("ClrSysId/Prtry", "SEP"), leaf("MmbId", code))


def account(code, scheme, instant=False):
    return tag("Acct/Id/Othr", leaf("Id", f"{2 if instant else 1}UAH{code}"), leaf("SchmeNm/Prtry", scheme))


def kopecks(text):
    return int(Decimal(text.strip()) * 100)


def hryvnias(value):
    whole, part = divmod(abs(value), 100)
    return f"{'-' if value < 0 else ''}{whole}.{part:02}"


def money(name, value):
    return f'<{name} Ccy="UAH">{hryvnias(abs(value))}</{name}>'


def instant_of(text):
    """Read a time as UTC. One with no offset is Kyiv's."""
    moment = datetime.fromisoformat(text.strip().replace("T24:", "T00:"))
    moment += timedelta(days="T24:" in text)
    return (moment if moment.tzinfo else moment.replace(tzinfo=KYIV)).astimezone(UTC)


def message_id(kind, code, moment, serial):
    return f"{kind}{code}{moment.astimezone(KYIV):%Y%m%d}7{serial:016}"


def answer(system, request):
    """Run one request on a system whose operations are its `op_*` methods."""
    reply = {"id": request.get("id")}
    handler = getattr(system, f"op_{request.get('op')}", None)
    if handler is None:
        return reply | {"error": "unknown operation"}
    try:
        return reply | handler(request)
    except (MalformedError, LookupError, ValueError, TypeError, AttributeError, ArithmeticError) as error:
        return reply | {"error": f"{type(error).__name__}: {error}"}


def serve(factory, bugs):
    parser = argparse.ArgumentParser(description=factory.__doc__)
    parser.add_argument("--bug", choices=bugs, metavar="NAME")
    parser.add_argument("--list-bugs", action="store_true")
    options = parser.parse_args()
    if options.list_bugs:
        print("\n".join(bugs))
        return
    system = factory(options.bug)
    for line in sys.stdin.buffer:
        if not line.strip():
            continue
        try:
            request = json.loads(line)
        except ValueError:
            request = None
        reply = answer(system, request) if isinstance(request, dict) else {"id": None, "error": "not a JSON object"}
        print(json.dumps(reply), flush=True)
