"""Ukrainian names and texts. Faker fills the pools once, because a call of it costs as much as a whole message."""

from functools import cache
from random import Random

# The letters that Ukrainian has and Russian lacks, both apostrophes, and what XML must escape.
AWKWARD = 'Ґава&їжак<є>м\'ята’І"Є"Ї_'
_POOL = 150


@cache
def pool(provider: str) -> tuple[str, ...]:
    from faker import Faker

    faker = Faker("uk_UA")
    faker.seed_instance(provider)
    return tuple(" ".join(getattr(faker, provider)().split()) for _ in range(_POOL))


def party_name(rng: Random) -> str:
    """Short enough for any schema."""
    return fitted(rng.choice(pool(rng.choice(("company", "name")))), 2, 30)


def sentence(rng: Random) -> str:
    text = rng.choice(pool("sentence"))
    return f"{text} {AWKWARD}" if rng.random() < 0.2 else text


def of_length(length: int) -> str:
    """Awkward text that is mostly two bytes a character, so that counting bytes for characters shows."""
    return (AWKWARD * (length // len(AWKWARD) + 1))[:length]


def fitted(text: str, shortest: int, longest: int) -> str:
    """Cut or fill to the limits, with no space left at the end for anyone to trim."""
    text = text[:longest].rstrip()
    return text + of_length(max(shortest, 1) - len(text)) if len(text) < max(shortest, 1) else text
