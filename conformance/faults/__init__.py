"""Targets that are wrong on purpose, or different but lawful. Each changes the model from outside."""
