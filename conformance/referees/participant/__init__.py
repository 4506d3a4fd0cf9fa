"""Judging a bank's system."""
