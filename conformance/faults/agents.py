"""Faults and lawful variants of a participant that gets camt.087 and writes its own requests."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from conformance.faults.fault import Fault, Variant
from conformance.faults.members import Maker, is_prefixed, putting, with_bytes, with_message, with_part, with_result
from conformance.faults.outputs import without_a_reason
from conformance.language.phrases import verbatim
from conformance.model import camt060, camt087, camt092
from conformance.model.ruling import Ruling, Violation
from conformance.protocol.replies import Delivery, Sent
from conformance.roles.modification import agent_rule
from conformance.roles.participant import ReferenceParticipant as Reference
from conformance.spec import clock
from conformance.spec.document import Document, parse

_RULES = "camt087.participant"
_REASON = "ModDtls/ModStsRsnInf"
_OBJECTION = Violation("", (), verbatim(""), verbatim(""))


def _overlooking(name: str) -> Maker:
    def choose(adapter: object, inner: Callable[[Ruling], Violation | None], ruling: Ruling) -> Violation | None:
        kept = [each for each in ruling.violations if agent_rule(each.rule) != f"{_RULES}.{name}"]
        return inner(replace(ruling, violations=kept))

    return with_part(Reference, "choose", choose)


def _objecting(when: Callable[[Reference, Document], bool]) -> Maker:
    def choose(adapter: Reference, inner: Callable[[Ruling], Violation | None], ruling: Ruling) -> Violation | None:
        return inner(ruling) or (_OBJECTION if ruling.document and when(adapter, ruling.document) else None)

    return with_part(Reference, "choose", choose)


def _is_of_another_day(adapter: Reference, request: Document) -> bool:
    return request.text("Undrlyg/IntrBk/OrgnlIntrBkSttlmDt") != str(clock.kyiv_date(adapter.now))


def _keeping(path: str) -> Maker:
    """The request goes on with this part as it came."""

    def accept(adapter: object, inner: Callable[[Document], list[Sent]], request: Document) -> list[Sent]:
        onward = [(each.to, parse(each.xml)) for each in inner(request)]
        for _, message in onward:
            message.put(path, request.text(path))
        return [Sent(to, message.to_bytes()) for to, message in onward]

    return with_part(Reference, "accept", accept)


def _unprefixed(adapter: object, inner: Callable[[str, bytes], Delivery], sender: str, xml: bytes) -> Delivery:
    return Delivery(refused=True) if is_prefixed(xml) else inner(sender, xml)


def _with_arguments(name: str, change: Callable[..., tuple[Any, ...]]) -> Maker:
    return with_part(Reference, name, lambda adapter, inner, *arguments: inner(*change(*arguments)))


def _one_case(adapter: object, inner: Callable[..., list[Sent]], *arguments: Any) -> list[Sent]:
    [sent] = inner(*arguments)
    message = parse(sent.xml)
    if arguments[-1] is None:
        message.put("Case/Id", "1")
    return [Sent(sent.to, message.to_bytes())]


def _settled_today(adapter: Reference, inner: Callable[..., list[Sent]], *arguments: Any) -> list[Sent]:
    [sent] = inner(*arguments)
    message = parse(sent.xml)
    message.put(camt087.SETTLEMENT_DATE, str(clock.kyiv_date(adapter.now)))
    return [Sent(sent.to, message.to_bytes())]


def _by_a_stranger(message: Document) -> None:
    if message.text("Case/Id") == message.msg_id:
        message.put("Case/Cretr/Agt/FinInstnId/ClrSysMmbId/MmbId", "399999")


def _any_answer_rejects(adapter: Reference, inner: object, answer: Document) -> None:
    adapter.rejected.add(answer.text("ModDtls/OrgnlUETR"))


def _with_a_short_id(message: Document) -> None:
    message.put("Assgnmt/Id", "x" + message.msg_id[-9:])


def _without_its_time(message: Document) -> None:
    message.remove("Assgnmt/CreDtTm")


def _removing(path: str) -> Callable[[Document], None]:
    return lambda message: message.remove(path)


_CHECKS = ("form", "message", "sender", "receiver", "uetr", "end-to-end", "amount", "returned")
_LONG_TOWN = f"<Mod><UltmtDbtr><PstlAdr><TwnNm>{'К' * 36}</TwnNm></PstlAdr></UltmtDbtr>"
_OF_CAMT087: dict[str, tuple[str, Maker]] = {
    **{name: ("leaves the check out", _overlooking(name)) for name in _CHECKS},
    "accept": (
        "rejects every request about a pacs.009",
        _objecting(lambda _, got: "009" in got.text(camt087.ORIGINAL_NAME)),
    ),
    "spelling": ("cannot read a prefix", with_part(Reference, "deliver", _unprefixed)),
    "settlement-date": ("compares the settlement date", _objecting(_is_of_another_day)),
    "reject": ("answers twice", with_result(Reference, "reject", lambda sent: sent * 2)),
    "reject:refuses": (
        "refuses what it should answer",
        with_part(
            Reference, "choose", lambda _, inner, ruling: (one := inner(ruling)) and replace(one, structural=True)
        ),
    ),
    "reject.originator": (
        "rejects in ЦОСЕП's name",
        lambda profile: with_message(
            Reference, "reject", putting(f"{_REASON}/Orgtr/Id/OrgId/Othr/Id", profile.message_id.hub_code)
        )(profile),
    ),
    "reject.reason": ("gives no reason", with_message(Reference, "reject", without_a_reason)),
    "reject.structure": ("leaves the case out", with_message(Reference, "reject", _removing("RslvdCase"))),
    "forward": (
        "sends the request back to ЦОСЕП",
        with_part(Reference, "accept", lambda own, inner, request: [own.to_hub(each.xml) for each in inner(request)]),
    ),
    "forward.original-id": ("does not substitute the id", _keeping(camt087.ORIGINAL_ID)),
    "forward.header": ("keeps the request's id", _keeping("Assgnmt/Id")),
    "forward.header:assigner": ("keeps the assigner", _keeping(camt087.ASSIGNER)),
    "forward.content": ("drops the instruction", with_message(Reference, "accept", _removing("InstrForAssgne"))),
    "send": ("names every payment a pacs.008", with_bytes(Reference, "amend", ">pacs.009", ">pacs.008")),
    "send:old-date": (
        "dates it long ago",
        with_message(Reference, "amend", putting("Assgnmt/CreDtTm", "2020-01-01T00:00:00")),
    ),
    "send.structure": ("adds a town of 36 letters", with_bytes(Reference, "amend", "<Mod>", _LONG_TOWN)),
    "send.content": (
        "cuts the text to 70 characters",
        _with_arguments("amend", lambda uetr, text, *rest: (uetr, text[:70], *rest)),
    ),
    "case.copied": ("opens a case of its own", _with_arguments("amend", lambda *given: (*given[:3], None))),
    "case.copied:reopened": (
        "drops ReopCaseIndctn",
        with_message(Reference, "amend", _removing("Case/ReopCaseIndctn")),
    ),
    "send.dates": (
        "gives today as the settlement date",
        with_part(Reference, "amend", _settled_today),
    ),
    "case.creator": (
        "names a stranger as the creator",
        with_message(Reference, "amend", _by_a_stranger),
    ),
    "answer": ("takes any camt.029 for a rejection", with_part(Reference, "take_answer", _any_answer_rejects)),
    "forward.header:form": ("sends it on with a short id", with_message(Reference, "accept", _with_a_short_id)),
    "forward.header:no-time": ("sends it on with no time", with_message(Reference, "accept", _without_its_time)),
    "case.new": ("gives every case one id", with_part(Reference, "amend", _one_case)),
}
_FAULTS: dict[str, tuple[str, Maker]] = {f"{_RULES}.{name}": row for name, row in _OF_CAMT087.items()} | {
    "camt092.participant.send": (
        "gives NARR with no details",
        with_message(Reference, "refuse_deal", _removing(camt092.DETAILS)),
    ),
    "camt092.participant.send.structure": (
        "uses another namespace",
        with_bytes(Reference, "refuse_deal", 'xmlns="', 'xmlns="urn:example:'),
    ),
    "camt092.participant.send.content": (
        "always gives one reason",
        _with_arguments("refuse_deal", lambda xml, reason, details: (xml, "MS03", details)),
    ),
    "camt092.participant.answer": (
        "takes a camt.025 for the rejection of every refusal",
        with_part(Reference, "take_answer", lambda own, inner, answer: own.rejected.update(own.refusals.values())),
    ),
    "camt060.participant.send": (
        "names no owner",
        with_message(Reference, "ask_statement", _removing("RptgReq/AcctOwnr")),
    ),
    "camt060.participant.send.structure": (
        "uses another namespace",
        with_bytes(Reference, "ask_statement", 'xmlns="', 'xmlns="urn:example:'),
    ),
    "camt060.participant.send.content": (
        "asks for camt.054",
        with_bytes(Reference, "ask_statement", ">camt.053", ">camt.054"),
    ),
    "camt060.participant.send.statement": (
        "asks for the next number",
        _with_arguments("ask_statement", lambda number, start: (number + 1, start)),
    ),
}


def agent_faults() -> Iterator[Fault]:
    for name, (text, make) in _FAULTS.items():
        yield Fault(name, name.partition(":")[0], text, make, "participant")


def _confirming(adapter: Reference, inner: Callable[[Document], list[Sent]], request: Document) -> list[Sent]:
    [answer] = adapter.reject(request, _OBJECTION)
    start, end = answer.xml.index(b"<Sts>"), answer.xml.index(b"</RsltnOfInvstgtn>")
    return inner(request) or [
        replace(answer, xml=answer.xml[:start] + b"<Sts><Conf>MODI</Conf></Sts>" + answer.xml[end:])
    ]


def _to_the_assigner(
    adapter: object, inner: Callable[..., list[Sent]], request: Document, why: Violation
) -> list[Sent]:
    return [Sent(request.text(camt087.ASSIGNER), each.xml) for each in inner(request, why)]


def agent_variants() -> Iterator[Variant]:
    strict = with_part(Reference, "choose", lambda adapter, inner, ruling: next(reversed(ruling.violations), None))
    for name, text, make, rule in (
        (
            "confirms",
            "answers a good request with a positive camt.029",
            with_part(Reference, "accept", _confirming),
            _RULES,
        ),
        ("strict", "takes the strict reading of every open point", strict, _RULES),
        (
            "answers-the-assigner",
            "addresses camt.029 to the assigner",
            with_part(Reference, "reject", _to_the_assigner),
            _RULES,
        ),
        (
            "asks-by-period",
            "names a statement by its period alone",
            with_message(Reference, "ask_statement", _removing(camt060.NUMBER)),
            "camt060.participant",
        ),
    ):
        yield Variant(f"participant-{name}", text, make, (rule,), "participant")
