"""Tying a message to the step that it answers, by its content."""

import re
from collections import defaultdict
from collections.abc import Iterable

from conformance.gateways.content import Content
from conformance.gateways.tickets import CaseTraffic, Ticket

_AN_ID = re.compile("[0-9]{32}|[0-9a-f-]{36}")


class Ties:
    """Only an id that holds a nonce is one case's alone. The other references decide between that case's steps."""

    def __init__(self) -> None:
        self._by_key: defaultdict[str, list[Ticket]] = defaultdict(list)

    def add(self, ticket: Ticket) -> None:
        for key in _own_keys(ticket):
            self._by_key[key].append(ticket)

    def forget(self, case: CaseTraffic) -> None:
        for ticket in case.tickets:
            for key in _own_keys(ticket):
                self._by_key.pop(key, None)

    def named_by(self, content: Content) -> Ticket | None:
        texts = content.texts()
        named = {ticket for text in texts if text in self._by_key for ticket in self._by_key[text]}

        def likelihood(ticket: Ticket) -> tuple[int, ...]:
            is_its_kind = content.kind in ticket.answers
            return is_its_kind, len(ticket.keys & texts), ticket.is_waiting, not ticket.answered, ticket.number

        return max(named, key=likelihood, default=None)


def hinted_at(content: Content, tickets: Iterable[Ticket]) -> Ticket | None:
    """For a message that names no id exactly: one with a nonce inside a text, or the answer to a mutilated request."""
    waiting = [each for each in tickets if each.is_waiting and not each.case.is_ping]
    text, cases = content.text, {each.case for each in waiting}
    named = {case for case in cases if any(nonce in text for nonce in case.origin.nonces)}
    if hinted := [each for each in waiting if each.case in named]:
        return max(hinted, key=lambda each: content.kind in each.answers)
    weak = [each for each in waiting if each.weak_key is not None and content.kind in each.answers]
    texts = content.texts() if weak else frozenset()
    own_id = content.document.msg_id if content.document else ""
    names_nothing = not any(_AN_ID.fullmatch(each) for each in texts - {own_id})
    exact = (each for each in weak if each.weak_key in texts)
    return next(exact, None) or next((each for each in weak if names_nothing and not each.weak_key), None)


def _own_keys(ticket: Ticket) -> list[str]:
    nonces = ticket.case.origin.nonces
    return [key for key in ticket.keys if any(nonce in key for nonce in nonces)]
