"""Comparing what a target did with every outcome that the model allows."""
