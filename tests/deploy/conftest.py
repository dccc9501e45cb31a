import shutil
import sysconfig

import pytest


@pytest.fixture(scope="session")
def tool(need):
    """`tool(name)` is the path of a program: one of Prometheus's, or one that the extra `ci` pins."""

    def tool(name):
        if name in ("prometheus", "promtool"):
            return need(shutil.which(name), f"{name} (apt install prometheus)")
        return need(shutil.which(name, path=sysconfig.get_path("scripts")), f"{name}, from the extra `ci`")

    return tool
