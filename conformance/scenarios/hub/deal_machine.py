"""The life of deals: registered, then paid, refused or expired, while blocks and directories change."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from hypothesis import strategies as st

from conformance.cases import worlds
from conformance.cases.machine import Machine, move, pick, picks
from conformance.cases.probe import Walk
from conformance.scenarios.builders import headers
from conformance.scenarios.builders.deals import Deal, asking_for, draft, last_number, pay_for, refusal
from conformance.scenarios.hub import camt054, camt091, camt092
from conformance.spec.world import Block
from generators import deals as at
from generators.edges.amounts import amounts


class Deals(Machine):
    def __init__(self) -> None:
        super().__init__()
        self.case.afresh()
        if self.case.can("advance"):
            self.case.start_at(worlds.kyiv("2025-12-31T21:00:00"))
        self.whole_world = self.case.world
        self.deals: list[Deal] = []

    @move(parties=st.tuples(picks, picks, picks), hours=st.sampled_from((5, 2, 1, 30)), amount=amounts)
    def register(self, parties: tuple[int, int, int], hours: int, amount: Decimal) -> None:
        members = [each.id for each in self.whole_world.participants if each.kind == "bank"]
        payer, payee = pick(members, parties[0]), pick(members, parties[1] + 1)
        depository = pick(self.whole_world.depositories, parties[2])
        deal = draft(self.case, payer, payee, depository, timedelta(hours=hours), amount)
        deal.request.send(self.case, focus="camt091.accept")
        self.deals.append(deal)

    @move(which=picks, message=st.sampled_from(("pacs.008", "pacs.009")), accepted=st.sampled_from((True, True, False)))
    def pay(self, which: int, message: str, accepted: bool) -> None:
        if deal := pick([deal for deal in self.deals if self._can_be_paid(deal)], which):
            pay_for(self.case, deal, message, accepted=accepted)

    def _can_be_paid(self, deal: Deal) -> bool:
        """A payment is a settled fact, so only one that a hub would let through is made."""
        held, world = self.case.model.deals.get(deal.end_to_end_id), self.case.world
        is_listed = world.depository(deal.depository.id) and all(map(world.participant, (deal.payer, deal.payee)))
        payer, payee = (world.direct_participant(code) for code in (deal.payer, deal.payee))
        is_open = held is not None and not held.closed and held.sent_to == payer and self.case.now < deal.deadline
        return bool(is_listed and is_open and payer != payee)

    @move(
        which=picks,
        by=st.sampled_from(("agent", "agent", "branch", "payee")),
        reason=st.sampled_from(("AM04", "AM04", "NARR")),
    )
    def refuse(self, which: int, by: str, reason: str) -> None:
        if (deal := pick(self.deals, which)) and self.case.may_send("camt.092"):
            sender = {"branch": deal.payer, "payee": deal.payee}.get(by)
            refusal(self.case, deal, sender).but({at.REASON: reason}).send(self.case, focus="camt092.accept")

    @move(which=picks, back=st.integers(0, 3))
    def ask_for_a_duplicate(self, which: int, back: int) -> None:
        depository = pick(self.whole_world.depositories, which)
        if depository and self.case.may_send("camt.060") and "camt.054" in self.case.session.hello.messages:
            number = max(1, last_number(self.case, depository) + 1 - back)
            asking_for(self.case, depository, number).send(self.case, focus="camt060.accept")

    @move(which=picks, kind=st.sampled_from(("none", "participant", "except NBU", "Depository", "all")))
    def set_a_block(self, which: int, kind: str) -> None:
        member = pick([each.id for each in self.whole_world.participants], which)
        depository = pick([each.id for each in self.whole_world.depositories], which)
        blocks = {
            "participant": [Block("to_participant", member)],
            "except NBU": [Block("to_participant", member, except_nbu=True)],
            "Depository": [Block("from_depository", depository)],
            "all": [Block("from_all_depositories")],
        }
        self.case.update(replace(self.case.world, blocks=tuple(blocks.get(kind, ()))))

    @move(which=picks, change=st.sampled_from(("restore", "Depository", "payer", "model")))
    def change_the_directory(self, which: int, change: str) -> None:
        deal, world = pick(self.deals, which), self.whole_world
        branch = pick([each for each in world.participants if each.head], which)
        if deal and change in ("Depository", "payer"):
            world = headers.without(world, deal.depository.id if change == "Depository" else deal.payer)
        elif branch and change == "model":
            world = headers.with_branches_direct(world, branch.head, direct=not branch.direct)
        self.case.update(world)

    @move()
    def restart(self) -> None:
        if self.case.can("restart"):
            self.case.restart()

    @move(minutes=st.sampled_from((1, 59, 60, 120)))
    def wait(self, minutes: int) -> None:
        self.case.advance(self.case.now + timedelta(minutes=minutes))


_REACHED = (
    *camt091.FORWARD,
    *camt092.FORWARD,
    *camt054.NOTIFICATION,
    *camt054.DUPLICATE,
    "camt091.AI*",
    "camt092.[DT]E*",
)
PROBES = [
    Walk(id="camt091/machine", focus="camt091.accept", messages=("camt.091",), also=_REACHED, machine=Deals, steps=40)
]
