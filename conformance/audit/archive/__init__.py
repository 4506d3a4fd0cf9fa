"""Reading an archive: its messages, who sent each to whom, and what is known of their times."""
