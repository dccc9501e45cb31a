"""The planner as one of the rules: `asra.steering`'s controller, on the simulated network."""

from collections.abc import Callable, Sequence

from asra.client import Client, ClientError
from asra.schema import Handover
from asra.simulation.loop.network import Network
from asra.simulation.loop.settings import PlannerSettings
from asra.snapshot import SnapshotTables
from asra.steering.controller import Controller, is_lasting


class Planner:
    """Raises the errors of the service."""

    name = "ASRA"
    _snapshot: SnapshotTables
    _network: Network

    def __init__(self, client: Client, network_name: str, settings: PlannerSettings) -> None:
        self.smoothing, self.cell_hysteresis_db = settings.smoothing, settings.cell_hysteresis_db
        # The monitor has applied these two.
        tuning = settings.model_copy(update={"smoothing": 0, "cell_hysteresis_db": 0})
        self._controller = Controller(
            client, lambda: self._snapshot, self._move, network=network_name, tuning=tuning
        )

    def steer(self, snapshot: SnapshotTables, network: Network) -> None:
        self._snapshot, self._network = snapshot, network
        if error := self._controller.step().error:
            raise error

    def _move(self, handovers: Sequence[Handover]) -> list[bool]:
        ue, node = self._snapshot.ue_index.find, self._snapshot.node_index.find
        return self._network.execute([(ue(handover.ue), node(handover.to)) for handover in handovers])


class Patient:
    """A planner that sits out the rounds in which the service is away, busy or failing."""

    def __init__(self, planner: Planner, warn: Callable[[ClientError], None]) -> None:
        self.name = planner.name
        self.smoothing, self.cell_hysteresis_db = planner.smoothing, planner.cell_hysteresis_db
        self._planner, self._warn = planner, warn

    def steer(self, snapshot: SnapshotTables, network: Network) -> None:
        try:
            self._planner.steer(snapshot, network)
        except ClientError as error:
            if is_lasting(error):
                raise
            self._warn(error)
