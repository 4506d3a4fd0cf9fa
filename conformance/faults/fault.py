"""A named change of a reference implementation."""

from collections.abc import Callable
from dataclasses import dataclass

from conformance.spec.profile import Profile


@dataclass(frozen=True)
class Fault:
    """`make` gives a Python adapter that breaks `rule`. `needs` adapts a profile that lacks the rule.

    One that `is_strict` has a tighter schema than the reference.
    """

    name: str
    rule: str
    text: str
    make: Callable[[Profile], object]
    role: str = "hub"
    needs: Callable[[Profile], Profile] = lambda profile: profile
    is_strict: bool = False


@dataclass(frozen=True)
class Variant:
    """An implementation that differs from the reference and is just as lawful, in the rules that `rules` match."""

    name: str
    text: str
    make: Callable[[Profile], object]
    rules: tuple[str, ...] = ()
    role: str = "hub"
