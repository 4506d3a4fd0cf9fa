"""The reference participant, Depository and validator, each a Python adapter."""
