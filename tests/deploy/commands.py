"""Runs inside an installation, away from the source: the commands that need no service, and `asra.plan`."""

import os
import sys
import tempfile

import asra
from asra.cli.main import main

assert asra.__file__.startswith(sys.prefix)
os.chdir(tempfile.mkdtemp())
for status, command in (
    (0, "simulate --kind metro --ues 60 --wifi-channels 1 -o city.json"),
    (0, "plan city.json --certificate --frontier --gap 0.01 -o best.json --report best.html"),
    (0, "plan city.json --algorithm prmax -o strongest.json"),
    (0, "verify city.json best.json"),
    (0, "compare strongest.json best.json --report both.html"),
    *(
        (0, f"simulate --kind metro --no-aps --busy 1 --ues 150 --layout-seed 1 --seed {n} -o {n}.json")
        for n in "123"
    ),
    (0, "offsets 1.json 2.json 3.json -o offsets.json --report offsets.html"),
    (2, "steer --hostapd . --rounds 1"),  # This folder has no control socket.
):
    ended = None
    try:
        main(command.split())
    except SystemExit as stop:
        ended = stop.code
    assert ended == status, command
assert len(asra.plan("city.json").to_frame("assignments")) == 60
print("all ran")
