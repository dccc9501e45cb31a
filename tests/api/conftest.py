import pytest

from tests.services.snapshots import endless


@pytest.fixture
def api(deployment):
    return deployment.api


@pytest.fixture
def other(deployment):
    """Whatever `api` took must be seen here too."""
    return deployment.other


@pytest.fixture
def busy(api):
    """A running job that holds the only solver."""
    return api.running(api.submit(endless()))


@pytest.fixture
def refused():
    """`refused(response, status, code)` is the detail of a well-formed problem."""

    def refused(response, status, code):
        assert response.status_code == status, response.text
        assert response.headers["content-type"] == "application/problem+json"
        problem = response.json()
        assert (problem["status"], problem["code"]) == (status, code)
        assert problem["request_id"] == response.headers["x-request-id"]
        return problem["detail"]

    return refused
