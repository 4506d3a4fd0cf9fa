"""Choosing from a world the parties that a case needs, so that the same case runs on a vendor's own bench."""

from collections.abc import Iterable
from functools import cached_property
from typing import TypeVar

from conformance.language.phrases import Phrase, say
from conformance.spec.world import Block, Depository, Participant, World

T = TypeVar("T")


class UnreachableError(Exception):
    """The target or its world lacks something that the case needs. The case is not run, and nobody is at fault."""

    def __init__(self, reason: Phrase) -> None:
        super().__init__(reason.en)
        self.reason = reason


def one(candidates: Iterable[T], what: Phrase, place: int = 0) -> T:
    found = list(candidates)
    if len(found) <= place:
        raise UnreachableError(say("the world has no {what}", what=what))
    return found[place]


class Parties:
    def __init__(self, world: World) -> None:
        self.world = world

    def block_on(self, code: str | None) -> Block | None:
        blocks = [block for block in self.world.blocks if block.kind == "to_participant" and block.id == code]
        return min(blocks, key=lambda block: block.except_nbu, default=None)

    @cached_property
    def free(self) -> list[Participant]:
        """Participants that no block touches."""
        blocked = {block.id for block in self.world.blocks if block.kind == "to_participant"}
        return [each for each in self.world.participants if each.id not in blocked and each.head not in blocked]

    @cached_property
    def banks(self) -> list[Participant]:
        """Head banks first. On a small bench, any other direct participant stands in."""
        direct = [each for each in self.free if each.direct]
        return sorted(direct, key=lambda each: (each.kind != "bank", each.head is not None))

    @cached_property
    def depositories(self) -> list[Depository]:
        """Those that no block touches."""
        blocks = self.world.blocks
        if any(block.kind == "from_all_depositories" for block in blocks):
            return []
        blocked = {block.id for block in blocks if block.kind == "from_depository"}
        return [each for each in self.world.depositories if each.id not in blocked]

    def bank(self, place: int = 0) -> str:
        return one(self.banks, say("{count} banks free of blocks", count=place + 1), place).id

    def of_kind(self, kind: str) -> str:
        return one((each for each in self.free if each.kind == kind), say("participant of kind {kind}", kind=kind)).id

    def branch(self, model: int) -> Participant:
        branches = (each for each in self.free if each.head and each.direct == (model == 4))
        return one(branches, say("branch of model {model} free of blocks", model=model))

    def depository(self, place: int = 0) -> Depository:
        return one(self.depositories, say("{count} Depositories free of blocks", count=place + 1), place)

    @cached_property
    def stranger(self) -> str:
        """A code that is in no directory."""
        taken = {each.id for each in self.world.participants} | {each.id for each in self.world.depositories}
        return next(code for number in range(399999, 0, -1) if (code := f"{number:06}") not in taken)

    @cached_property
    def balance_account(self) -> str:
        """One that is forbidden to nobody."""
        forbidden = {account for accounts in self.world.forbidden_balance_accounts.values() for account in accounts}
        return next(
            account for number in (*range(2600, 10000), *range(1000, 2600)) if (account := str(number)) not in forbidden
        )
