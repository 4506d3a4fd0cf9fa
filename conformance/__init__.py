"""A conformance suite for SEP-4. The names in `__all__` are the whole public Python surface."""

from typing import TYPE_CHECKING

from conformance.protocol.replies import Booking, Delivery, Hello, Reading, Sent, Settlement, StatementBlock, Validation
from conformance.spec.deal import Deal
from conformance.spec.payment import Payment, Transaction
from conformance.spec.world import Block, Depository, Participant, World
from conformance.version import __version__

if TYPE_CHECKING:
    from conformance.vendor_pytest import pytest_suite

__all__ = [
    "Block",
    "Booking",
    "Deal",
    "Delivery",
    "Depository",
    "Hello",
    "Participant",
    "Payment",
    "Reading",
    "Sent",
    "Settlement",
    "StatementBlock",
    "Transaction",
    "Validation",
    "World",
    "__version__",
    "pytest_suite",
]


def __getattr__(name: str) -> object:
    """`pytest_suite` brings in pytest and Hypothesis, which an adapter should not have to wait for."""
    if name != "pytest_suite":
        raise AttributeError(f"module 'conformance' has no attribute {name!r}")
    from conformance.vendor_pytest import pytest_suite

    return pytest_suite
