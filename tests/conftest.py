import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def calls_dir():
    """The folder of public call data, which is not part of the project."""
    folder = os.environ.get("CALLCENTER_CALLS_DIR", "")
    if not folder or not Path(folder).is_dir():
        pytest.skip("real call data is absent: set CALLCENTER_CALLS_DIR to its folder (see docs/evidence.md)")
    return Path(folder)
