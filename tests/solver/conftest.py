import pytest

import utmax


@pytest.fixture(scope="session", autouse=True)
def _warm_solver():
    utmax.warm_up()
