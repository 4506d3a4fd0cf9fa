"""Faults of what a reference remembers: keys that lack a part, capped stores, narrow counters, and lost memory."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from operator import attrgetter
from typing import Any

from conformance.faults.mechanical.losses import CAP, OF_MONEY, Loss, of_text
from conformance.faults.members import Maker, with_part
from conformance.model import camt087
from conformance.model.check import Arrival, Checklist
from conformance.model.hub import ReferenceHub
from conformance.model.ruling import Rulebook
from conformance.roles.depository import ReferenceDepository
from conformance.roles.participant import ReferenceParticipant
from conformance.roles.statements import Inbox
from conformance.spec import clock
from conformance.spec.profile import Profile

Key = Callable[[Any], object]
_BASES: dict[str, Maker] = {"hub": ReferenceHub, "participant": ReferenceParticipant, "depository": ReferenceDepository}


@dataclass(frozen=True)
class StoreFault:
    """`rules` are globs of the rules whose cases can see it."""

    role: str
    name: str
    make: Maker
    rules: tuple[str, ...]


class _Keyed(dict[Any, Any]):
    """A store that files under `key`. Past `cap` items it drops the oldest."""

    def __init__(self, old: Any, key: Key, cap: int | None) -> None:
        self._key, self._cap = key, cap
        self._default = getattr(old, "default_factory", int if hasattr(old, "most_common") else None)

    def __getitem__(self, key: Any) -> Any:
        return self.setdefault(key, self._default()) if self._default else super().__getitem__(self._key(key))

    def __setitem__(self, key: Any, value: Any) -> None:
        super().__setitem__(self._key(key), value)
        if self._cap and len(self) > self._cap:
            del self[next(iter(self))]

    def __contains__(self, key: object) -> bool:
        return super().__contains__(self._key(key))

    def get(self, key: Any, default: Any = None) -> Any:
        return super().get(self._key(key), default)

    def setdefault(self, key: Any, default: Any = None) -> Any:
        if key not in self:
            self[key] = default
        return self.get(key)

    def update(self, keys: Any) -> None:  # type: ignore[override]
        """As a set's."""
        for key in keys:
            self[key] = True


def _replace(adapter: object, path: str, new: Callable[[Any], object]) -> None:
    owner, _, name = path.rpartition(".")
    holder = attrgetter(owner)(adapter) if owner else adapter
    setattr(holder, name, new(getattr(holder, name)))


def _keyed(role: str, path: str, key: Key = lambda key: key, cap: int | None = None) -> Maker:
    def reset(adapter: object, inner: Callable[..., None], *arguments: Any) -> None:
        inner(*arguments)
        _replace(adapter, path, lambda old: _Keyed(old, key, cap))

    return with_part(_BASES[role], "reset", reset)


def _forgetting(role: str, path: str, when: str) -> Maker:
    def restart(adapter: object, inner: object) -> None:
        attrgetter(path)(adapter).clear()

    def advance(adapter: Any, inner: Callable[[datetime], Any], to: datetime) -> Any:
        before = clock.kyiv_date(adapter.state.now if role == "hub" else adapter.now)
        sent = inner(to)
        if getattr(before, when) != getattr(clock.kyiv_date(to), when):
            restart(adapter, inner)
        return sent

    return (
        with_part(_BASES[role], "restart", restart)
        if when == "restart"
        else with_part(_BASES[role], "advance", advance)
    )


def _without_part(place: int) -> Key:
    return lambda key: key[:place] + key[place + 1 :]


_OF_A_MESSAGE_ID: dict[str, Key] = {
    "last-digit-lost": lambda key: key[:-1],
    "read-as-a-float": lambda key: float(key) if key.isdigit() else key,
    "serial-alone": lambda key: key[15:],
}
_OF_A_DEAL_ID: dict[str, Key] = {"last-character-lost": lambda key: key[:34], "case-folded": str.upper}
_OF_A_UETR: dict[str, Key] = {"first-group-lost": lambda key: key[8:]}
_ALWAYS = ("restart", "day", "month", "year")
# Each store: the losses of its keys, when it must not be lost, whether it grows, and the rules that show it.
_STORES: list[tuple[str, str, dict[str, Key], tuple[str, ...], bool, str]] = [
    ("hub", "state.ids", _OF_A_MESSAGE_ID, _ALWAYS, True, "camt087.* camt09?.DU01"),
    ("hub", "state.payments", _OF_A_MESSAGE_ID, _ALWAYS, True, "camt087.*"),
    ("hub", "state.returned", _OF_A_UETR, _ALWAYS, True, "camt087.*"),
    ("hub", "state.deals", _OF_A_DEAL_ID, _ALWAYS, True, "camt092.* camt054.* camt091.DU01"),
    ("hub", "state.last_numbers", {f"no-part-{n}": _without_part(n) for n in (0, 1)}, _ALWAYS[:3], False, "camt054.*"),
    (
        "hub",
        "state.notifications",
        {f"no-part-{n}": _without_part(n) for n in (0, 1, 2)},
        _ALWAYS[:3],
        True,
        "camt054.* camt060.* camt091.DU01",
    ),
    ("hub", "state.statements", {"code-cut": lambda key: key[:3]}, _ALWAYS[:3], False, "camt053.*"),
    ("participant", "state.payments", _OF_A_MESSAGE_ID, _ALWAYS, True, "camt087.*"),
    ("participant", "state.returned", _OF_A_UETR, _ALWAYS, True, "camt087.*"),
    ("participant", "next_agents", {}, _ALWAYS, True, "camt087.*"),
    ("participant", "inboxes", {}, ("restart",), False, "camt053.*"),
    ("depository", "deals", _OF_A_DEAL_ID, _ALWAYS, True, "*"),
    ("depository", "payments", _OF_A_DEAL_ID, _ALWAYS[:3], True, "*"),
    ("depository", "numbers", {"no-year": lambda key: 0}, _ALWAYS[:3], False, "*"),
]


def store_faults() -> Iterator[StoreFault]:
    for role, path, keys, moments, grows, rules in _STORES:
        makers = {name: _keyed(role, path, key) for name, key in keys.items()}
        makers |= {f"lost-at-each-{when}": _forgetting(role, path, when) for when in moments}
        makers |= {"capped": _keyed(role, path, cap=CAP)} if grows else {}
        yield from (StoreFault(role, f"{path}:{name}", make, tuple(rules.split())) for name, make in makers.items())
    for role in _BASES:
        yield from _of_the_counter(role)
    for place in range(3):
        yield StoreFault("participant", f"pages:no-part-{place}", _paging_without(place), ("camt053.*",))
    for role in ("hub", "participant"):
        yield from _of_comparisons(role)


def _of_the_counter(role: str) -> Iterator[StoreFault]:
    def narrow(profile: Profile) -> Any:
        adapter = _BASES[role](profile)
        adapter.serials = itertools.cycle(range(1, CAP + 2))
        return adapter

    def from_one(adapter: Any, inner: Callable[..., None], *arguments: Any) -> None:
        inner(*arguments)
        adapter.serials = itertools.count(1)

    yield StoreFault(role, "serials:three-digits", narrow, ("camt087.*", "*.depository.*"))
    again = with_part(with_part(_BASES[role], "reset", from_one), "restart", from_one)
    yield StoreFault(role, "serials:lost-at-each-restart", again, ("camt087.*", "*.depository.*"))


def _paging_without(place: int) -> Maker:
    def make(profile: Profile) -> ReferenceParticipant:
        participant = ReferenceParticipant(profile)
        key = with_part(lambda _: Inbox(), "key", lambda inbox, inner, page: _without_part(place)(inner(page)))
        once = with_part(key, "add", _reporting_once)
        participant.new_inbox = lambda: once(profile)
        return participant

    return make


def _reporting_once(inbox: Inbox, add: Callable[[Any], list[Any]], page: Any) -> list[Any]:
    return [] if inbox.whole(inbox.copies[inbox.key(page)]) else add(page)


def _of_comparisons(role: str) -> Iterator[StoreFault]:
    """The value is kept and sent on as it came, and loses something only where two are compared."""
    for rule, field, losses in (("end-to-end", "end_to_end_id", of_text(35)), ("amount", "amount", OF_MONEY)):
        for name, loss in losses.items():
            make = _comparing(role, f"camt087.original.{rule}", field, loss)
            yield StoreFault(role, f"compared:{field}:{name}", make, (f"camt087.*.{rule}",))


def _comparing(role: str, rule: str, field: str, loss: Loss) -> Maker:
    def holds(request: camt087.ModificationRequest, hub: Arrival) -> bool:
        settled = camt087.original(request, hub)
        own = (each for each in (settled.payment.transactions if settled else ()) if each.uetr == request.uetr)
        spelt = "{:.2f}" if field == "amount" else "{}"
        return all(len({loss(spelt.format(getattr(one, field))) for one in (each, request)}) == 1 for each in own)

    def make(profile: Profile) -> Any:
        adapter = _BASES[role](profile)
        checks = adapter.rulebook.checklists["camt.087"].checks
        changed = Checklist(
            camt087.read, [replace(each, holds=holds) if each.rule == rule else each for each in checks]
        )
        adapter.rulebook = Rulebook(profile, {**adapter.rulebook.checklists, "camt.087": changed})
        return adapter

    return make
