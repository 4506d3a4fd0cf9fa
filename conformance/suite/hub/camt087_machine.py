"""camt.087 amid payments, returns, changes of the directory, time and repeated requests."""

from datetime import timedelta
from decimal import Decimal

from hypothesis import strategies as st

from conformance.spec import clock
from conformance.spec.payment import Payment
from conformance.suite.cast import Cast
from conformance.suite.hub import headers
from conformance.suite.hub.camt087 import FORWARD, REJECTION
from conformance.suite.hub.letters import Letter, emptied
from conformance.suite.hub.payments import give_back, pay, request_about, transaction
from conformance.suite.machine import Machine, move, pick, picks
from conformance.suite.probe import Walk
from generators import camt087 as at
from generators.strategies import payable_amounts

_SLIPS = ("amount", "end-to-end id", "UETR", "name", "assignee", "date", "used id", "empty")


class Investigations(Machine):
    def __init__(self) -> None:
        super().__init__()
        self.whole_world = self.stage.world
        self.payments: list[Payment] = []
        self.letters: list[Letter] = []

    def _direct(self) -> list[str]:
        return [each.id for each in self.stage.cast.free if each.direct]

    @move(
        parties=st.tuples(picks, picks),
        message=st.sampled_from(("pacs.008", "pacs.009")),
        parts=st.lists(st.tuples(payable_amounts, st.sampled_from((True, True, False))), min_size=1, max_size=3),
    )
    def settle(self, parties: tuple[int, int], message: str, parts: list[tuple[Decimal, bool]]) -> None:
        sender = pick(self._direct(), parties[0])
        if receiver := pick([code for code in self._direct() if code != sender], parties[1]):
            transactions = [transaction(self.stage, amount, accepted=accepted) for amount, accepted in parts]
            self.payments.append(pay(self.stage, transactions, message, sender, receiver))

    @move(which=picks, part=picks)
    def return_a_transaction(self, which: int, part: int) -> None:
        payment = pick(self.payments, which)
        if payment is None or not {payment.sender, payment.receiver} <= set(self._direct()):
            return
        model = self.stage.model
        returnable = [each for each in payment.accepted if each.uetr not in model.returned]
        if (one := pick(returnable, part)) and self.stage.now - model.payments[payment.msg_id].at < clock.DAY:
            give_back(self.stage, payment, one)

    @move(which=picks, part=picks)
    def request(self, which: int, part: int) -> None:
        self._request(which, part, frozenset())

    @move(which=picks, part=picks, slips=st.frozensets(st.sampled_from(_SLIPS), min_size=1, max_size=3))
    def request_with_slips(self, which: int, part: int, slips: frozenset[str]) -> None:
        self._request(which, part, slips)

    def _request(self, which: int, part: int, slips: frozenset[str]) -> None:
        if not self.payments:
            self.payments.append(pay(self.stage, (), "pacs.008", *self._direct()[:2]))
        payment, other = self.payments[-1 - which % len(self.payments)], self.payments[0]
        letter = request_about(self.stage, payment, part % len(payment.transactions))
        wrong = {
            "amount": {at.AMOUNT: str(other.transactions[0].amount + 1)},
            "end-to-end id": {at.END_TO_END: other.transactions[0].end_to_end_id},
            "UETR": {at.UETR: other.transactions[0].uetr},
            "name": {at.ORIGINAL_NAME: "pacs.009.001.08"},
            "assignee": {at.ASSIGNEE: other.sender},
            "date": {at.CREATED: headers.dated(self.stage, part % 4 - 2, "12:00:00")},
            "used id": {at.ID: payment.msg_id},
        }
        for slip in sorted(slips):
            letter = letter.but(wrong.get(slip, {}))
        self.letters.append(letter)
        letter.post(self.stage, edit=emptied("Mod") if "empty" in slips else None)

    @move(which=picks)
    def repeat_a_request(self, which: int) -> None:
        if letter := pick(self.letters, which):
            letter.post(self.stage)

    @move(which=picks, change=st.sampled_from(("restore", "remove", "model 3")))
    def change_the_directory(self, which: int, change: str) -> None:
        payment, world = pick(self.payments, which), self.whole_world
        if payment and change == "remove":
            world = headers.without(world, (payment.sender, payment.receiver)[which % 2])
        elif change == "model 3":
            world = headers.with_branches_direct(world, Cast(world).branch(4).head, direct=False)
        self.stage.update(world)

    @move(hours=st.sampled_from((1, 13, 14, 24, 49)))
    def wait(self, hours: int) -> None:
        self.stage.advance(self.stage.now + timedelta(hours=hours))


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
