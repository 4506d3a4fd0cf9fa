"""The probes and the referee of the validator role."""
