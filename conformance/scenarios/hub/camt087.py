"""Witnesses of camt.087's logical rules: each check from both sides, and what the hub must not check."""

from dataclasses import replace
from decimal import Decimal

from conformance.cases.case import Case
from conformance.cases.parties import UnreachableError
from conformance.cases.probe import WitnessSet
from conformance.errors import TargetDeclinedError
from conformance.language.phrases import say
from conformance.scenarios.builders import headers
from conformance.scenarios.builders.payments import USUAL_AMOUNT, give_back, pay, request_about, transaction
from conformance.scenarios.builders.samples import Sample, emptied, wanting
from conformance.spec import clock
from generators import camt087 as at
from generators import identifiers, parties, texts
from generators.blueprint import Plan

WITNESSES = WitnessSet("camt.087")
witness = WITNESSES.witness

FORWARD = ("camt087.forward.*", "camt087.id-layout")
REJECTION = ("camt087.reject.*", "camt029.*")
_PARTIES = ("UltmtDbtr", "Dbtr", "Cdtr", "UltmtCdtr")


def plain(case: Case, message: str = "") -> Sample:
    return request_about(case, pay(case, message=message))


@witness("camt087.accept", "pacs.008", "pacs.009", also=FORWARD)
def a_plain_request(case: Case, message: str) -> None:
    plain(case, message).send(case)


@witness("camt087.accept", 1, 2, 3, also=FORWARD)
def with_every_stated_element(case: Case, seed: int) -> None:
    case.rng.seed(seed)
    plain(case).send(case, Plan(wanted=(at.ORIGINAL_TIME, at.LINE) if seed > 1 else (), density=0.9, cautious=True))


@witness("camt087.accept", "to a branch", "from a branch", "to the treasury", "from an other institution")
def between_any_direct_participants(case: Case, way: str) -> None:
    other = (
        case.parties.branch(4).id
        if "branch" in way
        else case.parties.of_kind("treasury" if "treasury" in way else "other")
    )
    sender, receiver = (case.parties.bank(), other) if way.startswith("to") else (other, case.parties.bank())
    request_about(case, pay(case, sender=sender, receiver=receiver)).send(case)


@witness("camt087.accept.assumed-parts", 1, 2, 3, also=FORWARD)
def with_every_element(case: Case, seed: int) -> None:
    case.rng.seed(seed)
    plain(case).send(case, Plan(wanted=("Case/Cretr/Pty",), density=1.0))


@witness("camt087.id.form", *headers.ID_FAULTS, "another sender", "right")
def the_layout_of_the_id(case: Case, fault: str) -> None:
    sample, kind = plain(case), case.profile.message_id.participant
    if fault in headers.ID_FAULTS:
        sample = sample.but({at.ID: headers.wrong_id(case, sample.sender, kind, fault)})
    elif fault == "another sender":
        sample = sample.but({at.ID: case.message_id(sample.values[at.ASSIGNEE])})
    sample.send(case)


@witness("camt087.id.any-date")
def an_old_date_in_the_id(case: Case) -> None:
    sample = plain(case)
    sample.but({at.ID: headers.old_id(case, sample.sender, case.profile.message_id.participant)}).send(case)


@witness(
    "camt087.id.unique",
    "the same request",
    "another request",
    "twice more",
    "its payment",
    "another payment",
    *headers.MEANWHILE,
)
def a_used_id(case: Case, used_by: str) -> None:
    first, payment = plain(case), pay(case)
    first.send(case)
    headers.meanwhile(case, used_by, lambda: plain(case).send(case))
    used = {"its payment": payment.msg_id, "another payment": first.values[at.ORIGINAL_ID]}.get(
        used_by, first.values[at.ID]
    )
    for _ in range(2 if used_by == "twice more" else 1):
        (first if used_by == "the same request" else request_about(case, payment).but({at.ID: used})).send(case)


@witness("camt087.assigner.sender", 1, 2, also=REJECTION)
def sent_by_another_bank(case: Case, place: int) -> None:
    other = case.parties.bank(place)
    sample = plain(case)
    sample.send(case)
    sample.but({at.ID: case.message_id(other)}).sent_by(other).send(case)
    sample.but({at.ID: case.message_id(sample.sender)}).sent_by(other).send(case)


def _leaves(case: Case, path: str) -> None:
    case.need("update")
    payment, before = pay(case), case.world
    case.update(headers.without(before, request_about(case, payment).values[path]))
    request_about(case, payment).send(case)
    case.update(before)
    request_about(case, payment).send(case)


def _turns_indirect(case: Case, *, sends: bool) -> None:
    case.need("update")
    branch, bank = case.parties.branch(4), case.parties.bank()
    payment = pay(case, sender=branch.id if sends else bank, receiver=bank if sends else branch.id)
    request_about(case, payment).send(case)
    case.update(headers.with_branches_direct(case.world, branch.head, direct=False))
    request_about(case, payment).send(case)


@witness("camt087.assigner.listed")
def the_assigner_has_left(case: Case) -> None:
    _leaves(case, at.ASSIGNER)


@witness("camt087.assignee.listed")
def the_assignee_has_left(case: Case) -> None:
    _leaves(case, at.ASSIGNEE)


@witness("camt087.assigner.direct")
def the_assigner_is_now_indirect(case: Case) -> None:
    _turns_indirect(case, sends=True)


@witness("camt087.assignee.direct")
def the_assignee_is_now_indirect(case: Case) -> None:
    _turns_indirect(case, sends=False)


@witness("camt087.assignee.differs")
def a_request_to_oneself(case: Case) -> None:
    """Only a payment to oneself breaks this rule alone, and a hub need not be able to make one."""
    bank = case.parties.branch(3).head
    try:
        payment = pay(case, sender=bank, receiver=bank)
    except TargetDeclinedError:
        case.session.spoil()
        raise UnreachableError(say("the target does not settle a payment from a bank to itself")) from None
    request_about(case, payment).send(case)


@witness("camt087.date", *headers.DATES, also=REJECTION)
def the_date_of_the_request(case: Case, now: str, days: int, time_of_day: str) -> None:
    headers.set_clock(case, now)
    plain(case).but({at.CREATED: headers.dated(case, days, time_of_day)}).send(case)


@witness("camt087.original.message", "unknown", "forwarded", "pacs.009", "pacs.004", "camt.087", also=REJECTION)
def another_original(case: Case, what: str) -> None:
    sample = plain(case)
    if what in ("unknown", "forwarded"):
        forwarded = case.model.payments[sample.values[at.ORIGINAL_ID]].forwarded_id
        sample = sample.but(
            {at.ORIGINAL_ID: forwarded if what == "forwarded" and forwarded else case.message_id(sample.sender)}
        )
    else:
        sample = sample.but({at.ORIGINAL_NAME: f"{what}.001.08"})
    sample.send(case)


@witness("camt087.original.message", "pacs.009", "pacs.010")
def an_original_of_another_kind(case: Case, message: str) -> None:
    sample = plain(case, message)
    sample.send(case)
    sample.but({at.ID: case.message_id(sample.sender), at.ORIGINAL_NAME: "pacs.008.001.08"}).send(case)


@witness("camt087.original.retention", -1, 0, 1)
def past_the_last_day(case: Case, days: int) -> None:
    case.need("advance")
    payment = pay(case)
    day = clock.kyiv_date(case.now) + clock.DAY * max(case.world.retention_days + days, 0)
    case.advance(max(case.now, clock.at_hour(day, 23 if days < 0 else 0)))
    request_about(case, payment).send(case)


@witness("camt087.original.sender", "a third bank", "the head of the sender")
def from_a_bank_that_did_not_pay(case: Case, who: str) -> None:
    if who == "a third bank":
        other, payment = case.parties.bank(2), pay(case)
    else:
        branch = case.parties.branch(4)
        other, payment = branch.head or "", pay(case, sender=branch.id, receiver=case.parties.bank())
    request_about(case, replace(payment, sender=other)).send(case)


@witness("camt087.original.sender")
def back_along_the_route(case: Case) -> None:
    payment = pay(case)
    request_about(case, replace(payment, sender=payment.receiver, receiver=payment.sender)).send(case)


@witness("camt087.original.receiver", "a third bank", "the head of the receiver", "a stranger")
def to_a_bank_that_was_not_paid(case: Case, who: str) -> None:
    if who == "the head of the receiver":
        branch = case.parties.branch(4)
        other, payment = branch.head or "", pay(case, receiver=branch.id)
    else:
        other, payment = case.parties.stranger if who == "a stranger" else case.parties.bank(2), pay(case)
    request_about(case, replace(payment, receiver=other)).send(case)


@witness("camt087.original.uetr", "unknown", "of another payment", "the first", "the last")
def a_transaction_by_its_uetr(case: Case, which: str) -> None:
    twins = [transaction(case, end_to_end_id="TWIN") for _ in range(4)]
    payment = pay(case, twins[:3])
    if which == "of another payment":
        pay(case, twins[3:])
    uetr = {"the first": twins[0], "the last": twins[2]}.get(which, twins[3]).uetr
    request_about(case, payment).but({at.UETR: uetr}).send(case)


@witness("camt087.original.accepted", ("its own", 0), ("its sibling", 1), ("all", 0))
def a_rejected_transaction(case: Case, rejected: str, place: int) -> None:
    payment = pay(case, [transaction(case, accepted=False), transaction(case, accepted=rejected != "all")])
    request_about(case, payment, place).send(case)


@witness("camt087.original.end-to-end", "Inv-1", "INV-1", "Inv-11", "Inv-", "Inv-2")
def the_end_to_end_id(case: Case, given: str) -> None:
    payment = pay(case, [transaction(case, end_to_end_id=each) for each in ("Inv-1", "Inv-2")])
    request_about(case, payment).but({at.END_TO_END: given}).send(case)


@witness("camt087.original.amount", "1250.50", "1250.49", "1250.51", "1250", "99.50", "1350.00")
def the_amount(case: Case, given: str) -> None:
    payment = pay(case, [transaction(case, each) for each in (USUAL_AMOUNT, Decimal("99.50"))])
    request_about(case, payment).but({at.AMOUNT: given}).send(case)


@witness("camt087.original.amount")
def a_kopeck_that_a_float_loses(case: Case) -> None:
    payment = pay(case, [transaction(case, Decimal("1234567890123456.78"))])
    request_about(case, payment).but({at.AMOUNT: "1234567890123456.79"}).send(case)


@witness("camt087.original.returned", "it", "its sibling", "a rejected return")
def after_a_return(case: Case, what: str) -> None:
    payment = pay(case, [transaction(case), transaction(case)])
    returned = replace(payment.transactions[what == "its sibling"], accepted=what != "a rejected return")
    give_back(case, payment, returned)
    request_about(case, payment).send(case)


@witness("camt087.mod.empty", "alone", "with an instruction")
def nothing_to_modify(case: Case, how: str) -> None:
    plain(case).send(case, wanting(*["InstrForAssgne"] * (how != "alone")), emptied("Mod"))


@witness("camt087.mod.empty-block", *_PARTIES, "RmtInf")
def an_empty_block(case: Case, block: str) -> None:
    plain(case).send(case, wanting(f"Mod/{block}"), emptied(f"Mod/{block}"))
    plain(case).send(case, wanting(f"Mod/{block}", "Mod/CdtrAcct"), emptied(f"Mod/{block}"))
    plain(case).send(case, wanting(f"Mod/{block}"))


@witness("camt087.remittance.one-form", ("Ustrd",), ("Strd",), ("Ustrd", "Strd"))
def the_forms_of_remittance(case: Case, *forms: str) -> None:
    plain(case).send(case, wanting(*(f"Mod/RmtInf/{form}" for form in forms)))


@witness("camt087.remittance.pacs009", "Ustrd", "Strd")
def remittance_for_a_pacs009(case: Case, form: str) -> None:
    plain(case, "pacs.009").send(case, wanting(f"Mod/RmtInf/{form}"))


@witness("camt087.instruction.empty", (), ("Cd",), ("InstrInf",), ("Cd", "InstrInf"))
def an_instruction_with(case: Case, *parts: str) -> None:
    plan = wanting("InstrForAssgne", *(f"InstrForAssgne/{part}" for part in parts))
    plain(case).send(case, plan, None if parts else emptied("InstrForAssgne"))


_UNCHECKED = {
    "settlement-date": [{at.SETTLEMENT_DATE: "1999-12-31"}, {at.SETTLEMENT_DATE: "2099-01-01"}],
    "original-time": [{at.ORIGINAL_TIME: "1999-12-31T12:00:00"}, {at.ORIGINAL_TIME: "2099-01-01T12:00:00"}],
    "version": [{at.ORIGINAL_NAME: "pacs.008.001.01"}, {at.ORIGINAL_NAME: "pacs.008.002.99"}],
    "case-id": [{"Case/Id": "0"}, {"Case/Id": "0"}, {"Case/Id": texts.of_length(35)}],
    "reopen": [{"Case/Id": "R", "Case/ReopCaseIndctn": each} for each in ("true", "false", "false", "true")],
    # The inside of these blocks is a guess, so sensible content of the same shape goes first.
    "address": [
        {f"Mod/{party}/PstlAdr/TwnNm": town, f"Mod/{party}/PstlAdr/Ctry": "UA"}
        for party in _PARTIES
        for town in ("Київ", "???")
    ],
    "contacts": [{"Mod/UltmtDbtr/CtctDtls/EmailAdr": each} for each in ("office@example.org", "не пошта")],
    "other-contacts": [{f"Mod/{party}/CtctDtls/EmailAdr": "не пошта"} for party in _PARTIES[1:]],
    "line-type": [{f"{at.LINE}/Id/Tp/CdOrPrtry/Cd": "ZZZZ"}],
    "remittance": [
        {"Mod/RmtInf/Ustrd": "?"},
        {f"{at.TAX}/AdmstnZone": "ніде", f"{at.TAX}/Rcrd/Tp": "?", f"{at.TAX}/Rcrd/TaxAmt/TtlAmt": "999999.99"},
    ],
}


def _nothing_is_made_of(case: Case, name: str) -> None:
    for values in _UNCHECKED[name]:
        plain(case).but(values).send(case)


for _name in _UNCHECKED:
    witness(f"camt087.unchecked.{_name}", _name, also=FORWARD if _name == "original-time" else ())(_nothing_is_made_of)


@witness("camt087.unchecked.investigation", at.ASSIGNER, at.ASSIGNEE)
def a_case_with_no_camt026(case: Case, creator: str) -> None:
    sample = plain(case)
    member = "Case/Cretr/Agt/FinInstnId/ClrSysMmbId"
    sample.but({f"{member}/MmbId": sample.values[creator], f"{member}/ClrSysId/Prtry": "SEP"}).send(case)


@witness("camt087.unchecked.repeat")
def one_request_after_another(case: Case) -> None:
    payment = pay(case)
    request_about(case, payment).but({"Case/Id": "A"}).send(case)
    request_about(case, payment).but({"Case/Id": "A", at.AMOUNT: "1.00"}).send(case)
    request_about(case, payment).but({"Case/Id": "A"}).send(case)
    request_about(case, payment).but({"Case/Id": "B"}).send(case)


@witness("camt087.open-points")
def each_open_point(case: Case) -> None:
    plain(case).send(case, Plan(wanted=("Mod/Dbtr/Nm",), unwanted=("Mod/Dbtr/CtryOfRes",)))
    plain(case).send(case, Plan(wanted=(f"{at.TAX}/RefNb",), unwanted=(f"{at.TAX}/Rcrd",)))
    plain(case).but({f"{at.TAX}/Rcrd/Ctgy": texts.of_length(36)}).send(case)
    plain(case).send(case, wanting(f"{at.LINE}/Amt/RmtdAmt"))
    tax = f"{at.TAX}/Rcrd/TaxAmt/TtlAmt"
    plain(case).send(case, wanting(tax), lambda tree: tree.at(tax).attributes.update(Ccy="USD"))
    for party in ("Dbtr", "Cdtr"):
        plain(case, "pacs.009").send(case, wanting(f"Mod/{party}"))
    wrong_iban = identifiers.with_wrong_check_digits(parties.any_iban(case.rng))
    plain(case).but({"Mod/CdtrAcct/Id/IBAN": wrong_iban}).send(case)
    sample = plain(case)
    sample.but({at.AMOUNT: "1.00"}).send(case)
    sample.send(case)
