"""What a scenario works with: one case, its parties and world, and the session that sends its steps."""
