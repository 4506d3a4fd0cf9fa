"""A securities deal for a case to build on: its request, its refusal, its payment and its notification."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from conformance.spec import clock, money
from conformance.spec.world import Depository
from conformance.suite.hub.letters import Letter
from conformance.suite.hub.payments import USUAL_AMOUNT, pay, transaction
from conformance.suite.stage import Stage
from generators import camt060, identifiers
from generators import deals as at


@dataclass(frozen=True)
class Deal:
    request: Letter
    depository: Depository
    payer: str
    payee: str
    deadline: datetime

    @property
    def end_to_end_id(self) -> str:
        return self.request.values[at.END_TO_END]


def iban_at(stage: Stage, bank: str, balance_account: str = "", length: int = 14) -> str:
    return identifiers.iban(
        bank, identifiers.account(stage.rng, bank, balance_account or stage.cast.balance_account, length)
    )


def draft(
    stage: Stage,
    payer: str | None = None,
    payee: str | None = None,
    depository: Depository | None = None,
    within: timedelta = timedelta(hours=5),
    amount: Decimal = USUAL_AMOUNT,
) -> Deal:
    """A deal that has not been sent. By default the world's first bank pays its second."""
    depository = depository or stage.cast.depository()
    payer, payee, deadline = payer or stage.cast.bank(0), payee or stage.cast.bank(1), stage.now + within
    values = {
        at.ID: stage.message_id(depository.id, stage.profile.message_id.depository),
        at.DEADLINE: clock.spell(deadline),
        at.END_TO_END: stage.mint.deal_id(depository.bic),
        at.AMOUNT: money.spell(amount),
        at.BIC: depository.bic,
        at.PAYER.agent: payer,
        at.PAYER.iban: iban_at(stage, payer),
        at.PAYEE.agent: payee,
        at.PAYEE.iban: iban_at(stage, payee),
    }
    return Deal(Letter("camt.091", depository.id, values), depository, payer, payee, deadline)


def register(stage: Stage, deal: Deal | None = None) -> Deal:
    deal = deal or draft(stage)
    deal.request.post(stage, focus="camt091.accept")
    return deal


def refusal(stage: Stage, deal: Deal, sender: str | None = None) -> Letter:
    sender = sender or stage.world.direct_participant(deal.payer)
    values = {
        at.ADVICE_ID: stage.message_id(sender),
        at.ADVICE_CREATED: stage.a_while_ago(),
        at.ADVICE_END_TO_END: deal.end_to_end_id,
    }
    return Letter("camt.092", sender, values)


def pay_for(stage: Stage, deal: Deal, message: str = "pacs.008", *, accepted: bool = True, dvp: bool = True) -> None:
    one = transaction(stage, Decimal(deal.request.values[at.AMOUNT]), deal.end_to_end_id, accepted=accepted)
    sender, receiver = (stage.world.direct_participant(code) for code in (deal.payer, deal.payee))
    pay(stage, [one], message, sender, receiver, dvp=dvp)


def last_number(stage: Stage, depository: Depository) -> int:
    return stage.model.last_numbers.get((depository.id, stage.model.year), 0)


def asking_for(stage: Stage, depository: Depository, number: int | None) -> Letter:
    """A Depository's camt.060."""
    bank = stage.world.participants[0].id
    values = {
        camt060.ID: stage.message_id(depository.id, stage.profile.message_id.depository),
        camt060.CREATED: stage.a_while_ago(),
        camt060.ACCOUNT: stage.profile.account_id(bank, instant=False),
        camt060.SCHEME: "TKR",
        camt060.OWNER: bank,
    }
    return Letter("camt.060", depository.id, values | ({camt060.NUMBER: str(number)} if number else {}))


def asking_for_a_paid_deal(stage: Stage) -> Letter:
    stage.afresh()
    deal = register(stage)
    pay_for(stage, deal)
    return asking_for(stage, deal.depository, last_number(stage, deal.depository))
