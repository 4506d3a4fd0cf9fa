"""The probes and the referee of the Depository role. The suite plays ЦОСЕП."""
