"""Faults in what the hub checks: a check left out, a check made wrong, a check that the texts do not ask for."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from conformance.faults.fault import Fault
from conformance.faults.parts import Maker, Test, with_extra_check, with_method, with_other_check, without_check
from conformance.model import camt087, camt091, camt092
from conformance.model.check import Arrival
from conformance.model.hub import ReferenceHub
from conformance.model.identifiers import fits_scheme
from conformance.model.ruling import CHECKLISTS, Ruling, Violation
from conformance.protocol.replies import Delivery, Sent
from conformance.spec import clock
from conformance.spec.document import MalformedError, namespace_of, parse
from conformance.spec.messages import INBOUND, prefix
from conformance.spec.rules import written
from conformance.spec.schemas import schema_for


def check_faults() -> Iterator[Fault]:
    checks = dict.fromkeys(check.rule for checklist in CHECKLISTS.values() for check in checklist.checks)
    for rule in checks:
        if written()[rule].basis != "open":
            yield Fault(rule, rule, "the check is left out", without_check(rule))
    for message in INBOUND:
        yield from _xml_faults(message)
    for rule, text, make in _FOR_THE_OTHER_RULES:
        yield Fault(rule, rule, text, make)
    for name, rule, text, make in _SLIPS:
        yield Fault(name, rule, text, make)


def _xml_faults(message: str) -> Iterator[Fault]:
    def mended(hub: ReferenceHub, deliver: Any, sender: str, xml: bytes) -> Any:
        root = f"<{schema_for(hub.profile, message).fields.name}>".encode()
        return deliver(sender, xml.replace(b"</document>", b"</Document>") if root in xml else xml)

    def in_own_namespace(hub: ReferenceHub, deliver: Any, sender: str, xml: bytes) -> Any:
        if (found := _namespace(xml, message)) and found != (own := schema_for(hub.profile, message).namespace):
            xml = xml.replace(found.encode(), own.encode())
        return deliver(sender, xml)

    def no_prefixes(hub: ReferenceHub, deliver: Any, sender: str, xml: bytes) -> Any:
        return Delivery(refused=True) if _namespace(xml, message) and b":Document" in xml else deliver(sender, xml)

    def any_element(hub: ReferenceHub, deliver: Any, sender: str, xml: bytes) -> Any:
        if message == "camt.087":
            return deliver(sender, re.sub(rb"<OrgId><LEI>\w+</LEI>", b"<OrgId>", xml))
        return deliver(sender, xml.replace(b"<Xyz>1</Xyz>", b"") if _namespace(xml, message) else xml)

    for name, text, wrap in (
        ("xml.well-formed", "a wrong end tag is forgiven", mended),
        ("xml.namespace", "the namespace is not looked at", in_own_namespace),
        ("xml.spelling", "a message with a namespace prefix is refused", no_prefixes),
        ("extra-element", "an unknown element is skipped", any_element),
    ):
        if (rule := f"{prefix(message)}.{name}") in written():
            yield Fault(rule, rule, text, with_method("deliver", wrap))


def _namespace(xml: bytes, message: str) -> str | None:
    try:
        document = parse(xml)
    except MalformedError:
        return None
    return namespace_of(document.root) if document.name == message else None


def _also(holds: Test) -> Maker:
    """A check of camt.087 that the text does not ask for."""
    return with_extra_check("camt087.original.message", holds)


def _dated_today(request: Any, hub: Arrival) -> bool:
    return f"{clock.kyiv_date(hub.now):%Y%m%d}" in request.msg_id


def _texts(request: camt087.ModificationRequest, name: str) -> list[str]:
    return [element.text or "" for element in request.body.descendants(name)]


def _once(key: Callable[[Any], object]) -> Maker:
    def make(profile: Any) -> ReferenceHub:
        seen: set[object] = set()

        def is_first(request: Any, hub: Arrival) -> bool:
            count = len(seen)
            seen.add((hub.state, key(request)))
            return len(seen) > count

        return _also(is_first)(profile)

    return make


def _lose_open_points(hub: ReferenceHub, accept: Any, ruling: Ruling, arrival: Arrival) -> Any:
    return [] if ruling.violations else accept(ruling, arrival)


def _send_de06(hub: ReferenceHub, deliver: Any, sender: str, xml: bytes) -> Any:
    delivery = deliver(sender, xml)
    return replace(delivery, sent=[Sent(each.to, each.xml.replace(b">DE17<", b">DE06<")) for each in delivery.sent])


def _answer_de02(hub: ReferenceHub, turn_down: Any, ruling: Ruling, violation: Violation, sender: str) -> Any:
    return turn_down(
        ruling,
        replace(violation, levels=written()["camt091.DU01"].levels) if violation.rule == "camt091.DE02" else violation,
        sender,
    )


def _answering(swap: dict[str, str]) -> Maker:
    def turn_down(hub: ReferenceHub, inner: Any, ruling: Ruling, violation: Violation, sender: str) -> Any:
        return inner(ruling, replace(violation, rule=swap.get(violation.rule, violation.rule)), sender)

    return with_method("turn_down", turn_down)


def _at_other_level(is_structural: bool, rule: str) -> Maker:
    def turn_down(hub: ReferenceHub, inner: Any, ruling: Ruling, violation: Violation, sender: str) -> Any:
        moved = replace(violation, levels=written()[rule].levels)
        return inner(ruling, moved if violation.structural == is_structural else violation, sender)

    return with_method("turn_down", turn_down)


def _rnokpp_with_check_digit(request: camt091.SettlementRequest, hub: Arrival) -> bool:
    scheme, code = request.payer.scheme, request.payer.code
    if scheme != "RNRCT" or not fits_scheme(scheme, code):
        return scheme != "RNRCT"
    return sum(
        int(digit) * weight for digit, weight in zip(code, (-1, 5, 7, 9, 4, 6, 10, 5, 7), strict=False)
    ) % 11 % 10 == int(code[9])


def _edrpou_in_one_pass(request: camt091.SettlementRequest, hub: Arrival) -> bool:
    code = request.payer.code
    if request.payer.scheme != "USRC" or not re.fullmatch("[0-9]{8}", code):
        return request.payer.scheme != "USRC" or len(code) != 8
    weights = (7, 1, 2, 3, 4, 5, 6) if code[0] in "345" else (1, 2, 3, 4, 5, 6, 7)
    return sum(int(digit) * weight for digit, weight in zip(code, weights, strict=False)) % 11 % 10 == int(code[7])


def _in_time(strictly: bool) -> Test:
    def holds(request: Any, hub: Arrival) -> bool:
        deal = camt092.deal_of(request, hub) if isinstance(request, camt092.StatusAdvice) else request
        return deal is None or hub.now < deal.deadline.readings[0] or (not strictly and deal.deadline.means(hub.now))

    return holds


def _no_block_on_the_payer(request: camt091.SettlementRequest, hub: Arrival) -> bool:
    is_direct = hub.world.direct_participant(request.payer.agent) == request.payer.agent
    return not is_direct or all(block.id != request.payer.agent for block in hub.world.blocks)


def _as_floats(request: camt087.ModificationRequest, hub: Arrival) -> bool:
    settled = camt087.original(request, hub)
    amounts = [each.amount for each in settled.payment.transactions if each.uetr == request.uetr] if settled else []
    return all(float(amount) == float(request.amount or 0) for amount in amounts)


def _today(hub: Arrival) -> str:
    return str(clock.kyiv_date(hub.now))


_FOR_THE_OTHER_RULES: list[tuple[str, str, Maker]] = [
    (
        "camt087.accept",
        "a request about a pacs.009 is rejected",
        _also(lambda r, hub: r.original_message == "pacs.008"),
    ),
    ("camt087.accept.assumed-parts", "an address with a floor is rejected", _also(lambda r, hub: not _texts(r, "Flr"))),
    ("camt087.open-points", "a request on an open point is lost", with_method("accept", _lose_open_points)),
    ("camt087.id.any-date", "the id must hold today's date", _also(_dated_today)),
    (
        "camt087.unchecked.settlement-date",
        "the settlement date must be today",
        _also(lambda r, hub: _texts(r, "OrgnlIntrBkSttlmDt") == [_today(hub)]),
    ),
    (
        "camt087.unchecked.original-time",
        "the original's time may not be in the future",
        _also(lambda r, hub: all(each[:10] <= _today(hub) for each in _texts(r, "OrgnlCreDtTm"))),
    ),
    (
        "camt087.unchecked.version",
        "the original's version must be 001.08",
        _also(lambda r, hub: r.body.text(camt087.ORIGINAL_NAME).endswith(".001.08")),
    ),
    ("camt087.unchecked.case-id", "a case id may be used once", _once(lambda r: r.body.text("Case/Id"))),
    (
        "camt087.unchecked.reopen",
        "no case may be reopened",
        _also(lambda r, hub: _texts(r, "ReopCaseIndctn") != ["true"]),
    ),
    (
        "camt087.unchecked.investigation",
        "a case of the assignee's needs a camt.026",
        _also(lambda r, hub: _texts(r, "MmbId")[2:] != [r.assignee]),
    ),
    ("camt087.unchecked.repeat", "a transaction may be modified once", _once(lambda r: r.uetr)),
    (
        "camt087.unchecked.address",
        "a town must have letters in its name",
        _also(lambda r, hub: all(re.search(r"\w", each) for each in _texts(r, "TwnNm"))),
    ),
    (
        "camt087.unchecked.contacts",
        "an e-mail address must hold @",
        _also(lambda r, hub: all("@" in each for each in _texts(r, "EmailAdr"))),
    ),
    (
        "camt087.unchecked.other-contacts",
        "the creditor's e-mail address must hold @",
        _also(lambda r, hub: "@" in (r.body.text("Mod/Cdtr/CtctDtls/EmailAdr") or "@")),
    ),
    (
        "camt087.unchecked.line-type",
        "the line's type is checked against a list",
        _also(lambda r, hub: "ZZZZ" not in _texts(r, "Cd")),
    ),
    (
        "camt087.unchecked.remittance",
        "a tax may not exceed the payment",
        _also(lambda r, hub: all(float(each) <= r.amount for each in _texts(r, "TtlAmt"))),
    ),
    (
        "camt091.accept",
        "only banks may settle deals",
        with_extra_check(
            "camt091.DE08", lambda r, hub: getattr(hub.world.participant(r.payer.agent), "kind", "bank") == "bank"
        ),
    ),
    ("camt091.id.any-date", "the id must hold today's date", with_extra_check("camt091.H026", _dated_today)),
    (
        "camt091.repeated-deal",
        "the withdrawn DE06 is still sent",
        with_method(
            "deliver",
            _send_de06,
            with_other_check(
                "camt091.DE17",
                lambda r, hub: (
                    r.end_to_end_id not in hub.state.deals and len({each.type for each in r.securities}) == 1
                ),
            ),
        ),
    ),
    (
        "camt092.accept",
        "blocks on camt.091 stop camt.092 too",
        with_extra_check("camt092.DE16", lambda r, hub: not hub.world.blocks),
    ),
    ("camt092.id.any-date", "the id must hold today's date", with_extra_check("camt092.H026", _dated_today)),
    (
        "camt060.accept",
        "only the latest notification can be asked for",
        with_extra_check(
            "camt060.number",
            lambda r, hub: (hub.sender, hub.state.year, (r.number or 0) + 1) not in hub.state.notifications,
        ),
    ),
    (
        "camt060.ignored",
        "a Depository must name a TKR of a participant",
        with_extra_check("camt060.number", lambda r, hub: hub.world.participant(r.account[4:]) is not None),
    ),
    (
        "camt060.statement.lookup",
        "a statement is found by its number only",
        with_extra_check("camt060.statement.issued", lambda r, hub: r.number is not None),
    ),
]

_SIDES = {
    "T002": "T003",
    "T010": "T011",
    "T012": "T013",
    "T018": "T019",
    "DE03": "DE04",
    "DE08": "DE09",
    "T008.key": "T009.key",
}
_SWAPPED = {f"camt091.{one}": f"camt091.{other}" for pair in _SIDES.items() for one, other in (pair, pair[::-1])}

_SLIPS: list[tuple[str, str, str, Maker]] = [
    ("sides-swapped", "camt091.T002", "the payer's and the payee's codes are swapped", _answering(_SWAPPED)),
    (
        "length-as-key",
        "camt091.T018",
        "a code of the wrong length gets T012",
        _answering({"camt091.T018": "camt091.T012"}),
    ),
    (
        "branch-block-as-head",
        "camt091.AI22",
        "a block on a branch gets AI02",
        _answering({"camt091.AI22": "camt091.AI02.head"}),
    ),
    (
        "deadline-now-rejected",
        "camt091.DE07",
        "< for <= at the deadline of camt.091",
        with_other_check("camt091.DE07", _in_time(strictly=True)),
    ),
    (
        "deadline-now-accepted",
        "camt092.DE12",
        "<= for < at the deadline of camt.092",
        with_other_check("camt092.DE12", _in_time(strictly=False)),
    ),
    ("stranger-answered", "camt091.DE02", "DE02 is answered with camt.092", with_method("turn_down", _answer_de02)),
    (
        "rnokpp-check-digit",
        "camt091.T039.RNRCT",
        "the check digit of РНОКПП is checked",
        with_other_check("camt091.T039.RNRCT", _rnokpp_with_check_digit),
    ),
    (
        "edrpou-one-pass",
        "camt091.T012",
        "the second pass of the ЄДРПОУ check is left out",
        with_other_check("camt091.T012", _edrpou_in_one_pass),
    ),
    (
        "accounts-of-14-digits",
        "camt091.T008.length",
        "an account may have at most 14 digits",
        with_other_check("camt091.T008.length", lambda r, hub: 5 <= len(r.payer.iban.account) <= 14),
    ),
    (
        "nbu-not-excepted",
        "camt091.AI02.direct",
        "a block that excepts the NBU stops it too",
        with_other_check("camt091.AI02.direct", _no_block_on_the_payer),
    ),
    (
        "one-forbidden-list",
        "camt091.T010",
        "the banks' forbidden accounts hold for every kind",
        with_extra_check(
            "camt091.T010",
            lambda r, hub: r.payer.iban.balance_account not in hub.world.forbidden_balance_accounts.get("bank", ()),
        ),
    ),
    (
        "today-only",
        "camt087.date",
        "a request dated yesterday is rejected",
        with_other_check("camt087.date", lambda r, hub: str(r.created)[:10] == _today(hub)),
    ),
    (
        "dates-in-utc",
        "camt087.date",
        "the hub's date is that of UTC",
        with_other_check("camt087.date", lambda r, hub: 0 <= (hub.now.date() - r.created.readings[0].date()).days <= 1),
    ),
    (
        "amounts-as-floats",
        "camt087.original.amount",
        "amounts are compared as binary floats",
        with_other_check("camt087.original.amount", _as_floats),
    ),
    (
        "payment-ids-apart",
        "camt087.id.unique",
        "a payment's id may be used again for a request",
        with_other_check(
            "camt087.id.unique", lambda r, hub: r.msg_id in hub.state.payments or r.msg_id not in hub.state.ids
        ),
    ),
    (
        "logic-refused",
        "camt087.original.amount",
        "logical faults are refused with no answer",
        _at_other_level(False, "camt087.xml.namespace"),
    ),
    (
        "structure-answered",
        "camt087.field.Case.Id",
        "faults of structure get a logical rejection",
        _at_other_level(True, "camt087.date"),
    ),
]
