"""Judging recorded traffic as one party, with the referees of a run."""

from conformance.audit.archive.archive import HUB
from conformance.audit.auditing import Audit, audit
from conformance.audit.options import Options
from conformance.audit.visibility import shown_rules, unshown_rules

__all__ = ["HUB", "Audit", "Options", "audit", "shown_rules", "unshown_rules"]
