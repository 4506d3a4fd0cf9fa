"""Witnesses of camt.087's logical rules: each check from both sides, and what the hub must not check."""

from dataclasses import replace
from decimal import Decimal

from conformance.spec import clock
from conformance.spec.errors import TargetDeclinedError
from conformance.spec.language import say
from conformance.suite.cast import UnreachableError
from conformance.suite.hub import headers
from conformance.suite.hub.letters import Letter, emptied, wanting
from conformance.suite.hub.payments import USUAL_AMOUNT, give_back, pay, request_about, transaction
from conformance.suite.probe import Book
from conformance.suite.stage import Stage
from generators import camt087 as at
from generators import identifiers, parties, texts
from generators.blueprint import Plan

BOOK = Book("camt.087")
witness = BOOK.witness

FORWARD = ("camt087.forward.*", "camt087.id-layout")
REJECTION = ("camt087.reject.*", "camt029.*")
_PARTIES = ("UltmtDbtr", "Dbtr", "Cdtr", "UltmtCdtr")


def plain(stage: Stage, message: str = "pacs.008") -> Letter:
    return request_about(stage, pay(stage, message=message))


@witness("camt087.accept", "pacs.008", "pacs.009", also=FORWARD)
def a_plain_request(stage: Stage, message: str) -> None:
    plain(stage, message).post(stage)


@witness("camt087.accept", 1, 2, 3, also=FORWARD)
def with_every_stated_element(stage: Stage, seed: int) -> None:
    stage.rng.seed(seed)
    plain(stage).post(stage, Plan(wanted=(at.ORIGINAL_TIME, at.LINE) if seed > 1 else (), density=0.9, cautious=True))


@witness("camt087.accept", "to a branch", "from a branch", "to the treasury", "from an other institution")
def between_any_direct_participants(stage: Stage, way: str) -> None:
    other = (
        stage.cast.branch(4).id if "branch" in way else stage.cast.of_kind("treasury" if "treasury" in way else "other")
    )
    sender, receiver = (stage.cast.bank(), other) if way.startswith("to") else (other, stage.cast.bank())
    request_about(stage, pay(stage, sender=sender, receiver=receiver)).post(stage)


@witness("camt087.accept.assumed-parts", 1, 2, 3, also=FORWARD)
def with_every_element(stage: Stage, seed: int) -> None:
    stage.rng.seed(seed)
    plain(stage).post(stage, Plan(wanted=("Case/Cretr/Pty",), density=1.0))


@witness("camt087.id.form", *headers.ID_FAULTS, "another sender", "right")
def the_layout_of_the_id(stage: Stage, fault: str) -> None:
    letter, kind = plain(stage), stage.profile.message_id.participant
    if fault in headers.ID_FAULTS:
        letter = letter.but({at.ID: headers.wrong_id(stage, letter.sender, kind, fault)})
    elif fault == "another sender":
        letter = letter.but({at.ID: stage.message_id(letter.values[at.ASSIGNEE])})
    letter.post(stage)


@witness("camt087.id.any-date")
def an_old_date_in_the_id(stage: Stage) -> None:
    letter = plain(stage)
    letter.but({at.ID: headers.old_id(stage, letter.sender, stage.profile.message_id.participant)}).post(stage)


@witness(
    "camt087.id.unique",
    "the same request",
    "another request",
    "twice more",
    "its payment",
    "another payment",
    *headers.MEANWHILE,
)
def a_used_id(stage: Stage, used_by: str) -> None:
    first, payment = plain(stage), pay(stage)
    first.post(stage)
    headers.meanwhile(stage, used_by, lambda: plain(stage).post(stage))
    used = {"its payment": payment.msg_id, "another payment": first.values[at.ORIGINAL_ID]}.get(
        used_by, first.values[at.ID]
    )
    for _ in range(2 if used_by == "twice more" else 1):
        (first if used_by == "the same request" else request_about(stage, payment).but({at.ID: used})).post(stage)


@witness("camt087.assigner.sender", 1, 2, also=REJECTION)
def sent_by_another_bank(stage: Stage, place: int) -> None:
    other = stage.cast.bank(place)
    letter = plain(stage)
    letter.post(stage)
    letter.but({at.ID: stage.message_id(other)}).sent_by(other).post(stage)
    letter.but({at.ID: stage.message_id(letter.sender)}).sent_by(other).post(stage)


def _leaves(stage: Stage, path: str) -> None:
    stage.need("update")
    payment, before = pay(stage), stage.world
    stage.update(headers.without(before, request_about(stage, payment).values[path]))
    request_about(stage, payment).post(stage)
    stage.update(before)
    request_about(stage, payment).post(stage)


def _turns_indirect(stage: Stage, *, sends: bool) -> None:
    stage.need("update")
    branch, bank = stage.cast.branch(4), stage.cast.bank()
    payment = pay(stage, sender=branch.id if sends else bank, receiver=bank if sends else branch.id)
    request_about(stage, payment).post(stage)
    stage.update(headers.with_branches_direct(stage.world, branch.head, direct=False))
    request_about(stage, payment).post(stage)


@witness("camt087.assigner.listed")
def the_assigner_has_left(stage: Stage) -> None:
    _leaves(stage, at.ASSIGNER)


@witness("camt087.assignee.listed")
def the_assignee_has_left(stage: Stage) -> None:
    _leaves(stage, at.ASSIGNEE)


@witness("camt087.assigner.direct")
def the_assigner_is_now_indirect(stage: Stage) -> None:
    _turns_indirect(stage, sends=True)


@witness("camt087.assignee.direct")
def the_assignee_is_now_indirect(stage: Stage) -> None:
    _turns_indirect(stage, sends=False)


@witness("camt087.assignee.differs")
def a_request_to_oneself(stage: Stage) -> None:
    """Only a payment to oneself breaks this rule alone, and a hub need not be able to make one."""
    bank = stage.cast.branch(3).head
    try:
        payment = pay(stage, sender=bank, receiver=bank)
    except TargetDeclinedError:
        stage.session.spoil()
        raise UnreachableError(say("the target does not settle a payment from a bank to itself")) from None
    request_about(stage, payment).post(stage)


@witness("camt087.date", *headers.DATES, also=REJECTION)
def the_date_of_the_request(stage: Stage, now: str, days: int, time_of_day: str) -> None:
    headers.set_clock(stage, now)
    plain(stage).but({at.CREATED: headers.dated(stage, days, time_of_day)}).post(stage)


@witness("camt087.original.message", "unknown", "forwarded", "pacs.009", "pacs.004", "camt.087", also=REJECTION)
def another_original(stage: Stage, what: str) -> None:
    letter = plain(stage)
    if what in ("unknown", "forwarded"):
        forwarded = stage.model.payments[letter.values[at.ORIGINAL_ID]].forwarded_id
        letter = letter.but(
            {at.ORIGINAL_ID: forwarded if what == "forwarded" and forwarded else stage.message_id(letter.sender)}
        )
    else:
        letter = letter.but({at.ORIGINAL_NAME: f"{what}.001.08"})
    letter.post(stage)


@witness("camt087.original.message", "pacs.009", "pacs.010")
def an_original_of_another_kind(stage: Stage, message: str) -> None:
    letter = plain(stage, message)
    letter.post(stage)
    letter.but({at.ID: stage.message_id(letter.sender), at.ORIGINAL_NAME: "pacs.008.001.08"}).post(stage)


@witness("camt087.original.retention", -1, 0, 1)
def past_the_last_day(stage: Stage, days: int) -> None:
    stage.need("advance")
    payment = pay(stage)
    day = clock.kyiv_date(stage.now) + clock.DAY * max(stage.world.retention_days + days, 0)
    stage.advance(max(stage.now, clock.at_hour(day, 23 if days < 0 else 0)))
    request_about(stage, payment).post(stage)


@witness("camt087.original.sender", "a third bank", "the head of the sender")
def from_a_bank_that_did_not_pay(stage: Stage, who: str) -> None:
    if who == "a third bank":
        other, payment = stage.cast.bank(2), pay(stage)
    else:
        branch = stage.cast.branch(4)
        other, payment = branch.head or "", pay(stage, sender=branch.id, receiver=stage.cast.bank())
    request_about(stage, replace(payment, sender=other)).post(stage)


@witness("camt087.original.sender")
def back_along_the_route(stage: Stage) -> None:
    payment = pay(stage)
    request_about(stage, replace(payment, sender=payment.receiver, receiver=payment.sender)).post(stage)


@witness("camt087.original.receiver", "a third bank", "the head of the receiver", "a stranger")
def to_a_bank_that_was_not_paid(stage: Stage, who: str) -> None:
    if who == "the head of the receiver":
        branch = stage.cast.branch(4)
        other, payment = branch.head or "", pay(stage, receiver=branch.id)
    else:
        other, payment = stage.cast.stranger if who == "a stranger" else stage.cast.bank(2), pay(stage)
    request_about(stage, replace(payment, receiver=other)).post(stage)


@witness("camt087.original.uetr", "unknown", "of another payment", "the first", "the last")
def a_transaction_by_its_uetr(stage: Stage, which: str) -> None:
    twins = [transaction(stage, end_to_end_id="TWIN") for _ in range(4)]
    payment = pay(stage, twins[:3])
    if which == "of another payment":
        pay(stage, twins[3:])
    uetr = {"the first": twins[0], "the last": twins[2]}.get(which, twins[3]).uetr
    request_about(stage, payment).but({at.UETR: uetr}).post(stage)


@witness("camt087.original.accepted", ("its own", 0), ("its sibling", 1), ("all", 0))
def a_rejected_transaction(stage: Stage, rejected: str, place: int) -> None:
    payment = pay(stage, [transaction(stage, accepted=False), transaction(stage, accepted=rejected != "all")])
    request_about(stage, payment, place).post(stage)


@witness("camt087.original.end-to-end", "Inv-1", "INV-1", "Inv-11", "Inv-", "Inv-2")
def the_end_to_end_id(stage: Stage, given: str) -> None:
    payment = pay(stage, [transaction(stage, end_to_end_id=each) for each in ("Inv-1", "Inv-2")])
    request_about(stage, payment).but({at.END_TO_END: given}).post(stage)


@witness("camt087.original.amount", "1250.50", "1250.49", "1250.51", "1250", "99.50", "1350.00")
def the_amount(stage: Stage, given: str) -> None:
    payment = pay(stage, [transaction(stage, each) for each in (USUAL_AMOUNT, Decimal("99.50"))])
    request_about(stage, payment).but({at.AMOUNT: given}).post(stage)


@witness("camt087.original.amount")
def a_kopeck_that_a_float_loses(stage: Stage) -> None:
    payment = pay(stage, [transaction(stage, Decimal("1234567890123456.78"))])
    request_about(stage, payment).but({at.AMOUNT: "1234567890123456.79"}).post(stage)


@witness("camt087.original.returned", "it", "its sibling", "a rejected return")
def after_a_return(stage: Stage, what: str) -> None:
    payment = pay(stage, [transaction(stage), transaction(stage)])
    returned = replace(payment.transactions[what == "its sibling"], accepted=what != "a rejected return")
    give_back(stage, payment, returned)
    request_about(stage, payment).post(stage)


@witness("camt087.mod.empty", "alone", "with an instruction")
def nothing_to_modify(stage: Stage, how: str) -> None:
    plain(stage).post(stage, wanting(*["InstrForAssgne"] * (how != "alone")), emptied("Mod"))


@witness("camt087.mod.empty-block", *_PARTIES, "RmtInf")
def an_empty_block(stage: Stage, block: str) -> None:
    plain(stage).post(stage, wanting(f"Mod/{block}"), emptied(f"Mod/{block}"))
    plain(stage).post(stage, wanting(f"Mod/{block}", "Mod/CdtrAcct"), emptied(f"Mod/{block}"))
    plain(stage).post(stage, wanting(f"Mod/{block}"))


@witness("camt087.remittance.one-form", ("Ustrd",), ("Strd",), ("Ustrd", "Strd"))
def the_forms_of_remittance(stage: Stage, *forms: str) -> None:
    plain(stage).post(stage, wanting(*(f"Mod/RmtInf/{form}" for form in forms)))


@witness("camt087.remittance.pacs009", "Ustrd", "Strd")
def remittance_for_a_pacs009(stage: Stage, form: str) -> None:
    plain(stage, "pacs.009").post(stage, wanting(f"Mod/RmtInf/{form}"))


@witness("camt087.instruction.empty", (), ("Cd",), ("InstrInf",), ("Cd", "InstrInf"))
def an_instruction_with(stage: Stage, *parts: str) -> None:
    plan = wanting("InstrForAssgne", *(f"InstrForAssgne/{part}" for part in parts))
    plain(stage).post(stage, plan, None if parts else emptied("InstrForAssgne"))


_UNCHECKED = {
    "settlement-date": [{at.SETTLEMENT_DATE: "1999-12-31"}, {at.SETTLEMENT_DATE: "2099-01-01"}],
    "original-time": [{at.ORIGINAL_TIME: "1999-12-31T12:00:00"}, {at.ORIGINAL_TIME: "2099-01-01T12:00:00"}],
    "version": [{at.ORIGINAL_NAME: "pacs.008.001.01"}, {at.ORIGINAL_NAME: "pacs.008.002.99"}],
    "case-id": [{"Case/Id": "0"}, {"Case/Id": "0"}, {"Case/Id": texts.of_length(35)}],
    "reopen": [{"Case/Id": "R", "Case/ReopCaseIndctn": each} for each in ("true", "false", "false", "true")],
    "address": [{f"Mod/{party}/PstlAdr/TwnNm": "???", f"Mod/{party}/PstlAdr/Ctry": "UA"} for party in _PARTIES],
    "contacts": [{f"Mod/{party}/CtctDtls/EmailAdr": "не пошта"} for party in _PARTIES],
    "line-type": [{f"{at.LINE}/Id/Tp/CdOrPrtry/Cd": "ZZZZ"}],
    "remittance": [
        {"Mod/RmtInf/Ustrd": "?"},
        {f"{at.TAX}/AdmstnZone": "ніде", f"{at.TAX}/Rcrd/Tp": "?", f"{at.TAX}/Rcrd/TaxAmt/TtlAmt": "999999.99"},
    ],
}


def _nothing_is_made_of(stage: Stage, name: str) -> None:
    for values in _UNCHECKED[name]:
        plain(stage).but(values).post(stage)


for _name in _UNCHECKED:
    witness(f"camt087.unchecked.{_name}", _name, also=FORWARD if _name == "original-time" else ())(_nothing_is_made_of)


@witness("camt087.unchecked.investigation", at.ASSIGNER, at.ASSIGNEE)
def a_case_with_no_camt026(stage: Stage, creator: str) -> None:
    letter = plain(stage)
    member = "Case/Cretr/Agt/FinInstnId/ClrSysMmbId"
    letter.but({f"{member}/MmbId": letter.values[creator], f"{member}/ClrSysId/Prtry": "SEP"}).post(stage)


@witness("camt087.unchecked.repeat")
def one_request_after_another(stage: Stage) -> None:
    payment = pay(stage)
    request_about(stage, payment).but({"Case/Id": "A"}).post(stage)
    request_about(stage, payment).but({"Case/Id": "A", at.AMOUNT: "1.00"}).post(stage)
    request_about(stage, payment).but({"Case/Id": "A"}).post(stage)
    request_about(stage, payment).but({"Case/Id": "B"}).post(stage)


@witness("camt087.open-points")
def each_open_point(stage: Stage) -> None:
    plain(stage).post(stage, Plan(wanted=("Mod/Dbtr/Nm",), unwanted=("Mod/Dbtr/CtryOfRes",)))
    plain(stage).post(stage, Plan(wanted=(f"{at.TAX}/RefNb",), unwanted=(f"{at.TAX}/Rcrd",)))
    plain(stage).but({f"{at.TAX}/Rcrd/Ctgy": texts.of_length(36)}).post(stage)
    plain(stage).post(stage, wanting(f"{at.LINE}/Amt/RmtdAmt"))
    for party in ("Dbtr", "Cdtr"):
        plain(stage, "pacs.009").post(stage, wanting(f"Mod/{party}"))
    wrong_iban = identifiers.with_wrong_check_digits(parties.any_iban(stage.rng))
    plain(stage).but({"Mod/CdtrAcct/Id/IBAN": wrong_iban}).post(stage)
    letter = plain(stage)
    letter.but({at.AMOUNT: "1.00"}).post(stage)
    letter.post(stage)
