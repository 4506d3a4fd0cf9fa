"""The probes and the referee of the participant role. The suite plays ЦОСЕП."""
