"""The cases for the hub role."""
