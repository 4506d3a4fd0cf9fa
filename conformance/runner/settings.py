"""What a run was asked to do."""

from dataclasses import dataclass

from conformance.adapters.clients.connection import Link
from conformance.results.records import Known
from conformance.spec.profile import DEFAULT, Profile
from conformance.spec.world import World

DEFAULT_EXAMPLES = 200


@dataclass(frozen=True)
class Settings:
    """`shard` is (index, count), from 1. `until` is the time on the wall up to which more cases are drawn."""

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
