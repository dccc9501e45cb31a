"""The stand-in site, steered through a real service."""

import asyncio
import json
import re
import socket

import numpy as np
import pytest

from asra.client import UnreachableError
from asra.errors import InputError
from asra.steering.wifi.devices.address import parse_address
from asra.steering.wifi.devices.device import Clock, DeviceError
from asra.steering.wifi.devices.subscriptions import Subscriptions
from asra.steering.wifi.devices.ubus import Ubus
from tests.steering.bench import Recording, steering
from tests.steering.openwrt import PASSWORD, READING
from tests.steering.radios import awkward_dozen, crowd


def counts(radios):
    return [len(radio.stations) for radio in radios]


@pytest.mark.parametrize("interval", [10, 2])
def test_twelve_busy_stations_spread_out_and_stay(client, clock, radios, devices, interval):
    no_11v, silent, refuser, *willing = awkward_dozen(radios)
    with steering(client, clock, devices, interval=interval) as steer:
        for number in range(10):
            before = sum(station.asked_to_move for station in (refuser, *willing))
            steer.play()
            assert sum(station.asked_to_move for station in (refuser, *willing)) - before <= 4
            if number == 2:
                for device in devices:
                    device.sessions.clear()
        settled = counts(radios)
        assert max(settled) <= 5
        assert min(settled) >= 3
        steer.play(12)
    assert counts(radios) == settled
    assert max(station.moves for station in willing) == 1
    assert (no_11v.asked_to_move, no_11v.asked_to_measure, silent.asked_to_move) == (0, 0, 0)
    assert refuser.asked_to_move == 1
    assert [device.subscriptions for device in devices] == [1, 1, 1]
    assert [device.calls["login"] for device in devices] == [2, 2, 2]
    assert ["login had expired" in line for line in steer.said] == [True]
    assert "disassociation_imminent" not in devices[0].last_request

    compared = re.findall(
        r"measured (\S+) to (\S+) Mbit/s, predicted (\S+) to (\S+)", "\n".join(steer.printed)
    )
    assert len(compared) == 12 - settled[0]
    before, after, predicted_before, predicted_after = np.array(compared, float).T
    assert np.median(after / before * predicted_before / predicted_after) == pytest.approx(1, abs=0.2)
    value = steer.metrics.registry.get_sample_value
    labels = {"network": steer.config.network}
    assert value("asra_steer_moves_total", labels | {"result": "done"}) == len(compared)
    assert value("asra_steer_moves_total", labels | {"result": "refused"}) == 1


def test_without_apply_it_only_reads_and_shows_the_whole_plan(client, clock, radios, devices):
    crowd(radios, 12)
    with steering(client, clock, devices, apply=False) as steer:
        report = steer.play(3)
    assert {method for device in devices for method in device.calls} <= READING
    assert len(report.played.moves) in (7, 8)
    assert re.search(r"predicted gain \+(1[5-9]|2[0-4])\d %", steer.printed[-len(report.played.moves) - 1])
    assert "would move 02:aa" in steer.printed[-1]


def test_slow_stations_and_their_ghosts_do_not_overfill_a_target(client, clock, radios, devices):
    stations = crowd(radios, 12, roam_s=3, leaves_a_ghost=True)
    with steering(client, clock, devices, interval=2) as steer:
        report = steer.play(12)
    assert max(counts(radios)) <= 5
    assert max(station.asked_to_move for station in stations) == 1
    assert report.census.stations == 12
    assert sum(line.endswith(": done") for line in steer.printed) == 12 - counts(radios)[0]


def test_a_promise_is_no_move_and_a_return_is_a_refusal(client, clock, radios, devices):
    [liar], [homesick] = crowd(radios[:2], 1, answer="promise"), crowd(radios[::2], 1, first=1)
    untouched = crowd(radios, 3, first=2)
    never_touch = [station.mac.upper().replace(":", "-") for station in untouched]
    with steering(client, clock, devices, never_touch=never_touch, disassociate_after=50) as steer:
        steer.play(3)
        assert homesick.radio is radios[2]
        homesick.join(radios[0])
        steer.play(12)
    assert (liar.asked_to_move, homesick.asked_to_move) == (1, 1)
    assert [line for line in steer.printed if liar.mac in line][-1].endswith("did not arrive")
    assert sum(station.asked_to_move + station.asked_to_measure for station in untouched) == 0
    assert devices[0].last_request["disassociation_timer"] == 50


@pytest.mark.parametrize("counts_airtime", [True, False])
def test_wanting_little_is_told_from_getting_little(clock, radios, devices, counts_airtime):
    busy, [weak] = crowd(radios, 6), crowd(radios, 1, first=6)
    weak.hears[radios[0]] = -82
    [modest], [streaming] = crowd(radios, 1, 7, demand_mbps=0.05), crowd(radios[1:], 1, 8, demand_mbps=20)
    radios[1].foreign_load = 0.3
    for radio in radios:
        radio.counts_airtime = counts_airtime
    with steering(planner := Recording(), clock, devices) as steer:
        steer.play(5)
    snapshot = json.loads(planner.body)
    demands = {ue["id"]: ue.get("demand_mbps") for ue in snapshot["ues"]}
    assert [demands[station.mac] for station in (*busy, weak)] == [None] * 7
    assert [demands[modest.mac], demands[streaming.mac]] == pytest.approx([0.0625, 25], rel=0.02)
    assert (modest.asked_to_measure, streaming.asked_to_move) == (0, 0)
    loads = [node["background_load"] for node in snapshot["nodes"]]
    assert loads == pytest.approx([0, 0.3, 0], abs=0.06 if counts_airtime else 0.25)
    # The uplink is 9 dB weaker, and is never set against what stations hear as it is.
    own_dbm = {ue["id"]: ue["measurements"][0]["rssi_dbm"] for ue in snapshot["ues"]}
    assert own_dbm[modest.mac] == pytest.approx(-50, abs=3)


def test_a_stale_busy_time_is_not_taken_for_the_load_of_others(clock, radios, devices):
    stations = crowd(radios, 3)
    with steering(planner := Recording(), clock, devices, interval=2) as steer:
        steer.play(9)
        for station in stations:
            station.join(radios[1])
        for _ in range(9):
            steer.play()
            assert max(node["background_load"] for node in json.loads(planner.body)["nodes"]) < 0.1


def test_streams_are_kept_alive_and_renewed_only_when_needed(clock, radios, devices):
    [station] = crowd(radios, 1)
    with steering(Recording(), clock, devices) as steer:
        steer.play(40)
        assert devices[0].subscriptions == 1
        assert station.asked_to_measure < 30
        # With nobody to cause an event, the stream dies. Only a busy station is worth a new one.
        radios[0].stations.clear()
        steer.play(5)
        [newcomer] = crowd(radios, 1, first=1, demand_mbps=0)
        steer.play(5)
        assert devices[0].subscriptions == 1
        newcomer.demand_mbps = 1000
        assert steer.play(4).census.movable_stations == 1
    assert [device.subscriptions for device in devices] == [2, 0, 0]


NONSENSE = [
    b"<html>",
    b"[]",
    b'{"result":[0,{"clients":7,"freq":"x"}]}',
    b'{"result":[0,[]]}',
    b'{"result":[0]}',
    b"[" * 5000,
]


def test_faulty_devices_are_said_once_and_outlived(client, clock, radios, devices):
    stations = crowd(radios, 6)
    with steering(planner := Recording(client), clock, devices) as steer:
        steer.play()
        for devices[2].fault in NONSENSE:
            report = steer.play()
            assert (report.census.silent_devices, report.census.access_points) == (1, 2)
        assert counts(radios) == [3, 3, 0]
        assert [warning["code"] for warning in json.loads(planner.body)["warnings"]] == ["devices_silent"]
        assert len(steer.said) == 1
        # It comes back restarted, with its radio a round later.
        devices[2].fault, restarting = None, devices[2].radios.popitem()
        devices[2].sessions.clear()
        steer.play(2)
        devices[2].radios.update([restarting])
        steer.play(8)
    assert counts(radios) == [2, 2, 2]
    assert sum(station.asked_to_move for station in stations) == 5
    assert f"{devices[2].name} answers again." in steer.said


def test_a_device_that_hangs_holds_up_one_round_only(clock, radios, devices):
    crowd(radios, 2)
    with steering(Recording(), clock, devices, timeout=2) as steer:
        devices[1].fault = "hang"
        steer.play()
        reading = steer.site._monitor.devices._readings
        steer.play()
        assert not reading[devices[1].name].done()
    assert steer.said == [f"warning: cannot read {devices[1].name}: no answer within 2 s."]


def test_outcomes_wait_for_a_planner_that_is_away(client, clock, radios, devices):
    class Leaving(Recording):
        is_away = True

        def report_outcomes(self, *arguments):
            if self.is_away:
                raise UnreachableError("no answer")
            self.receipt = client.report_outcomes(*arguments)

    stations = crowd(radios[:2], 4)
    with steering(planner := Leaving(client), clock, devices) as steer:
        steer.play(5)
        planner.is_away = False
        steer.play()
    assert planner.receipt.recorded == sum(station.moves for station in stations) == 2
    assert steer.said == [
        "warning: no plans while the planner fails: no answer",
        "The planner answers again.",
    ]


def test_a_device_that_may_not_steer_is_said_once_and_costs_its_stations_nothing(
    client, clock, radios, devices
):
    stations, allowed = crowd(radios[:2], 2), devices[0].acl["hostapd.*"]
    devices[0].acl["hostapd.*"] = [method for method in allowed if method != "bss_transition_request"]
    with steering(client, clock, devices, interval=30) as steer:
        steer.play(3)
        devices[0].acl["hostapd.*"] = allowed
        steer.play(2)
    assert ["denies bss_transition_request" in line for line in steer.said] == [True]
    assert sum(station.moves for station in stations) == 1


def test_a_device_that_goes_down_between_rounds_is_said_once(clock, radios, devices):
    crowd(radios, 2)
    with steering(Recording(), clock, devices) as steer, socket.socket() as closed:
        steer.play()
        closed.bind(("127.0.0.1", 0))
        device = steer.site._monitor.devices.by_name[devices[0].name]
        device._ubus.url = f"http://127.0.0.1:{closed.getsockname()[1]}/ubus"
        steer.play(2)
    assert steer.said == [
        f"warning: cannot measure through {devices[0].name}: cannot connect: Connection refused."
    ]


def test_802_11k_and_v_are_turned_on_once_even_if_the_first_try_fails(clock, radios, devices):
    allowed = devices[0].acl["hostapd.*"]
    devices[0].acl["hostapd.*"] = [method for method in allowed if method != "bss_mgmt_enable"]
    with steering(Recording(), clock, devices, interval=60) as steer:
        devices[0].acl["hostapd.*"] = allowed
        devices[0].calls.clear()
        steer.play(2)
    assert [device.calls["bss_mgmt_enable"] for device in devices] == [1, 1, 1]


def test_a_setting_that_the_planner_refuses_ends_the_run(client, clock, radios, devices):
    crowd(radios, 2)
    with (
        steering(client, clock, devices, solver={"time_limit_s": 5000}) as steer,
        pytest.raises(InputError, match=r"refuses the settings: solver\.time_limit_s"),
    ):
        steer.play()


def test_a_round_without_moves_says_why(clock, radios, devices):
    [station] = crowd(radios, 1, demand_mbps=0.05)
    with steering(Recording(), clock, devices) as steer:
        steer.play()
        station.demand_mbps = 1000
        steer.play(2)
    verdicts = [line.rpartition(". ")[2] for line in steer.printed]
    assert verdicts == ["Nobody lacks airtime.", "Nobody can be moved yet.", "No move gains enough."]


def test_subscriptions_stop_long_before_the_web_server_would_hang(clock, devices):
    async def lose_streams_for_days(device):
        clocks = Clock(clock, clock)
        ubus = Ubus(parse_address(device.url, None), "asra", PASSWORD, 20, clocks, lambda: None)
        subscriptions, [name] = Subscriptions(ubus, 30, clocks, print), device.radios
        async with ubus.http:
            for _ in range(100):
                assert await subscriptions.listen(name, urgent=True)
                subscriptions._streams[name].last_event_s = clock()
                subscriptions.expect_event(name)
                clock.seconds += 3600

    with pytest.raises(DeviceError, match="restart uhttpd"):
        asyncio.run(lose_streams_for_days(devices[0]))
    assert devices[0].subscriptions == 30


def test_the_check_says_what_each_device_lacks(clock, radios, devices):
    crowd(radios, 2, has_11v=False, rrm=0)
    devices[1].methods.remove("bss_transition_request")
    devices[2].acl["hostapd.*"] = ["get_status", "get_clients", "rrm_beacon_req", "bss_transition_request"]
    with steering(Recording(), clock, devices, apply=False) as steer:
        first, second, third = re.split(r"\n(?=127)", "\n".join(steer.check))
    assert '"lab" on 5 GHz, channel 36, 20 MHz; 2 stations, 0 steerable' in first
    assert re.search("(?s)bss_transition 1.*ieee80211k 1", first)
    assert "wpad-basic" in second
    assert re.findall(r"denies (\S+)\.", third) == [":subscribe", "bss_mgmt_enable"]


def test_a_scan_gives_the_neighbours(clock, radios, devices):
    crowd(radios, 1)
    with steering(planner := Recording(), clock, devices) as steer:
        steer.site.find_neighbours([], scan=True)
        steer.play()
    first, second, third = json.loads(planner.body)["nodes"]
    assert {heard["node"] for heard in first["neighbours"]} == {second["id"], third["id"]}
    assert "neighbours" not in second
