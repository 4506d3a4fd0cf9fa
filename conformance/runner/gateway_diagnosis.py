"""`doctor` for a gateway: whether the system answers, how soon, and what the carrier does not show."""

import math
from collections.abc import Iterator

from conformance.adapters.clients.target import Target
from conformance.errors import TargetError
from conformance.gateways.gateway import Gateway
from conformance.language.phrases import Phrase, say, verbatim

_TRIES = 3
_LEAST_WAIT = 10.0


def examine_gateway(target: Target) -> Iterator[tuple[str, Phrase]]:
    """Lines with their marks: ok, warn or FAIL."""
    if not isinstance(gateway := target.connection, Gateway):
        return
    try:
        yield from _delay(gateway)
    except TargetError as error:
        yield "FAIL", verbatim(getattr(error, "reason", error))
    file = gateway.file
    if file.role != "depository" and not gateway.carrier.sees_refusals:
        yield (
            "warn",
            say(
                "refusals cannot be seen, so the rules of form will not be judged. Set {key}",
                key=f"{file.section}.refused",
            ),
        )
    if file.role == "hub" and not file.sees_addressees:
        yield "warn", file.why_no_addressees
    if count := len(gateway.traffic.counts.others):
        yield "ok", say("Messages that are not of this run, and were left alone: {count}", count=count)


def _delay(gateway: Gateway) -> Iterator[tuple[str, Phrase]]:
    limit, delays = gateway.file.reply_seconds, list[float]()
    wait = max(4 * limit, _LEAST_WAIT)
    while gateway.pings and len(delays) < _TRIES and max(delays, default=0) <= limit:
        if (seconds := gateway.time_an_answer(wait)) is None:
            others = len(gateway.traffic.counts.others)
            advice = gateway.carrier.advice()
            if others:
                advice = say("Messages came that name none of its ids: {count}. {advice}", count=others, advice=advice)
            yield (
                "FAIL",
                say("no answer in {seconds:g} s to a message that must get one. {advice}", seconds=wait, advice=advice),
            )
            return
        delays.append(seconds)
    if delays:
        slowest = max(delays)
        seen = say(
            "the system answers in {seconds:.2f} s, and reply_seconds is {limit:g}", seconds=slowest, limit=limit
        )
        mark = "FAIL" if slowest > limit else "warn" if slowest > 0.8 * limit else "ok"
        mend = say("{seen}. Set reply_seconds = {value}", seen=seen, value=math.ceil(2 * slowest))
        yield mark, seen if mark == "ok" else mend
