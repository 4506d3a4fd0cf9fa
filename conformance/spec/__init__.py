"""What SEP is: schemas, code lists, rules, and the values that every other layer shares."""
