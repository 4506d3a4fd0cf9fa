"""Amounts around the limits of narrow integers and of binary floats."""

from decimal import Decimal

from hypothesis import strategies as st

KOPECK = Decimal("0.01")


def of_kopecks(kopecks: int) -> Decimal:
    return Decimal(kopecks).scaleb(-2)


EDGES = {
    "one kopeck": KOPECK,
    "what a float rounds down": Decimal("1.15"),
    "whole hryvnias": Decimal("1000.00"),
    "past a short float": of_kopecks(2**24 + 1),
    "past 2^31 kopecks": of_kopecks(2**31 + 1),
    "past 2^32 kopecks": of_kopecks(2**32 + 125050),
    "past 2^53 kopecks": of_kopecks(2**53 + 1),
}
# Each of a pair fits where their sum does not.
PAIRS = {
    "2^31 kopecks": (of_kopecks(2**31 - 1), of_kopecks(2**30 + 1)),
    "2^53 kopecks": (of_kopecks(2**53 - 1), of_kopecks(2**52 + 6)),
}


def near_misses(amount: Decimal) -> list[Decimal]:
    """Other amounts that a float, or 32 bits, cannot tell from this one."""
    wrapped = of_kopecks(int(amount * 100) ^ 2**32)
    return [each for each in (amount - KOPECK, amount + KOPECK, wrapped) if each > 0]


# A hundred of the largest still fit the 18 digits of a balance.
amounts = st.one_of(st.integers(1, 10**9), st.integers(1, 2**53 + 2**40)).map(of_kopecks) | st.sampled_from(
    list(EDGES.values())
)
