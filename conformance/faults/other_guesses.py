"""Systems that are correct by the texts, and guess otherwise than we do. No binding rule may fail them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

from conformance.errors import UsageError
from conformance.faults.mechanical.losses import Loss, of_text
from conformance.faults.members import with_bytes, with_part
from conformance.faults.outputs import dropping
from conformance.faults.parts import Maker, with_extra_check, with_method, with_other_check, with_outputs
from conformance.model import camt087, camt091
from conformance.model.check import Arrival
from conformance.model.hub import ReferenceHub
from conformance.protocol.replies import Delivery, Reading, Sent
from conformance.roles.depository import ReferenceDepository
from conformance.roles.participant import ReferenceParticipant
from conformance.roles.validator import ReferenceValidator
from conformance.spec.document import Document, MalformedError, parse
from conformance.spec.layout import IdLayout
from conformance.spec.messages import MESSAGES
from conformance.spec.payment import Payment
from conformance.spec.profile import CodePlaces, Profile


@dataclass(frozen=True)
class OtherGuess:
    """With a `setting`, the run must name it and give no verdict. With none it must pass, with warnings at most.

    `is_open` marks a point that no profile can confirm. `rules` are globs of those whose cases it can affect.
    """

    name: str
    make: Callable[[Profile], object]
    rules: tuple[str, ...]
    setting: str = ""
    is_open: bool = False
    role: str = "hub"


def _by_profile(base: Callable[[Profile], object] = ReferenceHub, **changes: Any) -> Callable[[Profile], object]:
    return lambda profile: base(replace(profile, **changes))


def _parsed(xml: bytes) -> Document | None:
    try:
        return parse(xml)
    except MalformedError:
        return None


def _refusing(when: Callable[[Document], object], base: Maker = ReferenceHub) -> Maker:
    def deliver(hub: ReferenceHub, inner: Any, sender: str, xml: bytes) -> Any:
        document = _parsed(xml)
        return Delivery(refused=True) if document and when(document) else inner(sender, xml)

    return with_method("deliver", deliver, base)


def _taking(pattern: bytes, mended: bytes) -> Maker:
    """What the pattern finds is let through, as if it were `mended`."""
    return with_method("deliver", lambda hub, inner, sender, xml: inner(sender, re.sub(pattern, mended, xml)))


def _texts(document: Document, name: str) -> list[str]:
    return [each.text or "" for each in document.descendants(name)]


def _lacks_a_country(document: Document) -> bool:
    return any(not any(each.tag.endswith("}Ctry") for each in address) for address in document.descendants("PstlAdr"))


def _holds_a_bond(document: Document) -> bool:
    return any(each.text("Tp/Prtry") != "DC" for each in document.parts(camt091.SECURITIES))


def _any_date(rule: str, kind: str) -> Callable[[Any, Arrival], bool]:
    def holds(request: Any, hub: Arrival) -> bool:
        undated = request.msg_id[:7] + "20250101" + request.msg_id[15:]
        return hub.profile.message_id.fits(undated, kind, None if rule.startswith("camt091") else hub.sender)

    return holds


def _other_emails_are_right(request: camt087.ModificationRequest, hub: Arrival) -> bool:
    found = (request.body.parts(f"Mod/{party}/CtctDtls/EmailAdr") for party in ("Dbtr", "Cdtr", "UltmtCdtr"))
    return all("@" in each.text("") for parts in found for each in parts)


def _status_as_a_code(hub: ReferenceHub, cause: str, sent: list[Sent]) -> list[Sent]:
    pattern = rb"<Sts>(RJCT|ACPT)</Sts>"
    return [Sent(each.to, re.sub(pattern, rb"<Sts><Cd>\1</Cd></Sts>", each.xml)) for each in sent]


def _storing(loss: Loss, base: Callable[[Profile], Any]) -> Callable[[Profile], Any]:
    def settle(adapter: object, inner: Any, payment: Payment) -> Any:
        kept = (replace(each, end_to_end_id=loss(each.end_to_end_id)) for each in payment.transactions)
        return inner(replace(payment, transactions=tuple(kept)))

    return with_part(base, "settle", settle)


def _small_batches(adapter: object, inner: Any, payment: Payment) -> Any:
    if len(payment.transactions) > 25:
        raise UsageError("a payment holds at most 25 transactions")
    return inner(payment)


def _late(profile: Profile) -> ReferenceHub:
    """Its statements follow its clock by twenty minutes."""
    held: list[tuple[datetime, Sent]] = []

    def advance(hub: ReferenceHub, inner: Any, to: datetime) -> list[Sent]:
        made = [(datetime.fromisoformat(parse(each.xml).text("GrpHdr/CreDtTm")), each) for each in inner(to)]
        due = [each for time, each in held + made if time + timedelta(minutes=20) <= to]
        held[:] = [pair for pair in held + made if pair[1] not in due]
        return due

    def reset(hub: ReferenceHub, inner: Any, world: Any) -> None:
        held.clear()
        inner(world)

    return with_method("reset", reset, with_method("advance", advance))(profile)


def _refuses_pages(adapter: object, inner: Any, inbox: str, xml: bytes) -> Any:
    return inner(inbox, xml) if b"camt.053.001.09" in xml else Reading(refused=True)


def _refuses_notifications(adapter: object, inner: Any, sender: str, xml: bytes) -> Any:
    return Delivery(refused=True) if b"camt.054.001.08" in xml else inner(sender, xml)


_LAYOUT = IdLayout("{date}{kind}9{code}{serial}", "5", "6", "7", "300000")
_ELSEWHERE = {
    "camt.092": CodePlaces("SttlmInstrSts/Rsn/Cd", "SttlmInstrSts/Rsn/Prtry"),
    "camt.025": CodePlaces("RctDtls/Rsn/Cd", "RctDtls/Rsn/Prtry"),
}
_087, _09X, _053, _DEALS = ("camt087.*",), ("camt09?.*",), ("camt053.*",), ("camt09?.*", "camt054.*", "camt060.*")
_LOSSES = of_text(35)


def other_guesses() -> Iterator[OtherGuess]:
    yield from _of_a_hub()
    for message, rules in (("camt.091", _09X), ("camt.092", _09X), ("camt.060", ("camt060.*", "camt053.duplicate.*"))):
        yield OtherGuess(
            f"namespace:{message}", _by_profile(namespaces={message: "urn:example:own"}), rules, "[namespaces]"
        )
    outbound = {
        name: f"urn:example:{name}" for name in MESSAGES if name in ("camt.025", "camt.029", "camt.053", "camt.054")
    }
    yield OtherGuess(
        "namespace:what-it-sends", _by_profile(namespaces=outbound), ("*.reject.*", "camt054.*", "camt053.entries")
    )
    for rule, kind in (("camt087.id.form", "1"), ("camt091.H026", "3"), ("camt092.H026", "1")):
        yield OtherGuess(f"any-date:{rule}", with_other_check(rule, _any_date(rule, kind)), (rule,))
    yield from _of_the_other_roles()


def _of_a_hub() -> Iterator[OtherGuess]:
    yield OtherGuess("address-with-a-country", _refusing(_lacks_a_country), _087)
    unnamed = _refusing(lambda each: each.name == "camt.091" and {"PSPT", "OT"} & set(_texts(each, "Prtry")))
    yield OtherGuess("five-schemes", unnamed, _09X)
    yield OtherGuess("no-bond", _refusing(_holds_a_bond), _DEALS)
    yield OtherGuess("status-as-a-code", with_outputs(_status_as_a_code), _09X)
    yield OtherGuess("reason-in-the-status", dropping("camt.029", "ModDtls/ModStsRsnInf/Rsn"), _087, is_open=True)
    yield OtherGuess("other-emails", with_extra_check("camt087.original.message", _other_emails_are_right), _087)
    yield OtherGuess("five-decimals", _taking(rb'(<Amt Ccy="UAH">[0-9]+\.[0-9]{2})[0-9]{1,3}<', rb"\1<"), _09X)
    yield OtherGuess(
        "dots-as-printed", _taking(rb"(NmId>[a-z]{4}\.[0-9]{3})[^<]([0-9]{3})[^<]([0-9]{2}<)", rb"\1.\2.\3"), _087
    )
    lenient = with_method("choose", lambda hub, inner, ruling: inner(ruling) if ruling.certain else None)
    yield OtherGuess(
        "any-tax-currency", lenient, ("camt087.field.*TaxRmt*", "camt087.open.*", "camt087.accept"), is_open=True
    )
    yield OtherGuess("party-with-a-lei", _taking(rb"<OrgId><LEI>\w+</LEI>", b"<OrgId>"), ("camt087.field.*OrgId",))
    yield OtherGuess("codes-elsewhere", _by_profile(codes=_ELSEWHERE), _DEALS)
    yield OtherGuess("own-code", _by_profile(message_id=IdLayout(hub="7", hub_code="300000")), (*_087, *_09X))
    yield OtherGuess("id-layout", _by_profile(message_id=_LAYOUT), (*_087, *_DEALS), "[message_id]")
    yield OtherGuess(
        "id-kinds", _by_profile(message_id=IdLayout(participant="5", depository="7")), (*_087, *_DEALS), "[message_id]"
    )
    yield OtherGuess("deal-id", _by_profile(end_to_end_id="D/{bic}-{serial}"), _DEALS, "end_to_end_id")
    short_bic = with_other_check("camt091.DE05", lambda request, hub: request.end_to_end_id.startswith(request.bic[:8]))
    yield OtherGuess("deal-id-with-a-short-bic", short_bic, _09X)
    yield OtherGuess("certificate", _by_profile(deposit_certificate="DEPC"), _09X, "deposit_certificate")
    accounts = _by_profile(ordinary_account="7GRN{code}", instant_account="8GRN{code}")
    yield OtherGuess("accounts", accounts, (*_053, "camt054.*"), "ordinary_account")
    yield OtherGuess("statements-of-2.1", _by_profile(statement_version="2.1"), _053, "statement_version")
    by_period = with_extra_check("camt060.statement.issued", lambda request, hub: request.number is None)
    yield OtherGuess("statements-by-period", by_period, (*_053, "camt060.statement.*"), "statement_lookup")
    yield OtherGuess("later-statements", _late, _053, "statement_delay_seconds")
    for name in ("windows-1251", "trimmed"):
        yield OtherGuess(
            f"texts:{name}", _storing(_LOSSES[name], ReferenceHub), ("camt087.original.*", "camt053.entry.*")
        )
    yield OtherGuess(
        "small-batches",
        with_part(ReferenceHub, "settle", _small_batches),
        ("camt087.original.uetr", "camt053.page.size"),
    )


def _of_the_other_roles() -> Iterator[OtherGuess]:
    bank, depository = ReferenceParticipant, ReferenceDepository
    rows: list[tuple[str, str, Callable[[Profile], object], tuple[str, ...], str]] = [
        (
            "participant",
            "id-layout",
            _by_profile(bank, message_id=replace(_LAYOUT, hub_code="000000")),
            ("camt0[689]*",),
            "",
        ),
        ("participant", "statement-namespace", with_part(bank, "read_page", _refuses_pages), _053, "[namespaces]"),
        ("participant", "texts:windows-1251", _storing(_LOSSES["windows-1251"], bank), _087, ""),
        ("participant", "texts:trimmed", _storing(_LOSSES["trimmed"], bank), _087, ""),
        ("participant", "small-batches", with_part(bank, "settle", _small_batches), _087, ""),
        (
            "participant",
            "status-as-a-code",
            with_bytes(bank, "refuse_deal", ">RJCT<", "><Cd>RJCT</Cd><"),
            ("camt092.*",),
            "",
        ),
        ("depository", "id-layout", _by_profile(depository, message_id=_LAYOUT), ("*",), ""),
        (
            "depository",
            "notification-namespace",
            with_part(depository, "deliver", _refuses_notifications),
            ("*",),
            "[namespaces]",
        ),
        (
            "validator",
            "id-layout",
            _by_profile(ReferenceValidator, message_id=_LAYOUT),
            ("camt0[89]*",),
            "[message_id]",
        ),
        (
            "validator",
            "namespace",
            _by_profile(ReferenceValidator, namespaces={"camt.054": "urn:example:own"}),
            ("camt054.*",),
            "[namespaces]",
        ),
    ]
    for role, name, make, rules, setting in rows:
        yield OtherGuess(f"{role}:{name}", make, rules, setting, role=role)
