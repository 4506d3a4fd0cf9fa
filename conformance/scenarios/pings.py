"""Messages that any system answers. Their answers show that it is listening, and are not judged."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from conformance.cases.case import Case
from conformance.cases.parties import UnreachableError
from conformance.cases.session import Session
from conformance.gateways.gateway import Ping
from conformance.protocol.exchange import Step
from conformance.referees.scorecard import Scorecard
from conformance.scenarios.builders import deals, payments
from conformance.scenarios.builders.hub_messages import hub_id
from conformance.scenarios.depository.deals import unblocked
from conformance.scenarios.depository.hub_side import new_deal, start
from conformance.scenarios.participant.camt087 import CREDITOR, about, other_bank, received
from conformance.spec import clock
from conformance.spec.payment import Payment
from generators import camt087
from generators.tree import NoSuchElementError


class _Unsent(Session):
    def send(self, step: Step, card: Scorecard) -> None:
        self.history.append(step)

    def _wait_out_midnight(self) -> None:
        """Nothing is sent."""


def _about_no_payment(case: Case) -> None:
    payment = Payment("pacs.008", hub_id(case), other_bank(case), case.code, (payments.transaction(case),))
    about(case, payment).send(case)


def _wrong_in_every_way(case: Case) -> None:
    """For a bank that passes over a request about a payment which it does not know."""
    payment = received(case, CREDITOR)
    about(case, replace(payment, transactions=(payments.transaction(case),))).but({camt087.AMOUNT: "1.00"}).send(case)


def _a_deal(case: Case) -> None:
    unblocked(case)
    start(case, new_deal(case))


def _to_a_hub_about_no_payment(case: Case) -> None:
    sender, receiver = case.parties.bank(0), case.parties.bank(1)
    payment = Payment("pacs.008", case.message_id(sender), sender, receiver, (payments.transaction(case),))
    payments.request_about(case, payment).send(case)


# Those for a hub change nothing that a case could see.
_PINGS: dict[str, list[tuple[str, Callable[[Case], object]]]] = {
    "participant": [("camt.087", _about_no_payment), ("camt.087", _wrong_in_every_way)],
    "depository": [("camt.091", _a_deal)],
    "hub": [
        ("camt.087", _to_a_hub_about_no_payment),
        ("camt.091", lambda case: deals.draft(case, within=-clock.DAY).request.send(case)),
        ("camt.092", lambda case: deals.refusal(case, deals.draft(case)).send(case)),
        ("camt.060", lambda case: deals.asking_for(case, case.parties.depository(), None).send(case)),
    ],
}


def pings(session: Session) -> Iterator[Ping]:
    for message, scenario in _PINGS[session.role]:
        case = Case(_Unsent(session.target, session.hello, session.profile, session.role, session.bench), "")
        with suppress(UnreachableError, NoSuchElementError):
            if message in session.hello.messages:
                scenario(case)
                yield [step.request for step in case.steps[1:]], case.fresh.nonces
