"""Seeded faults that break a rule which an archive can show, in a way that it cannot. Each key is a glob of a name."""

UNSEEN: dict[str, str] = {}
