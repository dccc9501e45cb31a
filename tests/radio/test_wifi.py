import pytest

from asra.radio import rate_readings
from tests.snapshots import ap, network, read, ue

SENSITIVITY_DBM = (-82, -79, -77, -74, -70, -66, -65, -64, -59, -57, -54, -52)
# Bits per subcarrier times the coding rate, for each MCS.
BITS = (1 / 2, 1, 3 / 2, 2, 3, 4, 9 / 2, 5, 6, 20 / 3, 15 / 2, 25 / 3)


def rated(node, heard, **header):
    ues = [ue(f"u{number}", {"ap": one}) for number, one in enumerate(heard)]
    return rate_readings(read(network([node], ues, **header)))


def phy_rates(node, levels_dbm):
    heard = [{"rssi_dbm": dbm} for dbm in levels_dbm]
    return list(rated(node, heard, radio={"mac_efficiency": 1}).peak_rate_mbps)


def test_the_example_of_a_default_access_point():
    assert rated(ap(), [{"rssi_dbm": -71}]).peak_rate_mbps[0] == pytest.approx(16.9)


@pytest.mark.parametrize(
    ("standard", "width_mhz", "subcarriers", "symbol_us", "mcs_count"),
    [
        ("802.11n", 20, 52, 4, 8),
        ("802.11n", 40, 108, 4, 8),
        ("802.11ac", 20, 52, 4, 9),
        ("802.11ac", 40, 108, 4, 10),
        ("802.11ac", 80, 234, 4, 10),
        ("802.11ac", 160, 468, 4, 10),
        ("802.11ax", 20, 234, 13.6, 12),
        ("802.11ax", 40, 468, 13.6, 12),
        ("802.11ax", 80, 980, 13.6, 12),
        ("802.11ax", 160, 1960, 13.6, 12),
    ],
)
def test_each_rate_follows_from_ofdm_and_starts_at_its_sensitivity(
    standard, width_mhz, subcarriers, symbol_us, mcs_count
):
    node = ap(standard=standard, bandwidth_mhz=width_mhz)
    levels_dbm = [dbm + {20: 0, 40: 3, 80: 6, 160: 9}[width_mhz] for dbm in SENSITIVITY_DBM[:mcs_count]]
    expected = [subcarriers * bits / symbol_us for bits in BITS[:mcs_count]]
    # The table has one decimal.
    assert phy_rates(node, [*levels_dbm, -20]) == pytest.approx([*expected, expected[-1]], abs=0.051)
    assert phy_rates(node, [dbm - 0.1 for dbm in levels_dbm]) == pytest.approx([0, *expected[:-1]], abs=0.051)


@pytest.mark.parametrize("standard", ["802.11a", "802.11g"])
def test_legacy_rates(standard):
    levels_dbm = [-83, -82, -81, -79, -77, -74, -70, -66, -65, -20]
    assert phy_rates(ap(standard=standard), levels_dbm) == [0, 6, 9, 12, 18, 24, 36, 48, 54, 54]


def test_streams_multiply_the_rate():
    assert phy_rates(ap(streams=3), [-64]) == [195]


def test_access_points_of_many_kinds_do_not_mix_or_interfere():
    nodes = [ap("a"), ap("b", standard="802.11ax", bandwidth_mhz=80), ap("c", standard="802.11ax")]
    snapshot = read(network(nodes, [ue("u", {node: {"rssi_dbm": -60} for node in "abc"})]))
    assert rate_readings(snapshot).peak_rate_mbps / 0.65 == pytest.approx([65, 288.2, 86])


def test_rcpi_is_in_half_decibels():
    assert list(rated(ap(), [{"rcpi": n} for n in (0, 99, 220)]).power_dbm) == [-110, -60.5, 0]


def test_values_that_are_not_readings():
    heard = [{"rcpi": n} for n in (-1, 221, 255, 2147483647)] + [{"rssi_dbm": n} for n in (0, 2147483647)]
    assert rated(ap(), heard).no_reading.all()


def test_dbm_goes_before_rcpi_unless_it_is_no_reading():
    readings = rated(ap(), [{"rssi_dbm": -70, "rcpi": 120}, {"rssi_dbm": 0, "rcpi": 120}])
    assert list(readings.power_dbm) == [-70, -50]
    assert list(readings.disagrees) == [True, False]
