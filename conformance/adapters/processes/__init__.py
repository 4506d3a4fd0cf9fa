"""A target's child process: starting it, talking to it, and ending it."""
