"""The adapter protocol, as both of its sides spell it. It opens no connection."""
