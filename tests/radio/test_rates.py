"""What a device can do, and the settings that fit the rates to real radios."""

import pytest

from asra.planning import check
from asra.radio import rate_readings
from tests.snapshots import ap, bs, network, read, ue

AX = ap("n", standard="802.11ax", bandwidth_mhz=80, streams=4)


@pytest.mark.parametrize(
    ("node", "rssi_dbm", "device", "radio", "phy_mbps"),
    [
        (AX, -40, {}, {}, 4 * 600.5),
        (AX, -40, {"streams": 2, "wifi_bandwidth_mhz": 160}, {}, 2 * 600.5),
        (AX, -40, {"streams": 1, "wifi_standard": "802.11ac"}, {}, 390),
        (AX, -40, {"streams": 1, "wifi_standard": "802.11n"}, {}, 135),
        (AX, -40, {"streams": 1, "wifi_standard": "802.11g"}, {}, 54),
        (AX, -81, {"streams": 1, "wifi_bandwidth_mhz": 20}, {}, 8.6),
        (ap("n"), -40, {"streams": 2, "wifi_standard": "802.11ax"}, {}, 65),
        (ap("n"), -73, {}, {"sensitivity_gain_db": 9}, 65),
        (ap("n"), -74, {}, {"sensitivity_gain_db": 9}, 58.5),
    ],
)
def test_wifi(node, rssi_dbm, device, radio, phy_mbps):
    snapshot = read(network([node], [ue("u", {"n": {"rssi_dbm": rssi_dbm}}, **device)], radio=radio))
    assert rate_readings(snapshot).peak_rate_mbps == pytest.approx([0.65 * phy_mbps])


@pytest.mark.parametrize(
    ("one", "other", "device", "radio", "rate_mbps"),
    [
        ({}, {}, {}, {}, 27.77),
        ({"downlink_fraction": 0.5}, {}, {}, {"cell_efficiency": 0.7}, 27.77 * 0.35),
        ({"streams": 4}, {}, {"streams": 2}, {}, 27.77 * 2),
        ({}, {"enabled": False}, {}, {}, 88),
    ],
)
def test_cells(one, other, device, radio, rate_mbps):
    ues = [ue("u", {"a": {"rsrp_dbm": -90}, "b": {"rsrp_dbm": -96}}, **device)]
    snapshot = read(network([bs("a", **one), bs("b", **other)], ues, radio=radio))
    assert rate_readings(snapshot).peak_rate_mbps[0] == pytest.approx(rate_mbps, rel=1e-3)


def test_the_gain_that_fits_measured_rates_is_suggested():
    phy_mbps = {-70: 65, -71: 58.5, -72: 52, -76: 39, -77: 26, -83: 19.5}
    ues = [
        ue(str(dbm), {"ap": {"rssi_dbm": dbm, "rate_mbps": 0.65 * rate}}) for dbm, rate in phy_mbps.items()
    ]
    (warning,) = check(read(network([ap()], ues)))
    assert (warning.code, warning.count) == ("sensitivity_gain", 6)
    assert "sensitivity_gain_db 6, and it is 0" in warning.message
    assert check(read(network([ap()], ues, radio={"sensitivity_gain_db": 6}))) == []
