"""Installing takes a minute, so one installation serves every check, and only in CI."""

import json
import os
import shutil
import tempfile
from pathlib import Path

import pytest

from tests.deploy.files import ROOT, run
from tests.deploy.image import Image
from utmax.native.compiled import CACHE_FOLDER

COMMANDS = (ROOT / "tests/deploy/commands.py").read_text()

pytestmark = pytest.mark.skipif(os.environ.get("CI") != "true", reason="slow: runs when CI=true")


@pytest.fixture
def folder():
    """Another user cannot enter pytest's own folders."""
    with tempfile.TemporaryDirectory(prefix="asra-image-") as name:
        Path(name).chmod(0o755)
        yield Path(name)


def test_the_image_s_steps_and_an_install_from_git_work_offline_and_away_from_the_source(folder, need):
    need(os.geteuid() == 0 and shutil.which("ip"), "root and iproute2, to become a user with no network")
    repository = commit_working_tree(folder / "repository")
    image = Image(folder, context=repository)
    # .ci/run has compiled the kernels for any CPU. If the image asks for the same, its build finds them.
    shutil.copytree(CACHE_FOLDER, folder / "opt/asra/kernels" / CACHE_FOLDER.name)
    image.give_installation_to(image.uid)
    image.build()
    assert image.environment["NUMBA_CPU_NAME"] == "generic"

    image.give_installation_to(0)
    arguments = json.dumps([image.entry_point + image.command, image.health_check])
    image.run_offline("python3", "-", arguments, input=(ROOT / "tests/deploy/visit.py").read_text())
    assert "Compiling" not in image.run_offline("sh", "-c", "asra compile 2>&1")
    assert "all ran" in image.run_offline("python3", "-", input=COMMANDS)
    kernels = list(Path(image.environment["UTMAX_CACHE_DIR"]).rglob("*.nbi"))
    assert kernels
    assert all(b"generic" in index.read_bytes() for index in kernels), "kernels are tied to this CPU"

    image.give_installation_to(image.uid)
    run("chown", "-R", str(image.uid), repository)
    image.run_online(f"pip uninstall --yes asra-planner && pip install git+{repository.as_uri()}")
    shutil.rmtree(repository)
    assert "succeeded" in image.run_offline("asra", "demo")
    assert "all ran" in image.run_offline("python3", "-", input=COMMANDS)


def commit_working_tree(target):
    """A repository of the project as it is now, committed or not."""
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in filter(None, listed.split("\0")):
        if (ROOT / name).exists():
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, target / name, follow_symlinks=False)
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.com")
    for command in (("init",), ("add", "."), (*identity, "commit", "--message", "Working tree")):
        run("git", *command, cwd=target)
    return target
