"""The worlds that the suite loads. Codes, BICs and forbidden accounts are examples, not NBU data."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from conformance.spec import clock
from conformance.spec.codes import NBU_DEPOSITORY
from conformance.spec.world import Block, Depository, Participant, World

_FUNDS = Decimal("900000000000.00")


def kyiv(text: str) -> datetime:
    moment = clock.instant(text)
    assert moment is not None
    return moment


def _bank(code: str, kind: str = "bank", *, instant: bool = False) -> Participant:
    return Participant(code, kind, instant=instant, balance=_FUNDS, instant_balance=_FUNDS * instant)


ORDINARY = World(
    now=kyiv("2025-03-04T10:00:00"),
    participants=(
        _bank("305299", instant=True),
        _bank("322001"),
        _bank("300465", instant=True),
        Participant("322669", head="300465", instant=True),
        Participant("325796", head="300465"),
        _bank("351005"),
        Participant("351016", head="351005", direct=False),
        _bank("300001", "nbu"),
        _bank("820172", "treasury"),
        _bank("899001", "other"),
    ),
    depositories=(Depository("100024", "NDUAUAUKXXX"), Depository(NBU_DEPOSITORY, "NBUAUAUXXXX")),
    forbidden_balance_accounts={"bank": ("1001", "6010"), "nbu": ("1002",), "treasury": ("3122",)},
    statement_hours=24,
    retention_days=3,
)

# One of every block but the one on all Depositories, which would leave nothing else to try.
WITH_BLOCKS = replace(
    ORDINARY,
    participants=(
        *ORDINARY.participants,
        *map(_bank, ("380805", "320478", "334851", "328209", "339500")),
        Participant("380816", head="380805"),
        Participant("334862", head="334851", direct=False),
        Participant("328210", head="328209", direct=False),
        Participant("339511", head="339500", direct=False),
        Participant("339522", head="339500", direct=False),
        Participant("339533", head="339500", direct=False),
    ),
    depositories=(*ORDINARY.depositories, Depository("100032", "DEPOUAUKXXX")),
    blocks=(
        Block("from_depository", "100032"),
        *(Block("to_participant", code) for code in ("380805", "334851", "339511")),
        *(Block("to_participant", code, except_nbu=True) for code in ("320478", "328209", "339522")),
    ),
)

ALL_BLOCKED = replace(ORDINARY, blocks=(Block("from_all_depositories"),))

STATEMENTS = replace(ORDINARY, participants=ORDINARY.participants[:7], depositories=(), statement_hours=6)
