import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis.configuration import set_hypothesis_home_dir

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")
set_hypothesis_home_dir(Path(tempfile.gettempdir()) / "sep-conformance-hypothesis")


@pytest.fixture(scope="session")
def shared():
    """The folder of outside files, which are not part of the project: ISO's schemas, real identifiers, foreign camt."""
    folder = os.environ.get("SEP_CONFORMANCE_SHARED")
    if not folder:
        pytest.skip("SEP_CONFORMANCE_SHARED does not name the folder with iso20022/, vectors/ and public-camt/")
    return Path(folder)
