"""Comparing what a hub did with every outcome that the model allows."""
