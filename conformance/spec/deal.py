"""A securities deal, as the suite hands it to a Depository."""

from dataclasses import asdict, dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from conformance.spec import clock, money
from conformance.tables import REQUIRED, Table


@dataclass(frozen=True)
class Party:
    """The payer or the payee. `agent` is its bank's code, and `code` its own in a `scheme` such as USRC."""

    name: str
    agent: str
    iban: str
    scheme: str
    code: str


@dataclass(frozen=True)
class Security:
    code: str
    type: str


@dataclass(frozen=True)
class Deal:
    end_to_end_id: str
    amount: Decimal
    deadline: datetime
    payer: Party
    payee: Party
    securities: tuple[Security, ...]

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {
            "amount": money.spell(self.amount),
            "deadline": clock.spell(self.deadline),
            "securities": [asdict(security) for security in self.securities],
        }


def read_deal(table: Table) -> Deal:
    return Deal(
        end_to_end_id=table.get("end_to_end_id", str),
        amount=table.amount("amount"),
        deadline=table.time("deadline"),
        payer=_party(table.table("payer", REQUIRED)),
        payee=_party(table.table("payee", REQUIRED)),
        securities=tuple(
            Security(row.get("code", str), row.get("type", str)) for row in table.tables("securities", REQUIRED)
        ),
    )


def _party(row: Table) -> Party:
    return Party(row.get("name", str), row.code("agent"), *(row.get(key, str) for key in ("iban", "scheme", "code")))
