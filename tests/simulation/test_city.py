import pytest

from asra.simulation.city import generate_city
from asra.snapshot import read_snapshot, write_snapshot


def test_a_city_has_the_stated_shape():
    city = generate_city(4000)
    assert (len(city.ues), int(city.is_ap.sum()), int((~city.is_ap).sum())) == (4000, 400, 100)
    assert len(city.measurements) / len(city.ues) == pytest.approx(3.7, abs=0.2)
    assert not city.is_ap[city.serving].any()


def test_the_seed_decides_the_city():
    first, again, other = (write_snapshot(generate_city(50, seed=seed)) for seed in (1, 1, 2))
    assert first == again != other


def test_the_smallest_city_can_be_read_back():
    city = read_snapshot(write_snapshot(generate_city(1, serving=False, beta=2)))
    assert (list(city.serving), city.header.policy.beta) == ([-1], 2)
