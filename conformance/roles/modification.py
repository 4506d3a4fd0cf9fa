"""The checks that an agent makes on a camt.087 from ЦОСЕП: sections 2.6 to 2.8 of camt.087."""

from dataclasses import replace
from datetime import datetime

from conformance.model import camt087
from conformance.model.check import Checklist
from conformance.model.ruling import Rulebook
from conformance.model.state import HubState
from conformance.spec.profile import Profile
from conformance.spec.world import World

FORM = "camt087.participant.form"

# Section 2.8 gives an agent ЦОСЕП's checks. Those on the header, the directory and retention are ЦОСЕП's alone.
_OF_THE_PAYMENT = ("message", "sender", "receiver", "uetr", "end-to-end", "amount", "returned")
_RULES = {f"camt087.original.{name}": f"camt087.participant.{name}" for name in _OF_THE_PAYMENT}
_OF_THE_FORM = ("camt087.mod.", "camt087.remittance.", "camt087.instruction.", "camt087.open.")
_FOR_EVER = 36500


def rulebook(profile: Profile) -> Rulebook:
    checks = [each for each in camt087.CHECKLIST.checks if each.rule in _RULES or each.rule.startswith(_OF_THE_FORM)]
    return Rulebook(profile, {"camt.087": Checklist(camt087.read, checks)})


def agent_rule(hub_rule: str) -> str:
    """The agent's rule that stands for one of ЦОСЕП's."""
    return _RULES.get(hub_rule, FORM)


def new_state(world: World, now: datetime) -> HubState:
    """An agent keeps its payments for as long as the law says, whatever ЦОСЕП's retention is."""
    return HubState(replace(world, retention_days=_FOR_EVER), now)
