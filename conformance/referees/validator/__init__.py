"""Judging a program that says yes or no to one message."""
