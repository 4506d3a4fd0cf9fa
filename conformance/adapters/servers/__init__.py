"""The target's side of each transport, for `serve` and for Python adapters."""
