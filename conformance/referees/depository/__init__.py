"""Judging a Depository's system."""
