"""Fresh message ids, UETRs and deal ids."""

import itertools
from dataclasses import dataclass
from datetime import date
from random import Random

NONCE_DIGITS = 11


@dataclass(frozen=True)
class IdSettings:
    """`layout` and `end_to_end` are templates, as a profile gives them."""

    layout: str = "{kind}{code}{date}{serial}"
    end_to_end: str = "{bic}{serial}"


class FreshIds:
    """Everything from one of these holds its nonce, so an exchange is made fresh again by replacing that one text."""

    def __init__(self, nonce: int, settings: IdSettings) -> None:
        self.nonce = f"{nonce:0{NONCE_DIGITS}}"
        self._settings = settings
        self._count = itertools.count(1)
        self._width = 32 - len(settings.layout.format(kind="1", code="300001", date="20250101", serial=""))

    def message_id(self, kind: str, code: str, day: date | str) -> str:
        serial = f"{next(self._count):0{self._width - NONCE_DIGITS}}{self.nonce}"
        return self._settings.layout.format(kind=kind, code=code, date=str(day).replace("-", ""), serial=serial)

    def uetr(self, rng: Random) -> str:
        bits = f"{rng.getrandbits(44):011x}"
        return (
            f"{next(self._count):08x}-{bits[:4]}-4{bits[4:7]}-{rng.choice('89ab')}{bits[7:10]}-{bits[10]}{self.nonce}"
        )

    def deal_id(self, bic: str) -> str:
        return self._settings.end_to_end.format(bic=bic, serial=f"{next(self._count):04}{self.nonce}")
