import numpy as np
import pytest

from asra.simulation.loop.monitor import Monitor
from asra.simulation.loop.network import Network
from asra.simulation.loop.settings import Scenario
from asra.simulation.loop.world import World

SEATS = 10


@pytest.fixture
def world():
    """Two sites and eight APs, of which every UE can use the first two, at 20 Mbit/s."""
    world = World(Scenario(ues=80, stubborn=0))
    world.peak_rate_mbps[:, 2:] = [20, 20, 0, 0, 0, 0, 0, 0]
    return world


def test_a_move_fails_if_it_is_ignored_or_its_target_is_out_of_reach(world):
    world.ignores_steering[0] = True
    network = Network(world)
    assert network.execute([(0, 2), (1, 4), (2, 2)]) == [False, False, True]
    assert network.serving[:3].tolist() == [*world.best_site[:2], 2]
    assert network.failed_requests == 2


def test_a_full_node_takes_nobody_but_in_a_swap(world):
    network = Network(world)
    assert all(network.execute([(ue, 2 + ue // SEATS) for ue in range(2 * SEATS)]))
    assert network.execute([(50, 2)]) == [False]
    assert network.execute([(0, 3), (SEATS, 2)]) == [True, True]


def test_rates_are_the_true_ones_and_a_lost_link_falls_back(world):
    network = Network(world)
    network.execute([(ue, 2) for ue in range(4)])
    world.readings_dbm[:] = -30
    assert network.true_rates_mbps()[:4] == pytest.approx([20 / 4] * 4)
    world.peak_rate_mbps[0, 2] = 0
    assert network.reattach() == 1
    assert network.serving[0] == world.best_site[0]
    assert network.true_rates_mbps()[1:4] == pytest.approx([20 / 3] * 3)


def test_readings_are_the_truth_with_the_noise_asked_for():
    exact, noisy = (World(Scenario(ues=400, noise_db=noise_db)) for noise_db in (0, 3))
    for world in (exact, noisy):
        world.advance()
    error_db = noisy.readings_dbm - exact.readings_dbm
    assert (error_db.mean(), error_db.std()) == pytest.approx((0, 3), abs=0.1)
    assert np.array_equal(exact.peak_rate_mbps, noisy.peak_rate_mbps)


def test_some_ues_walk_and_some_rest():
    world = World(Scenario(ues=400, noise_db=0))
    before = world.readings_dbm
    world.advance()
    assert 0.2 < np.mean((world.readings_dbm != before).any(axis=1)) < 0.5


def test_the_monitor_smooths_and_always_reports_the_serving_node(world):
    world.readings_dbm = np.full_like(world.readings_dbm, -120)
    monitor = Monitor(world, smoothing=0.75)
    world.readings_dbm = world.readings_dbm + 8
    snapshot = monitor.snapshot(np.full(80, 5), None)
    assert snapshot.measurement_node[snapshot.measurement_ue == 0].tolist() == [0, 1, 5]
    assert snapshot.measurements.numbers("rssi_dbm")[2] == -118


@pytest.mark.parametrize(
    ("hysteresis_db", "serving", "forbidden"),
    [(6, 0, [1]), (4, 0, []), (4, 1, [0]), (0, 1, []), (6, 2, [])],
    ids=["too little gain", "enough gain", "a weaker cell", "turned off", "from an access point"],
)
def test_the_monitor_forbids_cells_within_the_hysteresis(world, hysteresis_db, serving, forbidden):
    world.readings_dbm[:] = [-95, -90, -60, *[-70] * 7]
    snapshot = Monitor(world, 0, hysteresis_db).snapshot(np.full(80, serving), None)
    assert list(snapshot.ues.lists("forbid")[0] or []) == [world.nodes["id"][cell] for cell in forbidden]


def test_idle_ues_take_what_they_want_and_shared_channels_cost_the_busy_ones():
    def rates_mbps(channels):
        world = World(Scenario(ues=200, idle=0.5, channels=channels, stubborn=0))
        network = Network(world)
        nearest_ap = world.site_count + world.power_dbm[:, world.site_count :].argmax(axis=1)
        network.execute(list(enumerate(nearest_ap.tolist())))
        is_busy, rates_mbps = np.isnan(world.demand_mbps), network.true_rates_mbps()
        assert is_busy.sum() == 100
        assert np.mean(np.isclose(rates_mbps, world.demand_mbps)[~is_busy]) > 0.9
        return rates_mbps[is_busy].sum()

    assert rates_mbps(1) < 0.9 * rates_mbps(8) <= 0.9 * rates_mbps(0) + 1e-6
