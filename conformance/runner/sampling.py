"""Evidence for a pass: the time that each rule's cases took, and one small exchange out of them."""

import base64
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from typing import Any

from conformance.adapters.clients.masking import Redact, masked_steps
from conformance.protocol.exchange import Step
from conformance.protocol.wire import write_xml
from conformance.referees.scorecard import Scorecard
from conformance.results.records import XML_START, Sample, Tally

MAX_STEPS = 6
MAX_MESSAGE_BYTES = 6000
# Of all the messages of one sample. The later steps get theirs first, and every message keeps its start.
MAX_BYTES = 12_000
_START_BYTES = 300
_MAX_ITEMS = 4
_MAX_KEYS = 20
_MAX_TEXT = 200
_MAX_VALUES = 150


class Sampler:
    """It gives a tally a sample only if that beats those it gave before, so that workers send few."""

    def __init__(self, wanted: Collection[str], redact: Redact) -> None:
        self._wanted, self._redact = wanted, redact
        self._best: dict[str, tuple[int, int]] = {}

    def note(self, tally: Tally, name: str, steps: list[Step], card: Scorecard, seconds: float) -> None:
        judged = (card.exercised | card.broken).union(finding.rule for finding in card.findings)
        size = sum(100 + step.size + len(step.request.get("xml", "")) + _reply_size(step) for step in steps)
        aimed_at = {step.focus for step in steps}
        sample = None
        for rule in filter(self._wanted.__contains__, judged):
            tally.seconds[rule] = tally.seconds.get(rule, 0.0) + seconds
            # Best is a case that was built for the rule, and in which a message broke it and was turned down.
            rank = (4 * (rule not in card.broken) + 2 * (rule not in aimed_at) + bool(card.findings), size)
            if rule not in self._best or rank < self._best[rule]:
                self._best[rule] = rank
                sample = sample or self._sample(name, steps)
                tally.samples[rule] = replace(sample, rank=rank)

    def _sample(self, name: str, steps: list[Step]) -> Sample:
        kept = steps[-MAX_STEPS:]
        # A secret is masked before it can be cut in two. The world that a reset loads is not evidence.
        bare = [
            replace(step, request={key: value for key, value in step.request.items() if key != "world"})
            for step in masked_steps(kept, self._redact)
        ]
        cutter = _Cutter()
        cut = [cutter.step(step) for step in reversed(bare)][::-1]
        return Sample(name, cut, len(steps), is_cut=cutter.has_cut or len(kept) < len(steps))


class _Cutter:
    """Whatever a target replies, a sample stays within a few times `MAX_BYTES`."""

    def __init__(self) -> None:
        self.has_cut = False
        self._bytes_left = MAX_BYTES
        self._values_left = 0

    def step(self, step: Step) -> Step:
        self._values_left = _MAX_VALUES
        return replace(step, request=self._value(step.request), reply=step.reply and self._value(step.reply))

    def _value(self, value: Any) -> Any:
        self._values_left -= 1
        if isinstance(value, dict):
            items = self._first(list(value.items()), _MAX_KEYS if self._values_left > 0 else 0)
            return dict(self._field(str(key), each) for key, each in items)
        if isinstance(value, list):
            return [self._value(each) for each in self._first(value, _MAX_ITEMS if self._values_left > 0 else 0)]
        return self._first(value, _MAX_TEXT) if isinstance(value, str) else value

    def _field(self, key: str, value: Any) -> tuple[str, Any]:
        if key == "xml":
            with suppress(ValueError, TypeError):
                xml = base64.b64decode(value)
                start = self._first(xml, max(min(self._bytes_left, MAX_MESSAGE_BYTES), _START_BYTES))
                self._bytes_left -= len(start)
                return key if len(start) == len(xml) else XML_START, write_xml(start)
        return self._first(key, _MAX_TEXT), self._value(value)

    def _first(self, items: Any, most: int) -> Any:
        self.has_cut |= len(items) > most
        return items[:most]


def _reply_size(step: Step) -> int:
    sent = (step.reply or {}).get("sent")
    return sum(len(str(row.get("xml"))) for row in sent if isinstance(row, dict)) if isinstance(sent, list) else 0
