"""Scenarios for a bank's system. The suite plays ЦОСЕП."""
