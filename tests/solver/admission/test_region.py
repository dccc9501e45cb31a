"""The region on which admission is proved."""

from benchmarks.solver.networks import city_with_controls
from utmax import Options, solve
from utmax.admission.region import Region


def test_the_region_starts_around_the_ues_that_the_search_left_out(monkeypatch):
    take_in, first = Region._take_in, []

    def watch(region, ues):
        first.append((ues.tolist(), (region._run.incumbent.best.link == -1).tolist()))
        return take_in(region, ues)

    monkeypatch.setattr(Region, "_take_in", watch)
    result = solve(city_with_controls(1000, 1.0, seed=0), Options(gap=1.0, time_limit_s=60))
    assert first[0][0] == first[0][1]
    assert result.served_weight == result.served_weight_bound
