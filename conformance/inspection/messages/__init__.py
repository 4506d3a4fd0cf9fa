"""How `check` judges the messages other than statements."""
