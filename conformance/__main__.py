"""`python -m conformance` is the `sep-conformance` command."""

import sys

from conformance.cli.main import main

sys.exit(main())
