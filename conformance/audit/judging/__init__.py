"""Putting the messages of an archive before the referees, with no more history than the archive shows."""
