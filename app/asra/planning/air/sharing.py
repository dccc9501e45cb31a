"""What a snapshot's access points share, whatever the scheme."""

from dataclasses import dataclass

import numpy as np

from asra.planning.air.blocks import Blocks, find_blocks
from asra.planning.air.contention import (
    Contention,
    Radios,
    find_contention,
    find_radios,
    heard_by_ues,
)
from asra.planning.air.interference import Hidden, Terms, exposure_to, find_hidden, find_terms
from asra.planning.links import Links
from asra.radio import RatedReadings
from asra.snapshot import SnapshotTables
from utmax.arrays import Flags, Floats

# A radio's ρ takes several rounds to settle on a demand, and each radio is emptied on trial.
_TRIALS_PER_DEMAND, _TRIALS_PER_RADIO = 4, 2


@dataclass(frozen=True)
class Sharing:
    radios: Radios
    contention: Contention
    hidden: Hidden
    blocks: Blocks
    terms: Terms
    meets: Flags
    """For each radio: whether it contends, or is hidden from another with a UE that hears both."""
    exposure: Floats
    """For each link: what ln(rate) would lose if the radios assumed to contend were hidden instead."""


def find_sharing(snapshot: SnapshotTables, readings: RatedReadings, links: Links) -> Sharing | None:
    """None if every node has a radio and the air to itself."""
    if not any(map(snapshot.nodes.has, ("radio_id", "frequency_mhz", "channel"))) or not snapshot.is_ap.any():
        return None
    radios = find_radios(snapshot)
    has_ssids = len(radios) < len(snapshot.nodes)
    if not (has_ssids or radios.may_meet.any()):
        return None
    heard = heard_by_ues(snapshot, readings, radios)
    contention = find_contention(snapshot, radios, heard)
    hidden, maybe_hidden = find_hidden(links, radios, heard, contention)
    meets = np.zeros(len(radios), np.bool_)
    meets[contention.pairs] = meets[hidden.radio] = meets[radios.of_node[links.node[hidden.link]]] = True
    if not (has_ssids or meets.any()):
        return None
    blocks = find_blocks(len(radios), contention.pairs, _trials(snapshot, links, radios, contention))
    terms = find_terms(snapshot, links, radios, hidden, blocks)
    return Sharing(
        radios, contention, hidden, blocks, terms, meets, exposure_to(snapshot, links, maybe_hidden)
    )


def _trials(snapshot: SnapshotTables, links: Links, radios: Radios, contention: Contention) -> int:
    """A measure of the search's work among the radios that contend."""
    contends = np.bincount(contention.pairs.ravel(), minlength=len(radios)) > 0
    ues = np.unique(links.ue[contends[radios.of_node[links.node]]])
    with_demand = np.count_nonzero(snapshot.ues.given("demand_mbps")[ues])
    return int(ues.size + _TRIALS_PER_DEMAND * with_demand + _TRIALS_PER_RADIO * np.count_nonzero(contends))
