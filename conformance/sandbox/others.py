"""The other banks and the Depositories, played by the references: what the page's buttons do, and their own replies."""

import secrets
import uuid
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import partial
from random import Random
from typing import TypeVar

from conformance.cases.parties import Parties, UnreachableError, one
from conformance.language.phrases import Phrase, say
from conformance.model import answers, camt087, camt091
from conformance.model.header import Header
from conformance.model.state import Settled
from conformance.payments.writing import write_payment
from conformance.protocol.replies import Sent
from conformance.roles.depository import ReferenceDepository
from conformance.roles.participant import ReferenceParticipant
from conformance.sandbox.hub import Outcome, SandboxHub
from conformance.sandbox.investigations import settled_with
from conformance.spec import clock, money
from conformance.spec.deal import Deal, Party, Security
from conformance.spec.document import Document, local_name, parse
from conformance.spec.payment import Payment, Transaction
from generators import camt026, deals, identifiers
from generators.camt087 import Subject
from generators.spellings import spell
from generators.tree import Node, branch

Item = TypeVar("Item")
_REMITTANCE = "Оплата за рахунком 17, уточнено"


def _emptied(request: Document) -> None:
    for block in request.parts("Mod"):
        block.element.clear()


# What can be wrong with a camt.087 that ЦОСЕП is made to let through. Each is given a third bank's code.
FAULTS: Mapping[str, tuple[Phrase, Callable[[Document, str], None]]] = {
    "amount": (say("another amount"), lambda request, _: request.put(camt087.AMOUNT, "0.07")),
    "uetr": (say("another UETR"), lambda request, _: request.put(camt087.UETR, str(uuid.uuid4()))),
    "end-to-end": (say("another end-to-end id"), lambda request, _: request.put(camt087.END_TO_END, "OTHER")),
    "message": (
        say("another kind of payment"),
        lambda request, _: request.put(camt087.ORIGINAL_NAME, "pacs.009.001.08"),
    ),
    "sender": (say("another sender"), lambda request, third: request.put(camt087.ASSIGNER, third)),
    "returned": (say("a transaction that you returned"), lambda request, _: None),
    "form": (say("nothing to modify"), lambda request, _: _emptied(request)),
}


@dataclass
class Others:
    """They act towards the system with this `code`. An action with nothing to act on raises `UnreachableError`."""

    hub: SandboxHub
    code: str

    def send_a_payment(self) -> None:
        amount = Decimal(secrets.randbelow(10**6) + 100).scaleb(-2)
        self._pay(self._other_bank(), self.code, f"INV-{secrets.randbelow(10**6):06}", amount)

    def send_a_request(self) -> None:
        settled = self._payment_to_the_system(returned=False)
        self._play(settled.payment.sender, self._request(settled))

    def send_a_faulty_request(self, fault: str) -> None:
        settled = self._payment_to_the_system(returned=fault == "returned")
        request = parse(self._request(settled))
        third = self._other_bank(but=settled.payment.sender) if fault == "sender" else ""

        def as_forwarded(header: Header) -> bytes:
            request.put("Assgnmt/Id", header.msg_id)
            request.put(camt087.ORIGINAL_ID, settled.forwarded_id or "")
            FAULTS[fault][1](request, third)
            return request.to_bytes()

        self.hub.send(self.code, as_forwarded)

    def send_an_inquiry(self) -> None:
        own = (each for each in self._transfers() if each.payment.sender == self.code)
        settled = _first(own, say("Send a pacs.008 or a pacs.009 from your system first."))
        payment, transaction = settled.payment, settled.payment.accepted[0]
        header = self._bank(payment.receiver).new_header()
        subject = Subject(
            *(payment.message, settled.forwarded_id or "", payment.sender, payment.receiver),
            *(
                transaction.end_to_end_id,
                transaction.uetr,
                money.spell(transaction.amount),
                str(clock.kyiv_date(settled.at)),
            ),
        )
        creator = branch(
            "Cretr/Agt/FinInstnId/ClrSysMmbId", branch("ClrSysId/Prtry", text="SEP"), Node("MmbId", payment.receiver)
        )
        case = branch("Case", Node("Id", f"Справа-{header.msg_id[-6:]}"), creator)
        self._play(
            payment.receiver,
            spell(camt026.inquiry(subject, case, header.msg_id, str(header.created)), camt026.NAMESPACE),
        )

    def start_a_deal(self) -> None:
        profile, rng, parties = self.hub.profile, Random(), Parties(self.hub.world)
        free = (each for each in parties.depositories if each.id not in self.hub.folder.systems)
        own = one(free, say("Depository free of blocks"))
        depository = ReferenceDepository(profile)
        depository.reset(self.hub.world, own.id)
        depository.advance(self._now())
        deal = Deal(
            profile.end_to_end_id.format(bic=own.bic, serial=identifiers.digits(rng, 12)),
            Decimal(secrets.randbelow(10**6) + 100),
            self._now() + clock.DAY,
            self._customer(self.code, rng),
            self._customer(self._other_bank(), rng),
            (Security(deals.certificate_code(rng), profile.deposit_certificate),),
        )
        self._play(own.id, depository.start_deal(deal)[0].xml)

    def pay_for_the_deal(self, *, lose: bool = False) -> None:
        bank, request = self._open_deal()
        deal, amount = camt091.read(request), Decimal(request.text("SttlmInstr/SttlmAmt/Amt"))
        payee = self.hub.world.direct_participant(deal.payee.agent)
        self._pay(bank, payee, deal.end_to_end_id, amount, dvp=True, lose=["camt.054"] * lose)

    def refuse_the_deal(self) -> None:
        bank, request = self._open_deal()
        self._play(bank, self._bank(bank).refuse_deal(request.to_bytes(), "AM04", None)[0].xml)

    def reject_the_request(self) -> None:
        requests = (each for each in self._sent("camt.087") if each[1].text(camt087.ASSIGNER) == self.code)
        bank, request = _first(requests, say("Send a camt.087 that ЦОСЕП accepts first."))
        reason, header = answers.Reason(answers.NARRATIVE, "Рахунок закрито"), self._bank(bank).new_header()
        self._play(bank, answers.resolution(request, bank, self.code, reason, header, self.hub.profile))

    def end_the_period(self) -> None:
        """A message of the day before is still taken, so the clock may be a day ahead of the system's, and no more."""
        self.hub.tick()
        if clock.kyiv_date(self.hub.period_end) > clock.kyiv_date(datetime.now(UTC)) + clock.DAY:
            raise UnreachableError(
                say("The clock cannot move further today: your system's messages would be out of date.")
            )
        self.hub.tick(self.hub.period_end)

    def reply_to(self, sent: Iterable[Sent]) -> None:
        """A debtor's agent answers an inquiry about its payment with a camt.087."""
        for each in (each for each in sent if each.to not in self.hub.folder.systems):
            inquiry = parse(each.xml)
            if local_name(inquiry.element) == "UblToApply":
                settled = settled_with(uetr := inquiry.text(camt087.UETR), self.hub.reference.state)
                if settled and settled.payment.sender == each.to and inquiry.has("Case"):
                    self.hub.receive(each.to, self._request(settled, uetr, each.xml))

    def _now(self) -> datetime:
        return self.hub.tick().replace(microsecond=0)

    def _bank(self, code: str) -> ReferenceParticipant:
        bank = ReferenceParticipant(self.hub.profile)
        bank.reset(self.hub.world, code)
        bank.advance(self._now())
        return bank

    def _other_bank(self, but: str = "") -> str:
        banks = [each.id for each in Parties(self.hub.world).banks if each.id not in (self.code, but)]
        return one(
            sorted(banks, key=self.hub.folder.systems.__contains__),
            say("{count} banks free of blocks", count=2 + bool(but)),
        )

    def _customer(self, code: str, rng: Random) -> Party:
        member = self.hub.world.participant(code)
        if member and member.accounts:
            account = member.accounts[0]
            return Party(account.name, code, account.iban, account.scheme, account.code)
        iban = identifiers.iban(code, identifiers.account(rng, code, Parties(self.hub.world).balance_account))
        return Party("ТОВ Приклад", code, iban, "USRC", identifiers.edrpou(rng))

    def _pay(
        self, sender: str, to: str, name: str, amount: Decimal, *, dvp: bool = False, lose: Iterable[str] = ()
    ) -> None:
        transactions = (Transaction(name, str(uuid.uuid4()), amount),)
        payment = Payment("pacs.008", self._bank(sender).new_header().msg_id, sender, to, transactions, dvp=dvp)
        _must_pass(
            self.hub.receive(
                sender, write_payment(payment, self._now(), self.hub.world, self.hub.profile), lose=list(lose)
            )
        )

    def _play(self, sender: str, xml: bytes) -> None:
        outcome = self.hub.receive(sender, xml)
        _must_pass(outcome)
        if not any(each.to == self.code for each in outcome.sent):
            raise UnreachableError(say("ЦОСЕП rejected it. Look at the traffic of {code}.", code=sender))

    def _transfers(self) -> Iterable[Settled]:
        """The latest first."""
        every = reversed(self.hub.reference.state.payments.values())
        return (each for each in every if each.payment.message in ("pacs.008", "pacs.009") and each.payment.accepted)

    def _payment_to_the_system(self, *, returned: bool) -> Settled:
        gone = self.hub.reference.state.returned
        own = (
            each
            for each in self._transfers()
            if each.payment.receiver == self.code and each.payment.message == "pacs.008"
        )
        why = (
            say("Return a payment from your system first.") if returned else say("Send a payment to your system first.")
        )
        return _first((each for each in own if (each.payment.accepted[0].uetr in gone) == returned), why)

    def _request(self, settled: Settled, uetr: str = "", inquiry: bytes | None = None) -> bytes:
        bank = self._bank(settled.payment.sender)
        bank.state.payments[settled.payment.msg_id] = settled
        return bank.amend(uetr or settled.payment.accepted[0].uetr, _REMITTANCE, None, inquiry)[0].xml

    def _sent(self, kind: str) -> Iterable[tuple[str, Document]]:
        """What ЦОСЕП has sent to others in the system's topics, the latest first, each with its addressee."""
        entries = (each for topic in reversed(self.hub.topics.of[self.code]) for each in reversed(topic.entries))
        own = (each for each in entries if each.kind == kind and each.to not in (self.code, self.hub.code))
        return ((each.to, parse(self.hub.folder.read(each.file))) for each in own)

    def _open_deal(self) -> tuple[str, Document]:
        held, now = self.hub.reference.state.deals, self._now()
        known = ((each, held.get(each[1].text(camt091.END_TO_END))) for each in self._sent("camt.091"))
        own = (
            each
            for each, deal in known
            if deal and not deal.closed and deal.deadline.within(now, now + timedelta(days=36500))
        )
        return _first(own, say("Start a deal in your system first."))


@dataclass(frozen=True)
class Button:
    """One with `choices` is pressed with one of them."""

    role: str
    label: Phrase
    press: Callable[..., None]
    choices: Mapping[str, Phrase] | None = None


BUTTONS: Mapping[str, Button] = {
    "payment": Button("participant", say("Send a payment"), Others.send_a_payment),
    "request": Button("participant", say("Send a lawful camt.087"), Others.send_a_request),
    "faulty-request": Button(
        "participant",
        say("Send a faulty camt.087"),
        Others.send_a_faulty_request,
        {name: words for name, (words, _) in FAULTS.items()},
    ),
    "inquiry": Button("participant", say("Send a camt.026"), Others.send_an_inquiry),
    "rejection": Button("participant", say("Reject your camt.087"), Others.reject_the_request),
    "deal": Button("participant", say("Send a deal"), Others.start_a_deal),
    "period": Button("participant", say("End the statement period"), Others.end_the_period),
    "pay": Button("depository", say("Pay for the deal"), Others.pay_for_the_deal),
    "lose": Button("depository", say("Pay, and lose the camt.054"), partial(Others.pay_for_the_deal, lose=True)),
    "refusal": Button("depository", say("Refuse the deal"), Others.refuse_the_deal),
    "hour": Button("depository", say("Move the clock on"), Others.end_the_period),
}


def _first(items: Iterable[Item], why_none: Phrase) -> Item:
    for each in items:
        return each
    raise UnreachableError(why_none)


def _must_pass(outcome: Outcome) -> None:
    if outcome.refusal:
        raise UnreachableError(say("ЦОСЕП refused it: {why}", why=outcome.refusal))
