from dataclasses import replace

import numpy as np
import pytest

from asra.errors import InputError
from asra.simulation.metro import METRO, STADIUM, Metro, generate_metro
from asra.snapshot import read_snapshot, write_snapshot


def test_a_metro_has_the_stated_nodes_and_traffic():
    metro = generate_metro(3000, Metro(tiers=True, voice_share=0.1))
    assert (int((~metro.is_ap).sum()), int(metro.is_ap.sum())) == (20 * 6, 20 * 6)
    demand, voice = metro.ues.numbers("demand_mbps"), metro.ues.given("min_rate_mbps")
    assert np.isnan(demand[~voice]).mean() == pytest.approx(0.15, abs=0.02)
    assert np.nanmedian(demand[~voice]) == pytest.approx(0.3, abs=0.03)
    assert voice.mean() == pytest.approx(0.1, abs=0.02)
    assert metro.ues.numbers("weight").mean() == pytest.approx(1.5, abs=0.06)
    assert metro.measurements.given("rsrp_dbm").sum() == 6 * 3000
    assert metro.is_ap[metro.serving].mean() == pytest.approx(0.25, abs=0.05)


def test_one_layout_has_many_samples_of_ues():
    kind = Metro(wifi_channels=3)
    first, other, elsewhere = (
        generate_metro(600, kind, seed=seed, layout_seed=layout) for seed, layout in ((1, 5), (2, 5), (1, 6))
    )
    assert first.nodes.rows() == other.nodes.rows() != elsewhere.nodes.rows()
    assert (first.serving != other.serving).any()
    assert set(first.nodes.numbers("channel")[first.is_ap]) == {36, 44, 52}


@pytest.mark.parametrize(
    ("kind", "nodes"),
    [
        (METRO, 12),
        (replace(STADIUM, wifi_channels=1), 26),
        (Metro(sectors=1, carriers=1, aps=False), 1),
        (Metro(hot_spots_per_site=0, busy_share=1), 6),
        (Metro(hot_spots_per_site=1, wifi_channels=2), 7),
    ],
)
def test_the_smallest_networks_can_be_read_back(kind, nodes):
    written = write_snapshot(generate_metro(1, kind))
    assert len(read_snapshot(written).nodes) == nodes
    assert write_snapshot(generate_metro(1, kind)) == written


def test_a_share_that_is_no_number_is_refused():
    with pytest.raises(InputError, match="busy_share"):
        Metro(busy_share=float("nan"))
