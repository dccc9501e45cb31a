"""The execution module: 802.11v requests, and a short wait to see who arrives."""

import asyncio
from collections.abc import Sequence

from asra.export.moves import InexpressibleError, Move
from asra.export.transition import transition
from asra.schema import Handover
from asra.steering.steps import Result
from asra.steering.wifi.monitor.nodes import node_of
from asra.steering.wifi.monitor.snapshots import Monitor

_LONGEST_WAIT_S = 2.0
_LOOKS = 4
_PAUSE_AFTER_FAULT_S = 30.0


class Mover:
    """A station's acceptance is only a promise. It has moved once the target lists it."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor
        self.wait_s = min(monitor.config.interval / 4, _LONGEST_WAIT_S)
        self._enabled: set[str] = set()

    async def enable_new_access_points(self) -> None:
        """Stations show 802.11k and v only to an access point that offers them when they join."""
        monitor = self._monitor
        new = [ap for ap in monitor.access_points if ap.id not in self._enabled and ap.can_steer]
        calls = (
            monitor.devices.attempt(ap.device, "turn on 802.11k and v on", ap.device.enable(ap.interface))
            for ap in new
        )
        answers = await asyncio.gather(*calls)
        failed = {ap.id for ap, answer in zip(new, answers, strict=True) if answer is None}
        self._enabled = {ap.id for ap in monitor.access_points} - failed

    async def move(self, handovers: Sequence[Handover]) -> list[Result]:
        monitor = self._monitor
        sent = await asyncio.gather(*map(self._send, handovers))
        results: dict[str, Result] = {
            handover.ue: result for handover, result in zip(handovers, sent, strict=True)
        }
        for _ in range(_LOOKS):
            if not (pending := [handover for handover in handovers if results[handover.ue] == "pending"]):
                break
            await asyncio.sleep(self.wait_s / _LOOKS)
            targets = {handover.to for handover in pending}
            await monitor.devices.read({ap.device for ap in monitor.access_points if ap.id in targets})
            monitor.locate()
            results |= {handover.ue: self._judge(handover) for handover in pending}
        return list(results.values())

    async def _send(self, handover: Handover) -> Result:
        monitor, config = self._monitor, self._monitor.config
        link = monitor.association.links.get(handover.ue)
        target = next(ap for ap in monitor.access_points if ap.id == handover.to)
        # The planner may move a held station whose link has become unusable.
        if not (link and link.ap.id == handover.from_ and link.ap.can_steer and monitor.may_ask(link)):
            return "skipped"
        if monitor.devices.silent & {link.ap.device.name, target.device.name}:
            return "skipped"
        try:
            request = transition(Move({"id": handover.ue}, node_of(link.ap, config), node_of(target, config)))
        except InexpressibleError:
            return "failed"
        monitor.refusers.discard(handover.ue)
        monitor.roaming.note_request(link, monitor.clock.now_s())
        device = link.ap.device
        sending = device.request_transition(request, config.disassociate_after)
        was_there = await monitor.devices.attempt(device, "steer through", sending)
        # The fault is the device's, so the station is not backed off from.
        if was_there is None:
            monitor.unable_until_s[link.ap.id] = monitor.clock.now_s() + _PAUSE_AFTER_FAULT_S
        return "pending" if was_there else "skipped"

    def _judge(self, handover: Handover) -> Result:
        monitor = self._monitor
        link = monitor.association.links.get(handover.ue)
        if link and link.ap.id == handover.to:
            monitor.traffic.restart(link)
            return "done"
        if handover.ue in monitor.refusers:
            monitor.refusers.remove(handover.ue)
            return "refused"
        return "pending"
