"""The one result of a run, and the files that users keep: results, stored failures and baselines."""
