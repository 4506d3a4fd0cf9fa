"""A conformance suite for SEP-4. The names in `__all__` are the whole public Python surface."""

from conformance.spec.payment import Payment, Transaction
from conformance.spec.replies import Delivery, Hello, Sent, Settlement
from conformance.spec.version import __version__
from conformance.spec.world import Block, Depository, Participant, World

__all__ = [
    "Block",
    "Delivery",
    "Depository",
    "Hello",
    "Participant",
    "Payment",
    "Sent",
    "Settlement",
    "Transaction",
    "World",
    "__version__",
]
