"""Witnesses of camt.092: each row of the annex broken alone, and its near miss."""

from dataclasses import replace
from datetime import timedelta

from conformance.cases import worlds
from conformance.cases.case import Case
from conformance.cases.probe import WitnessSet
from conformance.scenarios.builders import headers
from conformance.scenarios.builders.deals import draft, pay_for, refusal, register
from conformance.scenarios.builders.samples import wanting
from conformance.spec.codes import STATUS_REASONS
from generators import deals as at

WITNESSES = WitnessSet("camt.091", "camt.092")
witness = WITNESSES.witness

FORWARD = ("camt092.forward.*", "camt092.id-layout")
REJECTION = ("camt092.reject.*", "camt025.*")


@witness("camt092.accept", 0, 1, also=FORWARD)
def a_plain_refusal(case: Case, depository: int) -> None:
    deal = register(case, draft(case, depository=case.parties.depository(depository)))
    refusal(case, deal).send(case, wanting(*[at.DETAILS] * depository))


@witness("camt092.accept")
def blocks_are_for_camt091_only(case: Case) -> None:
    case.need("update")
    deal = register(case)
    case.update(replace(case.world, blocks=worlds.ALL_BLOCKED.blocks))
    refusal(case, deal).send(case)


@witness("camt092.DU01", "at once", "twice more", *headers.MEANWHILE, also=REJECTION)
def a_used_id(case: Case, how: str) -> None:
    first = refusal(case, register(case))
    first.send(case)
    headers.meanwhile(case, how, lambda: refusal(case, register(case)).send(case))
    for _ in range(2 if how == "twice more" else 1):
        refusal(case, register(case)).but({at.ADVICE_ID: first.values[at.ADVICE_ID]}).send(case)


@witness("camt092.TE03", "a stranger", "one that has left")
def from_no_participant(case: Case, who: str) -> None:
    deal = register(case)
    if who == "one that has left":
        case.update(headers.without(case.world, deal.payer))
    refusal(case, deal, case.parties.stranger if who == "a stranger" else None).send(case)


@witness("camt092.TE04", "model 4", "model 3", "model 4 no longer")
def from_a_branch(case: Case, how: str) -> None:
    branch = case.parties.branch(3 if how == "model 3" else 4)
    deal = register(case, draft(case, branch.id))
    if how == "model 4 no longer":
        case.update(headers.with_branches_direct(case.world, branch.head, direct=False))
    refusal(case, deal, branch.id).send(case)


@witness("camt092.DE16", "its Depository", "another")
def after_a_depository_has_left(case: Case, which: str) -> None:
    gone = case.parties.depository(which == "another")
    deal = register(case)
    case.update(headers.without(case.world, gone.id))
    refusal(case, deal).send(case)


@witness("camt092.H026", *headers.ID_FAULTS, "another sender", "right")
def the_layout_of_the_id(case: Case, fault: str) -> None:
    deal = register(case)
    if fault in headers.ID_FAULTS:
        msg_id = headers.wrong_id(case, deal.payer, case.profile.message_id.participant, fault)
    else:
        msg_id = case.message_id(deal.payer if fault == "right" else deal.payee)
    refusal(case, deal).but({at.ADVICE_ID: msg_id}).send(case)


@witness("camt092.id.any-date")
def an_old_date_in_the_id(case: Case) -> None:
    deal = register(case)
    refusal(case, deal).but({at.ADVICE_ID: headers.old_id(case, deal.payer, case.profile.message_id.participant)}).send(
        case
    )


@witness("camt092.H037", *headers.DATES, also=REJECTION)
def the_date_of_the_refusal(case: Case, now: str, days: int, time_of_day: str) -> None:
    headers.set_clock(case, now)
    refusal(case, register(case)).but({at.ADVICE_CREATED: headers.dated(case, days, time_of_day)}).send(case)


# The lawful ones have been in ISO's list for many years, so a hub with an older release of it knows them too.
_REASONS = ("AC01", "AM04", "AG01", "DUPL", "MS02", "RR04", "TM01", "ZZ99", "AC99", "am04", "AM4", "T002")
assert [reason in STATUS_REASONS for reason in _REASONS] == [True] * 7 + [False] * 5


@witness("camt092.N008", *_REASONS)
def the_reason(case: Case, reason: str) -> None:
    refusal(case, register(case)).but({at.REASON: reason}).send(case)


@witness("camt092.TM12", ("NARR", False), ("NARR", True), ("MS03", False))
def a_reason_with_details(case: Case, reason: str, explained: bool) -> None:
    refusal(case, register(case)).but({at.REASON: reason}).send(case, wanting(*[at.DETAILS] * explained))


@witness("camt092.DE10", "never sent", "rejected", "registered")
def a_deal_that_was(case: Case, fate: str) -> None:
    deal = draft(case)
    if fate != "never sent":
        deal.request.but({at.PAYEE.agent: case.parties.stranger} if fate == "rejected" else {}).send(
            case, focus="camt091.accept"
        )
    refusal(case, deal).send(case)


@witness(
    "camt092.DE11", "refused", "paid", "wrongly refused", "paid in vain", "paid with no DVP", "beside a refused one"
)
def a_deal_already(case: Case, fate: str) -> None:
    deal = register(case)
    if fate.startswith("paid"):
        pay_for(case, deal, accepted=fate != "paid in vain", dvp=fate != "paid with no DVP")
    else:
        first = refusal(case, register(case) if fate.startswith("beside") else deal)
        first.but({at.REASON: "ZZ99"} if fate == "wrongly refused" else {}).send(case)
    refusal(case, deal).send(case)


@witness("camt092.DE13", "the payee's agent", "the head of model 3", "the head of model 4", "the head after a move")
def a_refusal_from(case: Case, who: str) -> None:
    branch = None if who == "the payee's agent" else case.parties.branch(3 if who.endswith("3") else 4)
    deal = register(case, draft(case, branch.id if branch else None))
    if branch and who == "the head after a move":
        case.update(headers.with_branches_direct(case.world, branch.head, direct=False))
    refusal(case, deal, branch.head if branch else deal.payee).send(case)


@witness("camt092.DE12", -1, 0, 1, 86400)
def past_the_deadline(case: Case, seconds: int) -> None:
    case.need("advance")
    deal = register(case)
    case.advance(deal.deadline + timedelta(seconds=seconds))
    refusal(case, deal).send(case)
