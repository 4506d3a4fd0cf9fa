"""The adapter protocol and its transports."""
