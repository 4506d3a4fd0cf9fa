"""A seeded corpus of messages with their expected outcomes, for teams who test in another language."""
