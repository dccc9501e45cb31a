import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from asra.errors import InputError
from tests.export.networks import MAC, ap, cell, commands, exported, one_move, reasons, station
from tests.services.processes import eventually

REQUEST = f"hostapd_cli -i wlan0 bss_tm_req {MAC}"
CALL = f"""ubus call hostapd.wlan0 bss_transition_request '{{"addr":"{MAC}","""
TO_AP, TO_CELL = one_move(ap("a"), ap("b", standard="802.11ac")), one_move(ap("a"), cell("b"))
AWKWARD_IDS = [
    "$(touch made)",
    "`touch made`",
    "x\ntouch made",
    "x\rtouch made",
    "'; touch made; '",
    "x\\",
    "é *",
]


@pytest.mark.parametrize(
    ("network", "format", "timer", "expected"),
    [
        (
            TO_AP,
            "hostapd",
            0,
            f"{REQUEST} pref=1 abridged=1 valid_int=255 neighbor=02:00:00:00:02:00,0x0000,115,36,9,0301ff",
        ),
        (TO_CELL, "hostapd", 0, f"{REQUEST} mbo=4:0:255"),
        (TO_CELL, "hostapd", 100, f"{REQUEST} mbo=4:0:255 disassoc_imminent=1 disassoc_timer=100"),
        (
            TO_AP,
            "ubus",
            0,
            CALL + '"abridged":true,"validity_period":255,"neighbors":["020000000200000000007324090301ff"],'
            '"mbo_reason":4,"cell_pref":0,"reassoc_delay":0}\'',
        ),
        (
            TO_CELL,
            "ubus",
            7,
            CALL + '"validity_period":255,"mbo_reason":4,"cell_pref":255,"reassoc_delay":0,'
            '"disassociation_imminent":true,"disassociation_timer":7}\'',
        ),
    ],
)
def test_the_command_for_a_move(network, format, timer, expected):
    assert commands(exported(network, format, disassociate_after=timer)) == [expected]


@pytest.mark.parametrize(
    ("target", "radio"),
    [
        ({"channel": 6, "standard": "802.11g"}, "81,6,6"),
        ({"channel": 48, "standard": "802.11a"}, "115,48,4"),
        ({"channel": 52}, "118,52,7"),
        ({"channel": 144}, "121,144,7"),
        ({"channel": 165, "standard": "802.11ax"}, "125,165,14"),
        ({"channel": 37, "standard": "802.11ax"}, "131,37,14"),
        ({"channel": 5, "standard": "802.11ax", "op_class": 131}, "131,5,14"),
        ({"channel": 5, "standard": "802.11ax", "frequency_mhz": 5975}, "131,5,14"),
        ({"channel": None, "standard": "802.11ax", "frequency_mhz": 5975, "bandwidth_mhz": 80}, "133,5,14"),
        ({"channel": 40, "frequency_mhz": 5200, "bandwidth_mhz": 40}, "117,40,7"),
        ({"channel": 6, "frequency_mhz": 2437, "bandwidth_mhz": 40}, "81,6,7"),
    ],
)
def test_the_operating_class_follows_from_the_channel_unless_given(target, radio):
    [command] = commands(exported(one_move(ap("a"), ap("b", **target)), "hostapd"))
    assert command.endswith(f",0x0000,{radio},0301ff")


def test_an_id_that_is_an_address_serves_as_one():
    network = one_move(ap("a"), ap("02-AA-00-00-00-09", bssid=None), id="0A:00:00:00:00:FF", mac=None)
    [command] = commands(exported(network, "hostapd"))
    assert " 0a:00:00:00:00:ff " in command
    assert "neighbor=02:aa:00:00:00:09," in command


@pytest.mark.parametrize("format", ["hostapd", "ubus"])
@pytest.mark.parametrize(
    ("network", "reason"),
    [
        (one_move(cell("a"), ap("b")), "the UE is on a base station"),
        (one_move(ap("a"), ap("b"), mac=None), "the UE has no mac"),
        (one_move(ap("a", interface=None), ap("b")), "has no interface"),
        (one_move(ap("a", interface="w0; reboot"), ap("b")), "not a plain interface name"),
        (one_move(ap("a", interface="-B"), ap("b")), "not a plain interface name"),
        (one_move(ap("a", interface="wlan0\n"), ap("b")), "not a plain interface name"),
        (one_move(ap("a"), ap("b", bssid=None)), "its target has no bssid"),
        (one_move(ap("a"), ap("b", channel=None)), "its target has no channel"),
        (one_move(ap("a"), ap("b", channel=38)), "has no op_class"),
    ],
)
def test_a_move_with_no_command_is_listed(network, reason, format):
    export = exported(network, format)
    assert commands(export) == []
    assert reason in reasons(export)["u"]
    assert f"# skipped u: {reasons(export)['u']}\n" in export.content.decode()


@pytest.mark.parametrize(("format", "timer"), [("hostapd", -1), ("hostapd", 65536), ("csv", 5), ("a1", 5)])
def test_a_timer_that_cannot_apply_is_refused(format, timer):
    with pytest.raises(InputError, match="disassociate_after"):
        exported(TO_AP, format, disassociate_after=timer)


@pytest.mark.parametrize("name", AWKWARD_IDS)
@pytest.mark.parametrize("format", ["hostapd", "ubus"])
def test_no_id_becomes_a_shell_word(name, format, tmp_path):
    def run(network):
        stubs = 'hostapd_cli() { printf "%s\\n" "$@"; }; ubus() { printf "%s\\n" "$@"; }\n'
        script = stubs.encode() + exported(network, format).content
        assert script.isascii()
        return subprocess.run(
            ["sh", "-e"], input=script, cwd=tmp_path, capture_output=True, check=True
        ).stdout

    assert run(one_move(ap(name), ap(name + "2"), id=name)) == run(one_move(ap("a"), ap("b"))) != b""
    assert run(one_move(ap("a"), ap("b"), id=name, mac=None)) == b""
    assert list(tmp_path.iterdir()) == []


@pytest.fixture
def hostapd(need):
    """Runs a command line against a real hostapd with no radio, and returns its answer and its log."""
    daemon, cli = (
        need(shutil.which(name) or shutil.which(name, path="/usr/sbin"), "hostapd (apt install hostapd)")
        for name in ("hostapd", "hostapd_cli")
    )
    # A socket's path must be short, and pytest's folders are not.
    with tempfile.TemporaryDirectory() as folder:
        config, log = Path(folder, "conf"), Path(folder, "log")
        config.write_text(f"driver=none\ninterface=wlan0\nctrl_interface={folder}/control\nssid=test\n")

        def run(line):
            words = [cli, "-p", f"{folder}/control", *line.split()[1:]]
            return subprocess.run(words, capture_output=True, text=True, timeout=30).stdout.strip()

        with subprocess.Popen([daemon, "-d", "-f", log, config]) as process:
            try:
                eventually(lambda: run("hostapd_cli -i wlan0 ping") == "PONG", "hostapd", 30)
                yield run, log
            finally:
                process.terminate()


@pytest.mark.parametrize("timer", [0, 100])
def test_hostapd_accepts_the_commands(hostapd, timer):
    run, log = hostapd
    networks = (station(), TO_AP, TO_CELL)
    lines = [
        line for one in networks for line in commands(exported(one, "hostapd", disassociate_after=timer))
    ]
    for line in lines:
        assert run(f"hostapd_cli -i wlan0 new_sta {line.split()[4]}") == "OK"
        assert run(line) == "OK"
    sent = re.findall(
        r"Transition Management Request to (\S+) req_mode=(\S+) disassoc_timer=(\d+)", log.read_text()
    )
    # Bits 0 and 1 say that there is a preferred list and that it is abridged; bit 2 warns of disassociation.
    modes = [hex(3 * ("neighbor=" in line) + 4 * bool(timer)) for line in lines]
    assert sent == [(line.split()[4], mode, str(timer)) for line, mode in zip(lines, modes, strict=True)]
    assert run(lines[-2].replace("02:00,0x0000", "02,0x0000")) == "FAIL"
