"""The layout of message ids, from ids whose sender and date the messages show in another way."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.direction import ASKER
from conformance.audit.archive.messages import Letter, Message, PaymentFile
from conformance.audit.suggestion.evidence import Setting, prevailing
from conformance.model import camt060, camt087
from conformance.spec import clock
from conformance.spec.layout import LENGTH, MIN_SERIAL, IdLayout

_ID = re.compile("[1-9][0-9]{31}")
_MOST = 2000
_TABLE = "message_id"


class Sample(NamedTuple):
    """`code` is that of its likely sender, and `days` are the dates that it may hold."""

    msg_id: str
    code: str
    days: tuple[str, ...]


def layout_settings(archive: Archive) -> list[Setting]:
    messages = [each for each in archive.traffic.messages() if _ID.fullmatch(each.msg_id)]
    own = _spread([_sample(each, "") for each in messages if _is_surely_the_hubs(each, archive)])
    named = _spread([_sample(each, code) for each in messages if (code := _named_sender(each, archive))])
    if not own:
        return []
    found = [each for place in _code_places(own, named) if (each := _settings(archive, messages, own, named, place))]
    if not found and all(archive.profile.message_id.from_hub(each.msg_id) for each in own):
        # With no member's id to compare, the archive can only bear out the layout that is in force.
        layout = archive.profile.message_id
        return [Setting(_TABLE, key, getattr(layout, key), len(own)) for key in ("layout", "hub", "hub_code")]
    return found[0] if len(found) == 1 else [Setting(_TABLE, "layout", None, len(own))]


def _spread(samples: list[Sample]) -> list[Sample]:
    return samples[:: len(samples) // _MOST + 1]


def _sample(message: Message, code: str) -> Sample:
    day = message.created and clock.kyiv_date(message.created.earliest)
    return Sample(message.msg_id, code, tuple(f"{day + clock.DAY * shift:%Y%m%d}" for shift in (0, -1)) if day else ())


def _is_surely_the_hubs(message: Message, archive: Archive) -> bool:
    if isinstance(message, PaymentFile):
        return archive.role != "hub" and message.instructed == archive.party != message.instructing
    return message.name in ("camt.053", "camt.054", "camt.025", "pacs.002") and message.row.to != archive.hub


def _named_sender(message: Message, archive: Archive) -> str:
    """A forward names its first sender too, so only some of these ids hold the code."""
    if isinstance(message, PaymentFile):
        return message.instructing
    if not isinstance(message, Letter):
        return ""
    if message.name == "camt.060" and message.document.text(camt060.WANTED).startswith("camt.053"):
        return message.document.text(ASKER)
    if message.name == "camt.087":
        return message.document.text(camt087.ASSIGNER)
    return archive.party if archive.role != "hub" and archive.party in message.msg_id else ""


def _code_places(own: Sequence[Sample], named: Sequence[Sample]) -> Iterator[int]:
    """Where all of ЦОСЕП's ids agree, and those of members hold their codes."""
    for place in range(LENGTH - 5):
        hub_code = prevailing((each.msg_id[place : place + 6] for each in own), len(own))
        others = [each for each in named if each.msg_id[place : place + 6] != hub_code]
        if (
            hub_code
            and others
            and prevailing((each.msg_id[place : place + 6] == each.code for each in others), len(others))
        ):
            yield place


def _settings(
    archive: Archive, messages: Sequence[Message], own: list[Sample], named: list[Sample], place: int
) -> list[Setting] | None:
    code = slice(place, place + 6)
    hub_code = prevailing((each.msg_id[code] for each in own), len(own)) or ""
    own = [each for each in own if each.msg_id[code] == hub_code]
    depositories = [each.msg_id for each in messages if each.name == "camt.091" and each.msg_id[code] != hub_code]
    is_depository = {each[code] for each in depositories} - {each.code for each in named if each.code != archive.party}
    makers = {
        "hub": [each.msg_id for each in own],
        "participant": [
            each.msg_id for each in named if each.msg_id[code] == each.code and each.code not in is_depository
        ],
        "depository": [each for each in depositories if each[code] in is_depository],
    }
    makers = {kind: ids for kind, ids in makers.items() if ids}
    tokens = _tokens(own, makers, place)
    if tokens is None:
        return None
    layout = IdLayout("".join(tokens[at] for at in sorted(tokens)), hub_code=hub_code)
    at = next((at for at, token in tokens.items() if token == "{kind}"), None)
    kinds = {kind: digit for kind, ids in makers.items() if at is not None and (digit := _digit(ids, at))}
    if replace(layout, **kinds).problem():
        return None
    return [
        Setting(_TABLE, "layout", layout.layout, sum(map(len, makers.values()))),
        Setting(_TABLE, "hub_code", hub_code, len(own)),
        *(Setting(_TABLE, kind, digit, len(makers[kind])) for kind, digit in kinds.items()),
    ]


def _digit(ids: Sequence[str], at: int) -> str | None:
    return prevailing((each[at] for each in ids), len(ids))


def _tokens(own: Sequence[Sample], makers: dict[str, list[str]], place: int) -> dict[int, str] | None:
    """By the place at which each begins. The serial is the longest stretch that is left."""
    tokens, free = {place: "{code}"}, ["."] * LENGTH
    free[place : place + 6] = " " * 6
    dated = [each for each in own if each.days]
    for at in range(LENGTH - 7):
        if (
            dated
            and " " not in free[at : at + 8]
            and prevailing((each.msg_id[at : at + 8] in each.days for each in dated), len(dated))
        ):
            tokens[at], free[at : at + 8] = "{date}", " " * 8
            break
    start, end = max((each.span() for each in re.finditer(r"\.+", "".join(free))), key=lambda span: span[1] - span[0])

    def digits(at: int) -> set[str | None]:
        return {_digit(ids, at) for ids in makers.values()}

    def is_a_kind(at: int) -> bool:
        return "{kind}" not in tokens.values() and None not in digits(at) and len(digits(at)) > 1

    for at in (at for at in range(LENGTH) if free[at] == "." and not start <= at < end):
        if not is_a_kind(at) and (len(digits(at)) > 1 or None in digits(at)):
            return None
        tokens[at] = "{kind}" if is_a_kind(at) else str(digits(at).pop())
    # Serials begin with zeros, so a digit beside one counts only if ЦОСЕП's is no zero.
    while end - start > MIN_SERIAL and _digit(makers["hub"], start) not in ("0", None):
        if not is_a_kind(start) and (start or len(digits(start)) > 1):
            break
        tokens[start] = "{kind}" if is_a_kind(start) else str(digits(start).pop())
        start += 1
    if end - start > MIN_SERIAL and is_a_kind(end - 1) and len(set(makers["hub"])) >= 10:
        tokens[end - 1] = "{kind}"
    return tokens | {start: "{serial}"}
