"""Scenarios for ЦОСЕП. The suite plays banks and Depositories."""
