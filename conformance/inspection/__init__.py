"""Judging messages from their bytes alone, with no target and no history."""
