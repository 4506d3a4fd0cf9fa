"""Reference participants, Depositories and validators with one part replaced."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from conformance.protocol.replies import Sent
from conformance.spec.document import Document, parse
from conformance.spec.profile import Profile

Maker = Callable[[Profile], Any]


def with_part(base: Maker, name: str, wrap: Callable[..., Any]) -> Maker:
    """`wrap` is given the adapter, the method that it replaces, and that method's arguments."""

    def make(profile: Profile) -> Any:
        adapter = base(profile)
        inner = getattr(adapter, name)
        setattr(adapter, name, lambda *arguments: wrap(adapter, inner, *arguments))
        return adapter

    return make


def with_result(base: Maker, name: str, change: Callable[[Any], Any]) -> Maker:
    return with_part(base, name, lambda adapter, inner, *arguments: change(inner(*arguments)))


def with_message(base: Maker, name: str, edit: Callable[[Document], object]) -> Maker:
    """Whatever the method gives to send, one message or a list, is edited on its way."""

    def edited(sent: Sent) -> Sent:
        message = parse(sent.xml)
        edit(message)
        return replace(sent, xml=message.to_bytes())

    return with_result(base, name, lambda sent: edited(sent) if isinstance(sent, Sent) else list(map(edited, sent)))


def with_bytes(base: Maker, name: str, old: str, new: str) -> Maker:
    def edited(sent: Sent) -> Sent:
        return replace(sent, xml=sent.xml.replace(old.encode(), new.encode()))

    return with_result(base, name, lambda sent: edited(sent) if isinstance(sent, Sent) else list(map(edited, sent)))


def putting(path: str, text: str) -> Callable[[Document], None]:
    return lambda message: message.put(path, text)


def is_prefixed(xml: bytes) -> bool:
    """What a reader that searches the text for tags cannot cope with."""
    return b":Document" in xml
