"""The suite's end of each way in which XML travels."""
