"""Faults in what the hub sends about requests and deals."""

import copy
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from conformance.faults.fault import Fault
from conformance.faults.parts import Maker, with_edit, with_method, with_outputs, with_routing
from conformance.inspection import notification_audit as camt054
from conformance.model import camt087, camt091, camt092
from conformance.model.check import Arrival
from conformance.model.hub import ReferenceHub
from conformance.model.notification import Notification
from conformance.model.ruling import Ruling
from conformance.protocol.replies import Sent
from conformance.spec.document import Document, parse
from conformance.spec.messages import MESSAGES, prefix
from conformance.spec.payment import Payment
from conformance.spec.profile import Profile

_LONG_AGO = "2001-01-01T00:00:00"


def setting(message: str, path: str, text: str | Callable[[str], str]) -> Maker:
    def edit(document: Document) -> None:
        for part in document.parts(path):
            part.element.text = text if isinstance(text, str) else text(part.text(""))

    return with_edit(message, edit)


def dropping(message: str, path: str) -> Maker:
    def edit(document: Document) -> None:
        for part in document.parts(path):
            if (parent := part.element.getparent()) is not None:
                parent.remove(part.element)

    return with_edit(message, edit)


def output_faults() -> Iterator[Fault]:
    for message in MESSAGES:
        yield from _header_faults(message)
    for rule, text, make in _FOR_EACH_RULE:
        yield Fault(rule, rule, text, make)
    for rule, check in (("camt087.reject.code", "camt087.date"), ("camt060.reject.code", "camt060.number")):
        yield Fault(rule, rule, "the profile's code is not given", _without_reasons, needs=_with_reason(check))
    for name, rule, text, make in _SLIPS:
        yield Fault(name, rule, text, make)


def _header_faults(message: str) -> Iterator[Fault]:
    def elsewhere(hub: ReferenceHub, cause: str, sent: Sent) -> list[Sent]:
        namespace = parse(sent.xml).namespace.encode()
        return [Sent(sent.to, sent.xml.replace(namespace, namespace[:-2] + b"99"))]

    name, path = prefix(message), MESSAGES[message].id_path
    rows = [(f"{name}.id-layout", "the id has a participant's kind", setting(message, path, lambda old: "1" + old[1:]))]
    if message in ("camt.025", "camt.029", "camt.053", "camt.054"):
        rows += [
            (
                f"{name}.message-id",
                "every message has the same id",
                setting(message, path, lambda old: old[:-9] + "9" * 9),
            ),
            (f"{name}.namespace", "the message is of another ISO version", with_routing(message, elsewhere)),
        ]
    yield from (Fault(rule, rule, text, make) for rule, text, make in rows if message != "camt.060")


def _with_reason(check: str) -> Callable[[Profile], Profile]:
    """Any four characters will do: this stands for a user's own mapping."""
    return lambda profile: replace(profile, reasons={check: "TEST", **profile.reasons})


def _without_reasons(profile: Profile) -> ReferenceHub:
    return ReferenceHub(replace(profile, reasons={}))


def _copying(path: str) -> Maker:
    """A field of the forwarded camt.087 stays as it came."""

    def accept(hub: ReferenceHub, inner: Any, ruling: Ruling, arrival: Arrival) -> Any:
        sent = inner(ruling, arrival)
        if not ruling.document or ruling.document.name != "camt.087" or (old := ruling.document.find(path)) is None:
            return sent
        forwarded = parse(sent[0].xml)
        if forwarded.has(path):
            forwarded.put(path, old.text or "")
        elif (parent := forwarded.find(path.rpartition("/")[0])) is not None:
            parent.append(copy.deepcopy(old))
        return [Sent(sent[0].to, forwarded.to_bytes())]

    return with_method("accept", accept)


def _back_to_sender(hub: ReferenceHub, cause: str, sent: Sent) -> list[Sent]:
    return [Sent(cause, sent.xml)]


def _to_a_bank(hub: ReferenceHub, cause: str, sent: Sent) -> list[Sent]:
    return [Sent(hub.state.world.participants[-1].id, sent.xml)]


def _only_to_participants(hub: ReferenceHub, cause: str, sent: Sent) -> list[Sent]:
    return [] if hub.state.world.depository(sent.to) else [sent]


def _only_to_depositories(hub: ReferenceHub, cause: str, sent: Sent) -> list[Sent]:
    return [sent] if hub.state.world.depository(sent.to) else []


def _to_the_branch(hub: ReferenceHub, cause: str, sent: Sent) -> list[Sent]:
    return [Sent(parse(sent.xml).text(camt091.PAYER.agent), sent.xml)]


def _advice(change: Callable[[Document], object], *, is_answer: bool) -> Maker:
    """camt.092 is both the answer to a Depository and the forwarded refusal."""

    def route(hub: ReferenceHub, cause: str, sent: Sent) -> list[Sent]:
        document = parse(sent.xml)
        if (cause == sent.to) == is_answer:
            change(document)
        return [Sent(sent.to, document.to_bytes())]

    return with_routing("camt.092", route)


def _notifying(change: Callable[[ReferenceHub, Notification], Notification], *, duplicates: bool = False) -> Maker:
    def notify(hub: ReferenceHub, inner: Any, due: Notification, query: Any) -> Any:
        return inner(change(hub, due) if query or not duplicates else due, query)

    return with_method("notify", notify)


def _payment_of(hub: ReferenceHub, due: Notification) -> Payment:
    return next(each.payment for each in hub.state.payments.values() if each.forwarded_id == due.msg_id)


def _with_branch_account(hub: ReferenceHub, inner: Any, due: Notification, query: Any) -> Sent:
    payee = _payment_of(hub, due).receiver
    sent = inner(replace(due, bank=payee), query)
    return Sent(sent.to, sent.xml.replace(b">TKR<", b">TRF<") if payee != due.bank else sent.xml)


def _numbered_across(same: Callable[[Notification, Notification], bool]) -> Maker:
    def change(hub: ReferenceHub, due: Notification) -> Notification:
        return replace(
            due, number=[each for each in hub.state.notifications.values() if same(each, due)].index(due) + 1
        )

    return _notifying(change)


def _to_every_depository(hub: ReferenceHub, cause: str, sent: Sent) -> list[Sent]:
    return [Sent(each.id, sent.xml) for each in hub.state.world.depositories] if cause == "settle" else [sent]


def _to_the_first_depository(hub: ReferenceHub, cause: str, sent: Sent) -> list[Sent]:
    return [Sent(hub.state.world.depositories[0].id, sent.xml)]


def _wrong_iso_code(hub: ReferenceHub, cause: str, sent: list[Sent]) -> list[Sent]:
    return [Sent(each.to, each.xml.replace(b">BE16<", b">RR04<")) for each in sent]


_REASON = "ModDtls/ModStsRsnInf"


def without_a_reason(answer: Document) -> None:
    answer.remove(f"{_REASON}/Rsn")
    answer.remove("Sts/RjctdMod/Prtry")


_FOR_EACH_RULE: list[tuple[str, str, Maker]] = [
    ("camt087.forward.receiver", "the request goes back to its sender", with_routing("camt.087", _back_to_sender)),
    ("camt087.forward.id", "the forwarded request keeps its id", _copying("Assgnmt/Id")),
    ("camt087.forward.time", "the forwarded request keeps its time", _copying("Assgnmt/CreDtTm")),
    ("camt087.forward.original-id", "OrgnlMsgId is not substituted", _copying(camt087.ORIGINAL_ID)),
    ("camt087.forward.original-time", "OrgnlCreDtTm is forwarded", _copying(camt087.ORIGINAL_TIME)),
    ("camt087.forward.content", "block E is lost", dropping("camt.087", "InstrForAssgne")),
    ("camt087.reject.sender", "camt.029 goes to another bank", with_routing("camt.029", _to_a_bank)),
    ("camt087.reject.originator", "camt.029 has no originator", dropping("camt.029", f"{_REASON}/Orgtr")),
    ("camt087.reject.reason", "camt.029 has no reason", with_edit("camt.029", without_a_reason)),
    ("camt029.schema", "camt.029 has no status", dropping("camt.029", "Sts")),
    ("camt029.content", "camt.029 does not name the case", dropping("camt.029", "RslvdCase")),
    (
        "camt091.forward.receiver",
        "the request goes to a model 3 branch itself",
        with_routing("camt.091", _to_the_branch),
    ),
    (
        "camt091.forward.content",
        "the forwarded amount is another",
        setting("camt.091", "SttlmInstr/SttlmAmt/Amt", "1.00"),
    ),
    (
        "camt091.reject.sender",
        "a rejection is never sent",
        with_routing("camt.092", lambda hub, cause, sent: [sent] * (cause != sent.to)),
    ),
    (
        "camt091.reject.deal",
        "the rejection names no real deal",
        _advice(lambda each: each.put(camt092.END_TO_END, "NOTPROVIDED"), is_answer=True),
    ),
    (
        "camt091.reject.shape",
        "the rejection has no time",
        _advice(lambda each: each.remove(camt092.CREATED), is_answer=True),
    ),
    (
        "camt092.forward.receiver",
        "every refusal goes to the first Depository",
        with_routing(
            "camt.092",
            lambda hub, cause, sent: [sent] if cause == sent.to else _to_the_first_depository(hub, cause, sent),
        ),
    ),
    (
        "camt092.forward.content",
        "the refusal loses its reason",
        _advice(lambda each: each.remove("SplmtryData"), is_answer=False),
    ),
    (
        "camt092.reject.sender",
        "camt.025 is never sent to a participant",
        with_routing("camt.025", _only_to_depositories),
    ),
    (
        "camt060.reject.sender",
        "camt.025 is never sent to a Depository",
        with_routing("camt.025", _only_to_participants),
    ),
    ("camt025.original", "camt.025 names another message", setting("camt.025", "RctDtls/OrgnlMsgId/MsgId", "1" * 32)),
    ("camt025.schema", "camt.025 has no time", dropping("camt.025", "MsgHdr/CreDtTm")),
    ("camt054.sent", "every Depository gets the notification", with_routing("camt.054", _to_every_depository)),
    ("camt054.schema", "the entry has no status", dropping("camt.054", "Ntfctn/Ntry/Sts")),
    ("camt054.time", "the booking has a wrong time", setting("camt.054", camt054.BOOKED, _LONG_AGO)),
    (
        "camt054.number",
        "numbers do not restart in January",
        _numbered_across(lambda one, other: one.depository == other.depository),
    ),
    ("camt054.account", "a branch's TRF is given", with_method("notify", _with_branch_account)),
    ("camt054.totals", "the summary counts no entry", setting("camt.054", f"{camt054.CREDITS}/NbOfNtries", "0")),
    ("camt054.entry", "the entry is a debit", setting("camt.054", "Ntfctn/Ntry/CdtDbtInd", "DBIT")),
    (
        "camt054.batch",
        "Btch has the payer's id of the payment",
        _notifying(lambda hub, due: replace(due, msg_id=_payment_of(hub, due).msg_id)),
    ),
    (
        "camt054.batch.version",
        "PmtInfId has the real version",
        setting("camt.054", camt054.BATCH_NAME, lambda old: old[:-1] + "8"),
    ),
    (
        "camt054.references",
        "the end-to-end id is cut short",
        setting("camt.054", camt054.END_TO_END, lambda old: old[:16]),
    ),
    ("camt054.query", "a duplicate has no OrgnlBizQry", dropping("camt.054", "GrpHdr/OrgnlBizQry")),
    (
        "camt054.duplicate",
        "a duplicate gets the next number",
        _notifying(lambda hub, due: replace(due, number=due.number + 1), duplicates=True),
    ),
]

_SLIPS: list[tuple[str, str, str, Maker]] = [
    (
        "one-count-for-all",
        "camt054.number",
        "all Depositories share one run of numbers",
        _numbered_across(lambda one, other: one.at.year == other.at.year),
    ),
    ("wrong-iso-code", "camt091.T012", "BE16 is answered as RR04", with_outputs(_wrong_iso_code)),
    (
        "ascii-apostrophes",
        "camt087.forward.content",
        "’ is forwarded as '",
        setting("camt.087", "Case/Id", lambda old: old.replace("’", "'")),
    ),
]
