"""Values at which real systems break. Each module has a table for witnesses, and a strategy for searches."""
