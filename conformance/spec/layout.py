"""How a message id is laid out. The NBU's document on identification is not at hand, so this is a setting."""

import re
from dataclasses import dataclass
from datetime import date
from functools import cached_property

LENGTH = 32
MIN_SERIAL = 14
_WIDTHS = {"kind": 1, "code": 6, "date": 8}
_TOKEN = re.compile(r"\{(kind|code|date|serial)\}|[0-9]")


@dataclass(frozen=True)
class IdParts:
    kind: str | None
    code: str
    day: date | None = None


@dataclass(frozen=True)
class IdLayout:
    """A template of `{kind}`, `{code}`, `{date}`, `{serial}` and fixed digits. The serial fills the id to 32 digits."""

    layout: str = "{kind}{code}{date}{serial}"
    participant: str = "1"
    hub: str = "2"
    depository: str = "3"
    hub_code: str = "000000"

    @cached_property
    def serial_width(self) -> int:
        return LENGTH - sum(_WIDTHS.get(token[1], 0) if token[1] else 1 for token in _TOKEN.finditer(self.layout))

    def problem(self) -> str | None:
        """What makes this layout unusable, if anything does."""
        names = [token[1] for token in _TOKEN.finditer(self.layout) if token[1]]
        if _TOKEN.sub("", self.layout) or len(set(names)) < len(names) or not {"code", "serial"} <= set(names):
            return "must hold {code} and {serial} once each, and may hold {kind}, {date} and digits"
        if self.serial_width < MIN_SERIAL:
            return f"leaves {self.serial_width} digits for {{serial}}, and the suite needs {MIN_SERIAL}"
        samples = (
            self.make(kind, self.hub_code, date.max, 0) for kind in (self.participant, self.hub, self.depository)
        )
        if any(sample.startswith("0") for sample in samples):
            return "gives ids that begin with 0, which SEP forbids"
        return None

    def make(self, kind: str, code: str, day: date, serial: int) -> str:
        return self.layout.format(kind=kind, code=code, date=f"{day:%Y%m%d}", serial=f"{serial:0{self.serial_width}}")

    def read(self, msg_id: str) -> IdParts | None:
        """The sender's kind and code, or None if the id does not follow the layout or names no real date."""
        found = self._pattern.fullmatch(msg_id)
        if not found or msg_id.startswith("0"):
            return None
        parts = found.groupdict()
        try:
            day = date.fromisoformat(parts["date"]) if "date" in parts else None
        except ValueError:
            return None
        return IdParts(parts.get("kind"), parts["code"], day)

    def fits(self, msg_id: str, kind: str, code: str | None) -> bool:
        """Whether a sender of this kind and code could have made the id. Any code will do for None."""
        parts = self.read(msg_id)
        return parts is not None and parts.kind in (None, kind) and code in (None, parts.code)

    def code_in(self, msg_id: str) -> str | None:
        """The digits where the sender's code belongs, even if the rest of the id is wrong."""
        found = self._pattern.fullmatch(msg_id)
        return found["code"] if found else None

    def from_hub(self, msg_id: str) -> bool:
        return self.fits(msg_id, self.hub, self.hub_code)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        widths = _WIDTHS | {"serial": self.serial_width}
        return re.compile(self.layout.format(**{name: f"(?P<{name}>[0-9]{{{n}}})" for name, n in widths.items()}))
