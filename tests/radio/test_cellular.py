from math import log2, log10

import pytest

from asra.radio import rate_readings
from tests.snapshots import bs, network, read, ue

NOISE_15_KHZ_DBM = -174 + 10 * log10(15e3) + 9


def rated(nodes, hears, **header):
    return rate_readings(read(network(nodes, [ue("u", hears)], **header)))


def rates(nodes, hears, **header):
    return list(rated(nodes, hears, **header).peak_rate_mbps)


def attenuated(sinr_db, bandwidth_mhz=20):
    return 0.6 * log2(1 + 10 ** (sinr_db / 10)) * bandwidth_mhz


TWO_CELLS = {"a": {"rsrp_dbm": -90}, "b": {"rsrp_dbm": -96}}


@pytest.mark.parametrize("channel", [{}, {"channel": 1300}])
def test_the_example_of_two_cells_on_one_channel(channel):
    assert rates([bs("a", **channel), bs("b", **channel)], TWO_CELLS) == pytest.approx(
        [27.77, 3.88], abs=5e-3
    )


@pytest.mark.parametrize("other", [{"channel": 6300}, {}])
def test_cells_on_other_channels_do_not_interfere(other):
    hears = {"a": {"rsrp_dbm": -115}, "b": {"rsrp_dbm": -60}}
    assert rates([bs("a", channel=0), bs("b", **other)], hears)[0] == pytest.approx(
        attenuated(-115 - NOISE_15_KHZ_DBM)
    )


def test_only_a_ues_own_readings_interfere():
    ues = [ue("u", {"a": {"rsrp_dbm": -115}}), ue("v", {"b": {"rsrp_dbm": -60}})]
    rate_mbps = rate_readings(read(network([bs("a"), bs("b")], ues))).peak_rate_mbps
    assert rate_mbps[0] == pytest.approx(attenuated(-115 - NOISE_15_KHZ_DBM))


def test_interference_and_noise_figure_scale_their_terms():
    noise_mw = 10 ** ((NOISE_15_KHZ_DBM + 20) / 10)
    sinr_db = -90 - 10 * log10(0.25 * 10**-9.6 + noise_mw)
    radio = {"interference": 0.25, "noise_figure_db": 29}
    assert rates([bs("a"), bs("b")], TWO_CELLS, radio=radio)[0] == pytest.approx(attenuated(sinr_db))


@pytest.mark.parametrize(("fields", "spacing_khz"), [({}, 30), ({"subcarrier_spacing_khz": 120}, 120)])
def test_nr_noise_is_over_its_own_subcarrier(fields, spacing_khz):
    sinr_db = -110 - NOISE_15_KHZ_DBM - 10 * log10(spacing_khz / 15)
    assert rates([bs(standard="nr", **fields)], {"bs": {"rsrp_dbm": -110}}) == pytest.approx(
        [attenuated(sinr_db)]
    )


@pytest.mark.parametrize(
    ("node", "model", "sinr_db", "expected"),
    [
        (bs(), "attenuated_shannon", 40, 88),
        (bs(bandwidth_mhz=10, streams=4), "attenuated_shannon", 40, 176),
        (bs(standard="nr"), "attenuated_shannon", 40, attenuated(30)),
        (bs(), "attenuated_shannon", -10, attenuated(-10)),
        (bs(), "attenuated_shannon", -10.01, 0),
        (bs(), "shannon", 40, 20 * log2(10_001)),
        (bs(), "shannon", -20, 20 * log2(1.01)),
    ],
)
def test_floors_and_caps(node, model, sinr_db, expected):
    readings = rated([node], {"bs": {"sinr_db": sinr_db}}, radio={"rate_model": model})
    assert readings.peak_rate_mbps[0] == pytest.approx(expected)
    assert readings.usable[0] == (expected > 0)


def test_a_rate_goes_before_sinr_and_sinr_before_power():
    hears = {"a": {"rate_mbps": 7, "sinr_db": 0, "rsrp_dbm": -60}, "b": {"sinr_db": 0, "rsrp_dbm": -60}}
    assert rates([bs("a", streams=2), bs("b")], hears) == pytest.approx([7, 12])


def test_a_cell_with_a_given_rate_still_interferes():
    hears = {"a": {"rsrp_dbm": -90}, "b": {"rsrp_dbm": -96, "rate_mbps": 1}}
    assert rates([bs("a"), bs("b")], hears) == pytest.approx([27.77, 1], abs=5e-3)


@pytest.mark.parametrize(
    ("standard", "index", "dbm"),
    [
        ("lte", 0, -141),
        ("lte", 97, -44),
        ("lte", -1, -141),
        ("lte", -17, -157),
        ("nr", 0, -157),
        ("nr", 126, -31),
    ],
)
def test_an_index_is_the_lower_edge_of_its_bin(standard, index, dbm):
    nodes = [bs(standard=standard)]
    assert (
        rated(nodes, {"bs": {"rsrp_index": index}}).power_dbm
        == rated(nodes, {"bs": {"rsrp_dbm": dbm}}).power_dbm
    )


def test_power_is_scaled_to_the_whole_carrier():
    assert rated([bs()], {"bs": {"rsrp_dbm": -90}}).power_dbm[0] == pytest.approx(-90 + 10 * log10(1200))


@pytest.mark.parametrize(
    "heard",
    [
        {"rsrp_dbm": 0},
        {"rsrp_index": 127},
        *({field: 2147483647} for field in ("rsrp_dbm", "rsrp_index", "sinr_db")),
    ],
)
def test_what_is_not_a_reading_neither_serves_nor_interferes(heard):
    readings = rated([bs("a"), bs("b", standard="nr")], {"a": {"rsrp_dbm": -115}, "b": heard})
    assert list(readings.no_reading) == [False, True]
    assert readings.peak_rate_mbps[0] == pytest.approx(attenuated(-115 - NOISE_15_KHZ_DBM))


def test_a_missing_sinr_falls_back_on_the_power():
    assert rates([bs()], {"bs": {"sinr_db": 2147483647, "rsrp_dbm": -60}}) == pytest.approx([88])
