"""Reaching a system that exchanges only XML, and answers when it gets round to it."""
