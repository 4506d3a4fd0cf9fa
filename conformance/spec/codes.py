"""Code lists and constants that the NBU texts name."""

from pathlib import Path

# ISO 20022's ExternalStatusReason1Code (the NBU's list 16), release 2Q2026.
STATUS_REASONS = frozenset(Path(__file__).with_name("status-reasons.txt").read_text("ascii").split())

NBU_DEPOSITORY = "100016"
WITHDRAWN_CODE = "DE06"
FIXED_VERSION = ".001.01"
