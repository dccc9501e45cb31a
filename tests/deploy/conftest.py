import shutil
import sys
import sysconfig

import pytest


@pytest.fixture(scope="session")
def tool(need):
    """`tool(name)` is the path of a program: from Debian, conda-forge or the extra `ci`."""

    def tool(name):
        if name in ("prometheus", "promtool"):
            return need(shutil.which(name), f"{name} (apt install prometheus)")
        if name in ("docker-compose", "kustomize"):
            return need(shutil.which(name, path=f"{sys.prefix}/tools/bin"), f"{name}, which .ci/run installs")
        return need(shutil.which(name, path=sysconfig.get_path("scripts")), f"{name}, from the extra `ci`")

    return tool
