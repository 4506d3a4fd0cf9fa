"""Fresh message ids, UETRs and deal ids."""

from collections.abc import Callable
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
    """Every id holds a nonce, so an exchange is made fresh again by replacing those few texts.

    A further nonce is taken when the count no longer fits beside it.
    """

    def __init__(self, new_nonce: Callable[[], int], settings: IdSettings) -> None:
        self.nonces: list[str] = []
        self._new_nonce, self._settings = new_nonce, settings
        self._width = 32 - len(settings.layout.format(kind="1", code="300001", date="20250101", serial=""))
        self._most = 10 ** min(self._width - NONCE_DIGITS, 4) - 1
        self._count = 0
        self._take_a_nonce()

    @property
    def nonce(self) -> str:
        return self.nonces[-1]

    def message_id(self, kind: str, code: str, day: date | str) -> str:
        serial = f"{self._next():0{self._width - NONCE_DIGITS}}{self.nonce}"
        return self._settings.layout.format(kind=kind, code=code, date=str(day).replace("-", ""), serial=serial)

    def uetr(self, rng: Random) -> str:
        bits = f"{rng.getrandbits(44):011x}"
        return f"{self._next():08x}-{bits[:4]}-4{bits[4:7]}-{rng.choice('89ab')}{bits[7:10]}-{bits[10]}{self.nonce}"

    def deal_id(self, bic: str, ending: str = "") -> str:
        return self._settings.end_to_end.format(bic=bic, serial=f"{self._next():04}{self.nonce}{ending}")

    def _next(self) -> int:
        if self._count == self._most:
            self._take_a_nonce()
        self._count += 1
        return self._count

    def _take_a_nonce(self) -> None:
        self.nonces.append(f"{self._new_nonce():0{NONCE_DIGITS}}")
        self._count = 0
