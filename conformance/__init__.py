"""A conformance suite for SEP-4. The names in `__all__` are the whole public Python surface."""

from conformance.spec.deal import Deal
from conformance.spec.payment import Payment, Transaction
from conformance.spec.replies import Booking, Delivery, Hello, Reading, Sent, Settlement, StatementBlock, Validation
from conformance.spec.version import __version__
from conformance.spec.world import Block, Depository, Participant, World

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
]
