"""An adapter that gives up waiting too soon puts a message in the reply to a later step. Its content shows that."""

import base64
from collections import deque
from contextlib import suppress
from typing import Any
from weakref import WeakKeyDictionary

from conformance.adapters.clients.target import Target
from conformance.gateways.content import Content, read_content
from conformance.gateways.errors import LateError
from conformance.gateways.steps import ANSWERS, WRITTEN, references_in
from conformance.gateways.tickets import CaseTraffic, Ticket
from conformance.gateways.ties import Ties
from conformance.language.phrases import say
from conformance.protocol.exchange import Late, Origin, Step

_REMEMBERED_CASES = 50


class LateAnswers:
    """Keeps the latest cases that have a step with no answer. `count` is that of the late answers so far."""

    def __init__(self) -> None:
        self.count = 0
        self._cases: deque[tuple[Origin, list[Step]]] = deque(maxlen=_REMEMBERED_CASES)

    def sort_out(self, step: Step, origin: Origin, late: list[Late]) -> None:
        """Take the answers to earlier steps out of the reply. Raises `LateError` if one is of this same case."""
        reply, before = step.reply or {}, len(late)
        if self._cases and isinstance(rows := reply.get("sent"), list) and step.request["op"] != "advance":
            reply["sent"] = [row for row in rows if not self._is_late(row, step, origin, late)]
        if is_unanswered(step):
            if not self._cases or self._cases[-1][0] is not origin:
                self._cases.append((origin, []))
            self._cases[-1][1].append(step)
        if any(each.origin is origin for each in late[before:]):
            raise LateError(late[-1].reason)

    def _is_late(self, row: Any, step: Step, origin: Origin, late: list[Late]) -> bool:
        xml = b""
        with suppress(ValueError, TypeError, LookupError):
            xml = base64.b64decode(row["xml"])
        named = [each for each in self._cases if any(nonce.encode() in xml for nonce in each[0].nonces)]
        if not named:
            return False
        content, ties, current = read_content(xml), Ties(), _ticket(step, origin)
        for earlier, steps in named:
            # A long case has many, and an answer is never that late.
            for each in steps[-_REMEMBERED_CASES:]:
                ties.add(_ticket(each, earlier))
        ticket = ties.named_by(content)
        if ticket is None or content.kind not in ticket.answers or _is_as_likely(current, ticket, content):
            return False
        self.count += 1
        name = content.document.name if content.document else content.kind
        reason = say("{what} came late, in the reply to a later request. The adapter must wait longer", what=name)
        late.append(Late(ticket.case.origin, ticket.step, reason))
        return True


_OF_TARGETS: WeakKeyDictionary[Target, LateAnswers] = WeakKeyDictionary()


def late_answers_of(target: Target) -> LateAnswers:
    return _OF_TARGETS.setdefault(target, LateAnswers())


def is_unanswered(step: Step) -> bool:
    request, reply = step.request, step.reply or {}
    can_be_answered = request["op"] == "deliver" or request["op"] in WRITTEN or request.get("payment", {}).get("dvp")
    return bool(can_be_answered) and not (reply.get("sent") or reply.get("refused"))


def _ticket(step: Step, origin: Origin) -> Ticket:
    request = step.request
    content = read_content(base64.b64decode(request.get("xml", "")))
    answers = ANSWERS.get(content.kind, ()) if request["op"] == "deliver" else (WRITTEN.get(request["op"], "camt.054"),)
    return Ticket(CaseTraffic(origin), step, content.kind, content.references() | set(references_in(request)), answers)


def _is_as_likely(current: Ticket, earlier: Ticket, content: Content) -> bool:
    """A message that mixes this case's ids with an earlier one's is a wrong answer to this one."""
    texts = content.texts()
    if current.case.origin is not earlier.case.origin:
        return any(nonce in text for text in texts for nonce in current.case.origin.nonces)
    return content.kind in current.answers and len(current.keys & texts) >= len(earlier.keys & texts)
