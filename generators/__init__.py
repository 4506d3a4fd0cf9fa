"""Hypothesis strategies and builders of SEP messages. Imports nothing from `conformance`."""
