import os
import shutil
import tempfile
from pathlib import Path

import pytest

from asra.steering.wifi.devices.hostapd_replies import parse_event, parse_status
from tests.steering.bench import Recording, steering
from tests.steering.hostapd import running
from tests.steering.radios import awkward_dozen, crowd


@pytest.fixture
def program(need):
    return need(shutil.which("hostapd", path=f"{os.environ['PATH']}:/usr/sbin"), "Debian's hostapd")


@pytest.fixture
def folder():
    """pytest's own are too long for a socket's name."""
    with tempfile.TemporaryDirectory() as name:
        yield Path(name)


def test_stations_are_steered_between_real_daemons(program, folder, client, clock, radios):
    no_11v, _, refuser, passive, *others = stations = awkward_dozen(radios)
    passive.rrm, passive.hears[radios[0]] = 0x10, -70
    with (
        running(program, folder, radios) as daemons,
        steering(client, clock, daemons, hostapd=[str(folder / "ctrl")]) as steer,
    ):
        steer.play(8)
        listed = [sum(map(daemon.lists, stations)) for daemon in daemons]
    assert sum(listed) == 12
    assert 3 <= min(listed) <= max(listed) <= 5
    assert (no_11v.asked_to_move, refuser.asked_to_move, passive.moves) == (0, 1, 1)
    assert max(station.asked_to_move for station in others) == 1
    assert sum(line.endswith(": refused") for line in steer.printed) == 1
    assert steer.said == []
    verbs = {command.split()[0] for daemon in daemons for command in daemon.commands}
    assert verbs - {"DETACH"} == {"STATUS", "STA-FIRST", "STA-NEXT", "ATTACH", "REQ_BEACON", "BSS_TM_REQ"}


def test_a_daemon_that_stops_and_restarts_is_outlived(program, folder, clock, radios):
    [station] = crowd(radios, 1)
    with (
        running(program, folder, radios[:2]) as [daemon, _],
        steering(Recording(), clock, [], hostapd=[str(folder / "real")]) as steer,
    ):
        assert "no BSSID" in "".join(steer.check)
        daemon.stop()
        assert steer.play(2).census[:4] == (2, 1, 1, 0)
        daemon.start()
        daemon.associate(station)
        assert steer.play(2).census[:4] == (2, 0, 2, 1)
    assert [line.split()[-1] for line in steer.said] == ["socket.", "again."]


def test_the_status_of_a_second_ssid_on_a_wide_channel():
    reply = (
        "state=ENABLED\nfreq=5500\nchannel=100\nsecondary_channel=1\nieee80211n=1\nieee80211ac=1\nieee80211ax=0\n"
        "vht_oper_chwidth=1\nchan_util_avg=51\nbss[0]=wlan0\nbssid[0]=02:00:00:00:01:00\nssid[0]=staff\n"
        "bss[1]=wlan0_1\nbssid[1]=02:00:00:00:01:01\nssid[1]=caf\\xc3\\xa9=\\\\"
    )
    radio, *rest = parse_status(reply, "wlan0_1")
    assert radio == (100, 5500, 128, 80, "802.11ac")
    assert rest == ["02:00:00:00:01:00", "02:00:00:00:01:01", "café=\\", 0.2]
    assert parse_status(reply.replace("ENABLED", "DFS"), "wlan0") is None


@pytest.mark.parametrize(
    "event",
    ["BEACON-RESP-RX 02:00:00:00:00:01 2 04 ", "BEACON-RESP-RX 02:00:00:00:00:01 1 00 732", "BSS-TM-RESP ?"],
)
def test_events_that_say_nothing_are_passed_over(event):
    assert parse_event(f"<3>{event}") is None
