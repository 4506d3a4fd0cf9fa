"""Texts in English and Ukrainian."""
