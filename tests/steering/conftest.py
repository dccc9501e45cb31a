import pytest

from asra.client import Client
from tests.steering.openwrt import Device, serving
from tests.steering.radios import FakeClock, Radio


@pytest.fixture(scope="module")
def client(service):
    with Client(service.url, retries=0) as client:
        yield client


@pytest.fixture
def clock():
    return FakeClock()


@pytest.fixture
def radios(clock):
    """In two operating classes."""
    return [Radio(number, channel, clock) for number, channel in enumerate((36, 44, 149), start=1)]


@pytest.fixture
def devices(radios):
    with serving([Device(radio, is_old=radio.number == 1) for radio in radios]) as started:
        yield started
