"""A securities deal for a case to build on: its request, its refusal, its payment and its notification."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal

from conformance.cases.case import Case
from conformance.cases.parties import UnreachableError
from conformance.language.phrases import say
from conformance.scenarios.builders.payments import USUAL_AMOUNT, pay, transaction
from conformance.scenarios.builders.samples import Sample, blueprint_for
from conformance.spec import clock, guesses, money
from conformance.spec.world import Depository
from generators import camt060, identifiers
from generators import deals as at


@dataclass(frozen=True)
class Deal:
    request: Sample
    depository: Depository
    payer: str
    payee: str
    deadline: datetime

    @property
    def end_to_end_id(self) -> str:
        return self.request.values[at.END_TO_END]

    def but(self, values: Mapping[str, str]) -> "Deal":
        return replace(self, request=self.request.but(values))


def twin_deal_ids(case: Case, bic: str, what: str) -> tuple[str, str]:
    """Two ids of full length that differ only in "case", or in their last free character."""
    case.lean_on(guesses.DEAL_ID)
    room = 35 - len(case.fresh.deal_id(bic))
    first = case.fresh.deal_id(bic, ("0" * room + "a")[-room:] if room else "")
    before, letter, after = first.rpartition("a") if room else (first, "", "")
    if not letter:
        raise UnreachableError(say("the layout of a deal's id leaves no room for a letter"))
    return first, before + ("A" if what == "case" else "b") + after


def iban_at(case: Case, bank: str, balance_account: str = "", length: int = 14) -> str:
    return identifiers.iban(
        bank, identifiers.account(case.rng, bank, balance_account or case.parties.balance_account, length)
    )


def security_types(case: Case) -> tuple[str, str]:
    """A deposit certificate, which the annex names, and a bond. A user's own schema may list the types."""
    slot = blueprint_for(case.profile, "camt.091").slots.get(at.SECURITY_TYPE)
    certificate, bond = case.profile.deposit_certificate, case.profile.bond
    listed = slot.facets.codes if slot and slot.facets else ()
    if listed and bond not in listed:
        bond = next((each for each in listed if each != certificate), bond)
    return bond if listed and certificate not in listed else certificate, bond


def draft(
    case: Case,
    payer: str | None = None,
    payee: str | None = None,
    depository: Depository | None = None,
    within: timedelta = timedelta(hours=5),
    amount: Decimal = USUAL_AMOUNT,
) -> Deal:
    """A deal that has not been sent. By default the world's first bank pays its second."""
    depository = depository or case.parties.depository()
    payer, payee, deadline = payer or case.parties.bank(0), payee or case.parties.bank(1), case.now + within
    values = {
        at.ID: case.message_id(depository.id, case.profile.message_id.depository),
        at.DEADLINE: clock.spell(deadline),
        at.END_TO_END: case.fresh.deal_id(depository.bic),
        at.AMOUNT: money.spell(amount),
        at.BIC: depository.bic,
        at.SECURITY_TYPE: security_types(case)[0],
        at.PAYER.agent: payer,
        at.PAYER.iban: iban_at(case, payer),
        at.PAYEE.agent: payee,
        at.PAYEE.iban: iban_at(case, payee),
    }
    return Deal(Sample("camt.091", depository.id, values), depository, payer, payee, deadline)


def register(case: Case, deal: Deal | None = None) -> Deal:
    deal = deal or draft(case)
    deal.request.send(case, focus="camt091.accept")
    return deal


def refusal(case: Case, deal: Deal, sender: str | None = None) -> Sample:
    sender = sender or case.world.direct_participant(deal.payer)
    values = {
        at.ADVICE_ID: case.message_id(sender),
        at.ADVICE_CREATED: case.a_while_ago(),
        at.ADVICE_END_TO_END: deal.end_to_end_id,
    }
    return Sample("camt.092", sender, values)


def pay_for(case: Case, deal: Deal, message: str = "pacs.008", *, accepted: bool = True, dvp: bool = True) -> None:
    one = transaction(case, Decimal(deal.request.values[at.AMOUNT]), deal.end_to_end_id, accepted=accepted)
    sender, receiver = (case.world.direct_participant(code) for code in (deal.payer, deal.payee))
    pay(case, [one], message, sender, receiver, dvp=dvp)


def last_number(case: Case, depository: Depository) -> int:
    return case.model.last_numbers.get((depository.id, case.model.year), 0)


def asking_for(case: Case, depository: Depository, number: int | None) -> Sample:
    """A Depository's camt.060."""
    bank = case.world.participants[0].id
    values = {
        camt060.ID: case.message_id(depository.id, case.profile.message_id.depository),
        camt060.CREATED: case.a_while_ago(),
        camt060.ACCOUNT: case.profile.account_id(bank, instant=False),
        camt060.SCHEME: "TKR",
        camt060.OWNER: bank,
    }
    return Sample("camt.060", depository.id, values | ({camt060.NUMBER: str(number)} if number else {}))


def asking_for_a_paid_deal(case: Case) -> Sample:
    case.afresh()
    deal = register(case)
    pay_for(case, deal)
    return asking_for(case, deal.depository, last_number(case, deal.depository))
