"""Scenarios for a Depository's system. The suite plays ЦОСЕП."""
