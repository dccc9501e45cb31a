"""The Dockerfile's steps, carried out with no Docker: under a folder of ours, by a user with no rights."""

import json
import os
import re
import shlex
import shutil

from tests.deploy.files import ROOT, run
from tests.services.processes import PATIENCE_S

# pip must find its index as it does on this machine. Nothing else is inherited.
_FOR_PIP = re.compile(r"PIP_.*|.*_PROXY|SSL_CERT_.*|REQUESTS_CA_BUNDLE", re.IGNORECASE)


def instructions():
    text = (ROOT / "Dockerfile").read_text().replace("\\\n", " ")
    return [tuple(line.split(maxsplit=1)) for line in text.splitlines() if line and not line.startswith("#")]


class Image:
    """Debian's python3 stands in for the base image, and `root` for /."""

    def __init__(self, root, context):
        self.root, self._context = root, context
        last = dict(instructions())
        self.uid, self.gid = map(int, last["USER"].split(":"))
        self.entry_point, self.command = json.loads(last["ENTRYPOINT"]), json.loads(last["CMD"])
        self.health_check = json.loads(last["HEALTHCHECK"].partition("CMD")[2])
        self.environment = {"PATH": "/usr/bin:/bin", "TMPDIR": f"{root}/tmp", "HOME": f"{root}/tmp"}
        for name in ("opt", "src", "tmp", "data"):
            (root / name).mkdir()
            os.chown(root / name, self.uid, self.gid)

    def build(self):
        stages = {}
        for name, arguments in instructions():
            if name == "FROM":
                parent, _, stage = arguments.partition(" AS ")
                self.environment = stages[stage] = dict(stages.get(parent, self.environment))
            elif name == "ENV":
                for variable, _, value in (
                    each.partition("=") for each in shlex.split(self._moved(arguments))
                ):
                    self.environment[variable] = value.replace("$PATH", self.environment["PATH"])
            elif name == "WORKDIR":
                self.folder = self.root / arguments.lstrip("/")
            elif name == "COPY" and stage == "build":
                self._copy(*arguments.split())
            elif name == "RUN" and stage == "build":
                self.run_online(self._moved(arguments))
        shutil.rmtree(self.root / "src")

    def give_installation_to(self, uid):
        run("chown", "-R", "--no-dereference", f"{uid}:{uid}", self.root / "opt")

    def run_online(self, script):
        inherited = {name: value for name, value in os.environ.items() if _FOR_PIP.fullmatch(name)}
        as_user = {"user": self.uid, "group": self.gid, "extra_groups": []}
        return run("sh", "-c", script, env=inherited | self.environment, cwd=self.folder, **as_user)

    def run_offline(self, *command, **options):
        """In a network namespace that has only loopback."""
        user = f"--reuid={self.uid} --regid={self.gid} --clear-groups"
        script = f'{shutil.which("ip")} link set lo up && exec setpriv {user} "$@"'
        isolated = ("unshare", "--net", "sh", "-c", script, "sh")
        return run(
            *isolated, *command, env=self.environment, cwd=self.folder, timeout=3 * PATIENCE_S, **options
        )

    def _copy(self, *paths):
        *sources, target = paths
        run("cp", "-R", *(self._context / source for source in sources), self.folder / target)

    def _moved(self, text):
        return re.sub(r"(?<![\w.])/(opt|tmp|data)\b", rf"{self.root}/\1", text)
