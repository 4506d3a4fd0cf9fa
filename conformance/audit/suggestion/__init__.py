"""Learning the profile from an archive. Nothing is suggested without evidence."""
