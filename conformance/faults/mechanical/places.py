"""A relay that loses something of one value or list, on its way into any role's reference or out of it."""

import base64
import copy
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple

from conformance.faults.mechanical.losses import Kind, caps_of, losses_of
from conformance.protocol.dispatch import Relay, dispatch
from conformance.protocol.wire import Json, write_xml
from conformance.spec.document import Element, MalformedError, local_name, parse
from conformance.spec.fields import Field
from conformance.spec.profile import DEFAULT
from conformance.spec.schemas import schema_for

_OF_JSON = {
    "end_to_end_id": Kind("text", 35),
    "remittance": Kind("text", 140),
    "name": Kind("text", 140),
    "details": Kind("text", 105),
    "securities/code": Kind("text", 35),
    **dict.fromkeys(("payer/code", "payee/code"), Kind("code")),
    **dict.fromkeys(("uetr", "msg_id", "forwarded_msg_id"), Kind("id")),
    **dict.fromkeys(("amount", "opening", "closing", "balance"), Kind("money")),
    **dict.fromkeys(("to", "now", "deadline", "start"), Kind("time")),
    "number": Kind("count"),
    **dict.fromkeys(("transactions", "securities", "participants", "blocks", "bookings", "sent"), Kind("list")),
}
_COUNTS = ("PgNb", "LglSeqNb", "NbOfNtries", "Stmt/Id", "Ntfctn/Id", "RptgReq/Id")
_IDS = ("MsgId", "UETR", "Assgnmt/Id")
_CODES = ("OrgId/Othr/Id", "PrvtId/Othr/Id")


@dataclass(frozen=True, order=True)
class Place:
    """`way` is in or out. `message` is empty for a value of the protocol itself."""

    way: str
    operation: str
    message: str
    path: str
    kind: Kind

    def __str__(self) -> str:
        return f"{self.way}:{self.operation}:{self.message}/{self.path}".replace(":/", ":")


class _Found(NamedTuple):
    """A value with the means to replace it, or the length of a list with the means to cut it."""

    path: str
    kind: Kind
    value: Any
    put: Callable[[Any], object]


def _cut(items: list[Any], cap: int) -> None:
    del items[cap:]


def _remove(parent: Element, members: list[Element], cap: int) -> None:
    for member in members[cap:]:
        parent.remove(member)


def _put(data: Json, key: str, text: str) -> None:
    data[key] = type(data[key])(text)


def _in_json(data: Any, path: str = "") -> Iterator[_Found]:
    for key, value in list(data.items()) if isinstance(data, dict) else ():
        inner = f"{path}/{key}".lstrip("/")
        kind = _OF_JSON.get("/".join(inner.split("/")[-2:])) or _OF_JSON.get(key)
        if kind and kind.name == "list" and isinstance(value, list):
            yield _Found(inner, kind, len(value), partial(_cut, value))
        elif kind and isinstance(value, str | int) and inner != "sent/to":
            yield _Found(inner, kind, str(value), partial(_put, data, key))
        for item in value if isinstance(value, list) else [value]:
            yield from _in_json(item, inner)


@cache
def _kinds(message: str) -> dict[str, Kind]:
    """A path that ends in * stands for the repeats of its element. camt.026 has the case of camt.087."""
    fields = list(schema_for(DEFAULT, "camt.087" if message == "camt.026" else message).fields.walk())
    kinds = {field.path: kind for field in fields if (kind := _kind_of(field))}
    return kinds | {
        f"{each.path}*": Kind("list", each.most) for each in fields if each.most != 1 and each.name != "Bal"
    }


def _kind_of(field: Field) -> Kind | None:
    value = field.value
    for name, endings in (("count", _COUNTS), ("id", _IDS), ("code", _CODES)):
        if field.path.endswith(endings):
            return Kind(name)
    if value is None or value.codes or value.patterns or (value.shortest or 1) > 1:
        return None
    name = {"string": "text", "decimal": "money", "dateTime": "time"}.get(value.base, "")
    return Kind(name, value.longest) if name else None


def _in_xml(element: Element, kinds: dict[str, Kind], path: str = "") -> Iterator[_Found]:
    groups: defaultdict[str, list[Element]] = defaultdict(list)
    for child in element:
        groups[f"{path}/{local_name(child)}".lstrip("/")].append(child)
    for inner, members in groups.items():
        if kind := kinds.get(f"{inner}*"):
            yield _Found(f"{inner}*", kind, len(members), partial(_remove, element, members))
        for child in members:
            if len(child):
                yield from _in_xml(child, kinds, inner)
            elif (kind := kinds.get(inner)) and child.text:
                yield _Found(inner, kind, child.text, partial(setattr, child, "text"))


def _changed(found: _Found, loss: str) -> Any:
    """What the loss makes of the value, or None if it leaves it as it is."""
    if found.kind.name == "list":
        cap = caps_of(found.kind)[loss]
        return cap if found.value > cap else None
    new = losses_of(found.kind)[loss](found.value)
    return new if new != found.value else None


class _Walker(Relay):
    """Shows every value of a request and of its reply to `visit`, which says whether it changed one."""

    def relay(self, request: Json) -> Json:
        operation = request["op"]
        return self._walk("out", operation, dispatch(self.inner, self._walk("in", operation, request)))

    def wants(self, way: str, operation: str) -> bool:
        return operation != "hello"

    @abstractmethod
    def visit(self, place: Place, found: _Found) -> bool: ...

    def _walk(self, way: str, operation: str, data: Json) -> Json:
        if not self.wants(way, operation):
            return data
        data = copy.deepcopy(data)
        for found in _in_json(data):
            self.visit(Place(way, operation, "", found.path, found.kind), found)
        for holder in (each for each in (data, *data.get("sent", ())) if "xml" in each):
            try:
                document = parse(base64.b64decode(holder["xml"]))
            except MalformedError:
                continue
            message = document.name or ("camt.026" if operation == "amend" else "")
            every = list(_in_xml(document.element, _kinds(message))) if message else []
            changes = [self.visit(Place(way, operation, message, each.path, each.kind), each) for each in every]
            if any(changes):
                holder["xml"] = write_xml(document.to_bytes())
        return data


class Loser(_Walker):
    def __init__(self, inner: object, place: Place, loss: str) -> None:
        super().__init__(inner)
        self._place, self._loss = place, loss

    def wants(self, way: str, operation: str) -> bool:
        return (way, operation) == (self._place.way, self._place.operation)

    def visit(self, place: Place, found: _Found) -> bool:
        new = _changed(found, self._loss) if place == self._place else None
        if new is not None:
            found.put(new)
        return new is not None


class Surveyor(_Walker):
    """Notes each place that passes, with the losses that would have changed something there."""

    def __init__(self, inner: object) -> None:
        super().__init__(inner)
        self.seen: defaultdict[Place, set[str]] = defaultdict(set)

    def visit(self, place: Place, found: _Found) -> bool:
        self.seen[place] |= _telling(found.kind, found.value) if found.kind.name != "id" else _OF_AN_ID
        return False


_OF_AN_ID = frozenset(losses_of(Kind("id")))


@lru_cache(maxsize=4096)
def _telling(kind: Kind, value: Any) -> frozenset[str]:
    found = _Found("", kind, value, print)
    return frozenset(loss for loss in names_of(kind) if _changed(found, loss) is not None)


def names_of(kind: Kind) -> list[str]:
    return [*losses_of(kind), *caps_of(kind)]
