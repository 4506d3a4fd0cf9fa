"""Values as the protocol spells them in JSON."""

import base64
import json
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from conformance.protocol.replies import Sent
from conformance.spec.world import World, read_world
from conformance.tables import Table

Json = dict[str, Any]


def write_xml(xml: bytes) -> str:
    return base64.b64encode(xml).decode("ascii")


def read_xml(table: Table) -> bytes:
    """Line breaks are let through, because MIME encoders write them."""
    text = table.get("xml", str)
    try:
        return base64.b64decode(text.replace("\r", "").replace("\n", ""), validate=True)
    except ValueError:
        table.fail("xml", "must be the message's bytes in base64")


def write_sent(sent: Iterable[Sent]) -> list[Json]:
    return [{"to": message.to, "xml": write_xml(message.xml)} for message in sent]


def read_sent(reply: Table) -> list[Sent]:
    return [Sent(row.get("to", str), read_xml(row)) for row in reply.tables("sent")]


def with_nonces(request: Json, nonces: Mapping[str, str]) -> Json:
    """The request with each old nonce replaced by its new one, which makes all its ids fresh."""
    xml = base64.b64decode(request.get("xml", ""))
    rest = json.dumps({key: value for key, value in request.items() if key != "xml"})
    for old, new in nonces.items():
        xml, rest = xml.replace(old.encode(), new.encode()), rest.replace(old, new)
    return dict(json.loads(rest)) | ({"xml": write_xml(xml)} if "xml" in request else {})


def world_in(request: Table) -> World:
    """Cases that overlap each read the same world."""
    return _world(json.dumps(request.get("world", dict)), request.source)


@lru_cache(maxsize=4)
def _world(text: str, source: str) -> World:
    return read_world(Table(json.loads(text), source, strict=False, prefix="world."))
