"""Payments, deals and messages that the scenarios of every role build on."""
