"""The short form of `make soak`."""

import pytest

from tests.services.back_ends import CLUSTER_NEEDS, has_cluster
from tests.soak.kills import KILLS
from tests.soak.run import soak


@pytest.mark.parametrize("back_end", KILLS)
def test_no_job_is_lost_or_ends_twice(back_end, tmp_path, need):
    need(back_end == "embedded" or has_cluster(), CLUSTER_NEEDS)
    report = soak(back_end, tmp_path, jobs=30, kills=len(KILLS[back_end]), seed=1, solvers=1)
    assert report.faults == []
