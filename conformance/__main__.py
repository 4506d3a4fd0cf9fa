"""`python -m conformance` is the `sep-conformance` command."""

import sys
from pathlib import Path

# `-m` puts the current directory first, where a user's `queue.py` or `generators/` would stand in for ours.
if not sys.flags.safe_path and Path(sys.path[0]) != Path(__file__).parent.parent:
    del sys.path[0]

from conformance.cli.main import main

sys.exit(main())
