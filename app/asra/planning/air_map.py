"""Which radios meet under a scheme, for showing to people."""

from dataclasses import dataclass

import numpy as np

from asra.planning.air.contention import Indices
from asra.planning.problem import build_problem
from asra.planning.recover import assigned_links
from asra.planning.scheme import SchemeTables
from asra.snapshot import SnapshotTables
from utmax.arrays import Flags, Floats


@dataclass(frozen=True)
class AirMap:
    """Every node has a radio, and SSIDs share theirs. Arrays are by radio unless they say otherwise."""

    radio_of_node: Indices
    band_mhz: Floats
    """A row for each radio: its lower and upper edge. NaN for a base station, and without a channel."""
    meets: Flags
    contending: Indices
    """A row for each pair of radios that take turns."""
    assumed: Flags
    """For each such pair: whether it is a guess, for lack of `neighbours`."""
    hidden: Indices
    """A row for each pair that overlap without taking turns, and that some UE hears both of."""
    airtime_before: Floats
    airtime_after: Floats
    busy_before: Flags
    """Whether it has a UE that wants more. A busy radio with little airtime is starved."""
    busy_after: Flags


def air_map(snapshot: SnapshotTables, scheme: SchemeTables) -> AirMap | None:
    """None if the scheme was planned with no radio meeting another."""
    instance = build_problem(snapshot, scheme.header.basis) if scheme.header.basis.shared_channels else None
    if instance is None or instance.air is None or not instance.air.sharing.meets.any():
        return None
    sharing, before, after = (
        instance.air.sharing,
        instance.present,
        instance.associate(assigned_links(instance, scheme)),
    )
    first_node = np.unique(sharing.radios.of_node, return_index=True)[1]
    radios, of_node = sharing.radios, sharing.radios.of_node
    hidden = radios.pair_key(of_node[instance.links.node[sharing.hidden.link]], sharing.hidden.radio)
    return AirMap(
        radio_of_node=of_node,
        band_mhz=radios.band_mhz,
        meets=sharing.meets,
        contending=sharing.contention.pairs,
        assumed=sharing.contention.assumed,
        hidden=np.column_stack(np.divmod(np.unique(hidden), len(radios))),
        airtime_before=before.airtime[first_node],
        airtime_after=after.airtime[first_node],
        busy_before=np.bincount(of_node[before.node[before.busy]], minlength=len(radios)) > 0,
        busy_after=np.bincount(of_node[after.node[after.busy]], minlength=len(radios)) > 0,
    )
