"""camt.087 amid payments, returns, changes of the directory, time and repeated requests."""

from datetime import timedelta
from decimal import Decimal

from hypothesis import strategies as st

from conformance.cases.machine import Machine, move, pick, picks
from conformance.cases.parties import Parties
from conformance.cases.probe import Walk
from conformance.scenarios.builders import headers
from conformance.scenarios.builders.payments import give_back, pay, request_about, transaction
from conformance.scenarios.builders.samples import Sample, emptied
from conformance.scenarios.hub.camt087 import FORWARD, REJECTION
from conformance.spec import clock
from conformance.spec.payment import Payment
from generators import camt087 as at
from generators.edges.amounts import amounts
from generators.edges.texts import ids

_SLIPS = ("amount", "end-to-end id", "UETR", "name", "assignee", "date", "used id", "empty")


class Investigations(Machine):
    def __init__(self) -> None:
        super().__init__()
        self.whole_world = self.case.world
        self.payments: list[Payment] = []
        self.samples: list[Sample] = []

    def _direct(self) -> list[str]:
        return [each.id for each in self.case.parties.free if each.direct]

    @move(
        parties=st.tuples(picks, picks),
        message=st.sampled_from(("pacs.008", "pacs.009")),
        parts=st.lists(st.tuples(amounts, ids, st.sampled_from((True, True, False))), min_size=1, max_size=3),
    )
    def settle(self, parties: tuple[int, int], message: str, parts: list[tuple[Decimal, str, bool]]) -> None:
        sender = pick(self._direct(), parties[0])
        if receiver := pick([code for code in self._direct() if code != sender], parties[1]):
            transactions = [
                transaction(self.case, amount, self.case.text(name, daring=False), accepted=accepted)
                for amount, name, accepted in parts
            ]
            self.payments.append(pay(self.case, transactions, message, sender, receiver))

    @move(which=picks, part=picks)
    def return_a_transaction(self, which: int, part: int) -> None:
        payment = pick(self.payments, which)
        if payment is None or not {payment.sender, payment.receiver} <= set(self._direct()):
            return
        model = self.case.model
        returnable = [each for each in payment.accepted if each.uetr not in model.returned]
        if (one := pick(returnable, part)) and self.case.now - model.payments[payment.msg_id].at < clock.DAY:
            give_back(self.case, payment, one)

    @move(which=picks, part=picks)
    def request(self, which: int, part: int) -> None:
        self._request(which, part, frozenset())

    @move(which=picks, part=picks, slips=st.frozensets(st.sampled_from(_SLIPS), min_size=1, max_size=3))
    def request_with_slips(self, which: int, part: int, slips: frozenset[str]) -> None:
        self._request(which, part, slips)

    def _request(self, which: int, part: int, slips: frozenset[str]) -> None:
        if not self.payments:
            self.payments.append(pay(self.case, (), "pacs.008", *self._direct()[:2]))
        payment, other = self.payments[-1 - which % len(self.payments)], self.payments[0]
        sample = request_about(self.case, payment, part % len(payment.transactions))
        wrong = {
            "amount": {at.AMOUNT: str(other.transactions[0].amount + 1)},
            "end-to-end id": {at.END_TO_END: other.transactions[0].end_to_end_id},
            "UETR": {at.UETR: other.transactions[0].uetr},
            "name": {at.ORIGINAL_NAME: "pacs.009.001.08"},
            "assignee": {at.ASSIGNEE: other.sender},
            "date": {at.CREATED: headers.dated(self.case, part % 4 - 2, "12:00:00")},
            "used id": {at.ID: payment.msg_id},
        }
        for slip in sorted(slips):
            sample = sample.but(wrong.get(slip, {}))
        self.samples.append(sample)
        sample.send(self.case, edit=emptied("Mod") if "empty" in slips else None)

    @move(which=picks)
    def repeat_a_request(self, which: int) -> None:
        if sample := pick(self.samples, which):
            sample.send(self.case)

    @move(which=picks, change=st.sampled_from(("restore", "remove", "model 3")))
    def change_the_directory(self, which: int, change: str) -> None:
        payment, world = pick(self.payments, which), self.whole_world
        if payment and change == "remove":
            world = headers.without(world, (payment.sender, payment.receiver)[which % 2])
        elif change == "model 3":
            world = headers.with_branches_direct(world, Parties(world).branch(4).head, direct=False)
        self.case.update(world)

    @move()
    def restart(self) -> None:
        if self.case.can("restart"):
            self.case.restart()

    @move(hours=st.sampled_from((1, 13, 14, 24, 49)))
    def wait(self, hours: int) -> None:
        self.case.advance(self.case.now + timedelta(hours=hours))


_CHECKS = ("camt087.id.unique", "camt087.date", "camt087.assigne?.*", "camt087.original.*")
PROBES = [
    Walk(
        id="camt087/machine",
        focus="camt087.accept",
        messages=("camt.087",),
        also=(*FORWARD, *REJECTION, *_CHECKS),
        machine=Investigations,
    )
]
