"""The transports of the protocol."""
