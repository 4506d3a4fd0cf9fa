"""Measure every row, or those of the groups that are named, and print the table of docs/project/performance.md."""

import os
import platform
import sys
import tempfile
from pathlib import Path

from benchmarks import audits, gateways, generation, runs, sandbox, statements

with tempfile.TemporaryDirectory() as folder:
    groups = {
        "generation": generation.rows(),
        "runs": runs.rows(Path(folder)),
        "gateways": gateways.rows(Path(folder)),
        "sandbox": sandbox.rows(Path(folder)),
        "statements": statements.rows(Path(folder)),
        "audits": audits.rows(Path(folder)),
    }
    if unknown := set(sys.argv[1:]) - set(groups):
        sys.exit(f"There is no group {', '.join(unknown)}. Choose from: {', '.join(groups)}")
    print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Measure | Figure | Reach | Reached |\n|---|---|---|---|")
    for name in sys.argv[1:] or groups:
        for row in groups[name]:
            print(f"| {row.measure} | {row.figure} | {row.reach} | {'yes' if row.is_reached else 'no'} |", flush=True)
