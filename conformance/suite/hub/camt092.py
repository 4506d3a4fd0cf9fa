"""Witnesses of camt.092: each row of the annex broken alone, and its near miss."""

from dataclasses import replace
from datetime import timedelta

from conformance.spec.codes import STATUS_REASONS
from conformance.suite import worlds
from conformance.suite.hub import headers
from conformance.suite.hub.deals import draft, pay_for, refusal, register
from conformance.suite.hub.letters import wanting
from conformance.suite.probe import Book
from conformance.suite.stage import Stage
from generators import deals as at

BOOK = Book("camt.091", "camt.092")
witness = BOOK.witness

FORWARD = ("camt092.forward.*", "camt092.id-layout")
REJECTION = ("camt092.reject.*", "camt025.*")


@witness("camt092.accept", 0, 1, also=FORWARD)
def a_plain_refusal(stage: Stage, depository: int) -> None:
    deal = register(stage, draft(stage, depository=stage.cast.depository(depository)))
    refusal(stage, deal).post(stage, wanting(*[at.DETAILS] * depository))


@witness("camt092.accept")
def blocks_are_for_camt091_only(stage: Stage) -> None:
    stage.need("update")
    deal = register(stage)
    stage.update(replace(stage.world, blocks=worlds.ALL_BLOCKED.blocks))
    refusal(stage, deal).post(stage)


@witness("camt092.DU01", "at once", "twice more", *headers.MEANWHILE, also=REJECTION)
def a_used_id(stage: Stage, how: str) -> None:
    first = refusal(stage, register(stage))
    first.post(stage)
    headers.meanwhile(stage, how, lambda: refusal(stage, register(stage)).post(stage))
    for _ in range(2 if how == "twice more" else 1):
        refusal(stage, register(stage)).but({at.ADVICE_ID: first.values[at.ADVICE_ID]}).post(stage)


@witness("camt092.TE03", "a stranger", "one that has left")
def from_no_participant(stage: Stage, who: str) -> None:
    deal = register(stage)
    if who == "one that has left":
        stage.update(headers.without(stage.world, deal.payer))
    refusal(stage, deal, stage.cast.stranger if who == "a stranger" else None).post(stage)


@witness("camt092.TE04", "model 4", "model 3", "model 4 no longer")
def from_a_branch(stage: Stage, how: str) -> None:
    branch = stage.cast.branch(3 if how == "model 3" else 4)
    deal = register(stage, draft(stage, branch.id))
    if how == "model 4 no longer":
        stage.update(headers.with_branches_direct(stage.world, branch.head, direct=False))
    refusal(stage, deal, branch.id).post(stage)


@witness("camt092.DE16", "its Depository", "another")
def after_a_depository_has_left(stage: Stage, which: str) -> None:
    gone = stage.cast.depository(which == "another")
    deal = register(stage)
    stage.update(headers.without(stage.world, gone.id))
    refusal(stage, deal).post(stage)


@witness("camt092.H026", *headers.ID_FAULTS, "another sender", "right")
def the_layout_of_the_id(stage: Stage, fault: str) -> None:
    deal = register(stage)
    if fault in headers.ID_FAULTS:
        msg_id = headers.wrong_id(stage, deal.payer, stage.profile.message_id.participant, fault)
    else:
        msg_id = stage.message_id(deal.payer if fault == "right" else deal.payee)
    refusal(stage, deal).but({at.ADVICE_ID: msg_id}).post(stage)


@witness("camt092.id.any-date")
def an_old_date_in_the_id(stage: Stage) -> None:
    deal = register(stage)
    refusal(stage, deal).but(
        {at.ADVICE_ID: headers.old_id(stage, deal.payer, stage.profile.message_id.participant)}
    ).post(stage)


@witness("camt092.H037", *headers.DATES, also=REJECTION)
def the_date_of_the_refusal(stage: Stage, now: str, days: int, time_of_day: str) -> None:
    headers.set_clock(stage, now)
    refusal(stage, register(stage)).but({at.ADVICE_CREATED: headers.dated(stage, days, time_of_day)}).post(stage)


# The lawful ones have been in ISO's list for many years, so a hub with an older release of it knows them too.
_REASONS = ("AC01", "AM04", "AG01", "DUPL", "MS02", "RR04", "TM01", "ZZ99", "AC99", "am04", "AM4", "T002")
assert [reason in STATUS_REASONS for reason in _REASONS] == [True] * 7 + [False] * 5


@witness("camt092.N008", *_REASONS)
def the_reason(stage: Stage, reason: str) -> None:
    refusal(stage, register(stage)).but({at.REASON: reason}).post(stage)


@witness("camt092.TM12", ("NARR", False), ("NARR", True), ("MS03", False))
def a_reason_with_details(stage: Stage, reason: str, explained: bool) -> None:
    refusal(stage, register(stage)).but({at.REASON: reason}).post(stage, wanting(*[at.DETAILS] * explained))


@witness("camt092.DE10", "never sent", "rejected", "registered")
def a_deal_that_was(stage: Stage, fate: str) -> None:
    deal = draft(stage)
    if fate != "never sent":
        deal.request.but({at.PAYEE.agent: stage.cast.stranger} if fate == "rejected" else {}).post(
            stage, focus="camt091.accept"
        )
    refusal(stage, deal).post(stage)


@witness(
    "camt092.DE11", "refused", "paid", "wrongly refused", "paid in vain", "paid with no DVP", "beside a refused one"
)
def a_deal_already(stage: Stage, fate: str) -> None:
    deal = register(stage)
    if fate.startswith("paid"):
        pay_for(stage, deal, accepted=fate != "paid in vain", dvp=fate != "paid with no DVP")
    else:
        first = refusal(stage, register(stage) if fate.startswith("beside") else deal)
        first.but({at.REASON: "ZZ99"} if fate == "wrongly refused" else {}).post(stage)
    refusal(stage, deal).post(stage)


@witness("camt092.DE13", "the payee's agent", "the head of model 3", "the head of model 4", "the head after a move")
def a_refusal_from(stage: Stage, who: str) -> None:
    branch = None if who == "the payee's agent" else stage.cast.branch(3 if who.endswith("3") else 4)
    deal = register(stage, draft(stage, branch.id if branch else None))
    if branch and who == "the head after a move":
        stage.update(headers.with_branches_direct(stage.world, branch.head, direct=False))
    refusal(stage, deal, branch.head if branch else deal.payee).post(stage)


@witness("camt092.DE12", -1, 0, 1, 86400)
def past_the_deadline(stage: Stage, seconds: int) -> None:
    stage.need("advance")
    deal = register(stage)
    stage.advance(deal.deadline + timedelta(seconds=seconds))
    refusal(stage, deal).post(stage)
