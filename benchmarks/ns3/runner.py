"""Builds a scenario against ns-3 and runs it. Results are kept on disk, by a hash of source and input."""

import hashlib
import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np

CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "asra-ns3"
LIBRARIES = ("wifi", "lte", "spectrum", "propagation", "mobility", "network", "core")
ATTEMPTS = 3

runs: set[str] = set()
aborted: set[str] = set()
"""The runs that ns-3 aborted, and that were made again with the next seed."""


def simulate(scenario: str, *lines: object) -> np.ndarray:
    """The table that `scenario`.cc prints when given a seed and then these numbers or arrays."""
    program = build(scenario)
    numbers = "\n".join(" ".join(f"{number:g}" for number in np.ravel(line)) for line in lines)
    for seed in range(1, ATTEMPTS + 1):
        text = f"{seed}\n{numbers}\n"
        result = CACHE / _digest(program.name + text)
        if not result.exists():
            run = subprocess.run([program], input=text, capture_output=True, text=True)
            if run.returncode in (-2, -9, -15):
                sys.exit("ns-3 was stopped from outside.")
            draft = result.with_suffix(f".{os.getpid()}.{id(run)}")
            draft.write_text(f"aborted: {run.stderr}" if run.returncode else run.stdout)
            draft.replace(result)
        runs.add(result.name)
        output = result.read_text()
        if not output.startswith("aborted"):
            return np.loadtxt(output.splitlines(), ndmin=2)
        aborted.add(result.name)
    raise RuntimeError(f"ns-3 aborted with {ATTEMPTS} seeds; the last said: {output}")


@cache
def build(scenario: str) -> Path:
    """The program, whose name changes with the source but not with its comments."""
    source = Path(__file__).with_name(f"{scenario}.cc")
    code = [line.split("//")[0].strip() for line in source.read_text().splitlines()]
    program = CACHE / f"{scenario}-{_digest(''.join(code))}"
    if not program.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        links = [f"-lns3-{library}" for library in LIBRARIES]
        if subprocess.run(["g++", "-std=c++17", "-O1", source, "-o", program, *links]).returncode:
            sys.exit("This needs ns-3 3.37. On Debian 12: apt install g++ libns3-dev libgsl-dev")
    return program


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:24]
