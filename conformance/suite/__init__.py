"""The properties, their scenarios, and the comparison of outcomes."""
