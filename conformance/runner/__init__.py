"""Running the scenarios: the plan of jobs, searching and shrinking, and adding up the result."""
