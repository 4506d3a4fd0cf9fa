"""What a run was asked to do."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from conformance.adapters.clients.connection import Link
from conformance.adapters.clients.redaction import redactor
from conformance.gateways.file import PREFIX, GatewayFile, load_gateway
from conformance.results.records import Known
from conformance.spec.profile import DEFAULT, Profile
from conformance.spec.world import World
from generators.edges.sizes import LARGE

DEFAULT_EXAMPLES = 200
# As many hours lie between the two days on which the clocks change.
_LARGEST = 4800


@dataclass(frozen=True)
class Settings:
    """`shard` is (index, count), from 1. `until` is the time on the wall up to which more cases are drawn.

    `out` is the run's folder, in which a gateway keeps the traffic.
    """

    link: Link
    profile: Profile = DEFAULT
    roles: tuple[str, ...] = ()
    rules: tuple[str, ...] = ()
    examples: int = DEFAULT_EXAMPLES
    seed: int = 0
    strict: bool = False
    world: World | None = None
    baseline: tuple[Known, ...] = ()
    rate: float | None = None
    shard: tuple[int, int] | None = None
    until: float | None = None
    shrink_seconds: float = 20.0
    max_size: int | None = None
    require: tuple[str, ...] = ()
    out: Path = Path("reports")
    world_file: Path | None = None

    @cached_property
    def gateway(self) -> GatewayFile | None:
        address = self.link.address
        return load_gateway(Path(address.removeprefix(PREFIX))) if address.startswith(PREFIX) else None

    @property
    def redact(self) -> Callable[[str], str]:
        return self.gateway.redactor() if self.gateway else redactor(self.link)

    @property
    def size(self) -> int:
        """The length of the longest list. Four times the examples double it."""
        wanted = round(LARGE * max(1.0, self.examples / DEFAULT_EXAMPLES) ** 0.5)
        return min(wanted, _LARGEST, self.max_size or _LARGEST)
