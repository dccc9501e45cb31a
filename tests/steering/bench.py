"""`asra steer`'s session on a clock that the test moves, and a planner with no service around it."""

import time
import uuid
from contextlib import contextmanager
from types import SimpleNamespace

from asra.cli.steer_summary import describe_round
from asra.steering.wifi.config import Config
from asra.steering.wifi.devices.device import Clock
from asra.steering.wifi.metrics import SteeringMetrics
from asra.steering.wifi.notices import Notices
from asra.steering.wifi.session import Session
from asra.steering.wifi.site import Site
from tests.steering.openwrt import PASSWORD

_TICK_S = 2.5


class Steering:
    def __init__(self, config, site, client, clock, notices, said, reports_sent):
        self.config, self.site, self.clock, self.said = config, site, clock, said
        self._reports_sent = reports_sent
        _, census = site.read()
        self.check = site.check()
        # The clock is the test's, so the real wait for arrivals need not be long.
        site._mover.wait_s = 0.04
        self.session = Session(config, site, client, notices, census)
        self.metrics = SteeringMetrics(config.network, applying=config.apply)
        self.printed = []

    def play(self, rounds=1):
        """The last round's report."""
        ticks = max(round(self.config.interval / _TICK_S), 2)
        for number in range(rounds):
            self._await_readings()
            for _ in range(ticks):
                self.site.tend()
                self._await_reports()
                self.clock.seconds += self.config.interval / ticks
            report = self.session.play()
            self.metrics.observe(report)
            self.printed = [*self.printed[-200:], *describe_round(number, report, applying=self.config.apply)]
        return report

    def _await_readings(self):
        """Those of silent devices, which in real time would end between two rounds."""
        while not all(reading.done() for reading in self.site._monitor.devices._readings.values()):
            time.sleep(0.001)

    def _await_reports(self):
        deadline = time.monotonic() + 5
        while self.site._monitor.surveyor.report_count < self._reports_sent():
            assert time.monotonic() < deadline, "reports were sent and not received"
            time.sleep(0.001)


@contextmanager
def steering(client, clock, devices, **settings):
    addresses = {"openwrt": [device.url for device in devices if hasattr(device, "url")]}
    config = Config(**{"network": uuid.uuid4().hex, "apply": True, "timeout": 20, **addresses, **settings})
    said, clocks = [], Clock(clock, clock)
    notices = Notices(said.append, clocks)
    with Site(config, PASSWORD, notices, clocks) as site:
        yield Steering(
            config, site, client, clock, notices, said, lambda: sum(d.reports_sent for d in devices)
        )


class Recording:
    """A client that also keeps what it was last asked to evaluate."""

    def __init__(self, client=None):
        self._client, self.body = client, None

    def evaluate(self, body):
        self.body = body
        return self._client.evaluate(body) if self._client else SimpleNamespace(replan=False)

    def __getattr__(self, name):
        return getattr(self._client, name)
