"""A referee takes exchanges and gives findings. It needs no target, and does not know who made the exchanges."""
