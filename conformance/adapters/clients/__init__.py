"""The suite's side of each transport."""
