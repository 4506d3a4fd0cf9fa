"""Lengths of lists and values of counters."""

from hypothesis import strategies as st

# Each is the first count that one, two or three digits, or one byte, cannot hold.
STEPS = (10, 100, 256, 1000)
LARGE = 1030


def places(size: int) -> list[int]:
    """The items of a list that are worth asking about, from 0: its ends, and both sides of each step."""
    wanted = {0, size - 1, *(step - back for step in STEPS for back in (0, 1))}
    return sorted(place for place in wanted if 0 <= place < size)


# Mostly short, so that a search stays quick. Batches of round sizes show a lost last item.
sizes = st.one_of(
    st.integers(1, 3), st.integers(1, 12), st.integers(1, 4), st.sampled_from((1, 2, 16, 32, 50, 64, 100))
)
