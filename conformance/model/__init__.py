"""The reference ЦОСЕП: every lawful outcome of a message, and one way to carry it out."""
