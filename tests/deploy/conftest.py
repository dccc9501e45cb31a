import os
import shutil
import sys
from pathlib import Path

import pytest

_SOURCES = {
    "prometheus": "apt install prometheus",
    "promtool": "apt install prometheus",
    "kubectl": "1.21 or later",
}


@pytest.fixture(scope="session")
def tool(need):
    """`tool(name)` is the path of a program, from this Python's environment or the PATH."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return lambda name: need(
        shutil.which(name, path=path), f"{name} ({_SOURCES.get(name, 'the extra `ci`')})"
    )
