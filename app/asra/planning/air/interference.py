"""What hidden radios do to each link.

While the set S of a link's hidden radios is sending, its rate f(S) is that at rssi − 10·log10(1 + I/N),
and at least that of the first MCS. The mean of f over the states that hold the link's own radio is

    Σ over the subsets T of its hidden radios of  a(T) · P(all of T send | its own radio sends)

where a(T) = Σ over S ⊆ T of (−1)^|T − S| · f(S) is the Möbius transform of f. The factors a(T) do not depend
on the scheme, and most are 0. The probability is a product of one number from each block.

The same sum, with f = 1 where the link is *lost* and else 0, gives the part of the time in which it is. The
model's rate never falls below the first MCS, so the search needs this to keep UEs off such links.
"""

from typing import NamedTuple

import numpy as np

from asra.planning.air.blocks import Blocks
from asra.planning.air.contention import Contention, Heard, Indices, Radios
from asra.planning.links import Links
from asra.radio import wifi
from asra.radio.rates import wifi_rate_mbps, wifi_width_mhz
from asra.snapshot import SnapshotTables
from utmax.arrays import NONE, Floats

HIDDEN_PER_LINK = 4
"""Each one more doubles the work. Quieter hidden radios count as sending whenever the last of these does."""

_LOST_BELOW_SINR_DB = 6.0
_LEFT_WHEN_LOST = 0.3  # of the rate of the first MCS
_SUBSETS = np.array(
    [[subset >> k & 1 for k in range(HIDDEN_PER_LINK)] for subset in range(2**HIDDEN_PER_LINK)]
)


class Hidden(NamedTuple):
    """Radios that a link's UE hears, which overlap its radio and do not contend. By link, loudest first."""

    link: Indices
    radio: Indices
    over_noise: Floats
    """I/N, of the part of its power that falls in the band of the link's radio."""


class Terms(NamedTuple):
    """The terms of the sum that are not 0, in the order of their links."""

    link: Indices
    states: Indices
    """The states whose probabilities multiply. The first holds the link's own radio."""
    factors: Floats
    """For the rate in Mbit/s, and for being lost."""
    worst_mbps: Floats
    """For each link: its rate while all its hidden radios send."""


def find_hidden(links: Links, radios: Radios, heard: Heard, contention: Contention) -> tuple[Hidden, Hidden]:
    """Those that are, and those that may be, being only assumed to contend. A given rate has none."""
    own = radios.of_node[links.node]
    link = np.flatnonzero(radios.may_meet[own] & ~links.rate_given & ~np.isnan(links.power_dbm))
    position, reading = heard.beside(links.ue[link].astype(np.intp) * len(radios) + radios.stretch[own[link]])
    link, radio = link[position], heard.radio[reading]
    in_band = radios.overlap_mhz(own[link], radio) / np.ptp(radios.band_mhz[radio], axis=1)
    noise_dbm = wifi.noise_dbm(np.ptp(radios.band_mhz[own[link]], axis=1))
    over_noise = in_band * 10 ** ((heard.power_dbm[reading] - noise_dbm) / 10)
    order = np.lexsort((-over_noise, link))
    order = order[over_noise[order] > 0]
    key = radios.pair_key(own[link[order]], radio[order])
    sure, unsure = (
        order[~np.isin(key, contention.key)],
        order[np.isin(key, contention.key[contention.assumed])],
    )
    return Hidden(link[sure], radio[sure], over_noise[sure]), Hidden(
        link[unsure], radio[unsure], over_noise[unsure]
    )


def exposure_to(snapshot: SnapshotTables, links: Links, hidden: Hidden) -> Floats:
    """For each link: the logarithm of the factor by which its rate falls while all these radios send."""
    link, row = np.unique(hidden.link, return_inverse=True)
    over_noise = np.bincount(row, hidden.over_noise).astype(np.float64)
    rate_mbps, lost = _rates_and_losses(snapshot, links, link, over_noise[:, None])[:, 0].T
    exposure = np.zeros(len(links.ue))
    exposure[link] = np.log(links.peak_rate_mbps[link] / rate_mbps / _LEFT_WHEN_LOST**lost)
    return exposure


def find_terms(
    snapshot: SnapshotTables, links: Links, radios: Radios, hidden: Hidden, blocks: Blocks
) -> Terms:
    own = radios.of_node[links.node]
    link = np.flatnonzero(radios.may_meet[own] & ~links.rate_given & ~np.isnan(links.power_dbm))
    row = np.searchsorted(link, hidden.link)
    rank = np.arange(len(row)) - np.searchsorted(row, row)
    radio, over_noise = np.repeat(own[link, None], HIDDEN_PER_LINK, 1), np.zeros((len(link), HIDDEN_PER_LINK))
    counted = rank < HIDDEN_PER_LINK
    radio[row[counted], rank[counted]] = hidden.radio[counted]
    np.add.at(over_noise, (row, np.minimum(rank, HIDDEN_PER_LINK - 1)), hidden.over_noise)

    values = _rates_and_losses(snapshot, links, link, (over_noise[:, None] * _SUBSETS).sum(axis=2))
    worst_mbps = links.peak_rate_mbps.copy()
    worst_mbps[link] = values[:, -1, 0]
    for k in range(HIDDEN_PER_LINK):
        values[:, _SUBSETS[:, k] == 1] -= values[:, _SUBSETS[:, k] == 0]
    values[:, 0, 0] = 0.0

    row, subset = np.nonzero(values.any(axis=2))
    states = _states_of(blocks, own[link[row]], radio[row], _SUBSETS[subset] == 1)
    possible = (states != NONE).all(axis=1)
    return Terms(link[row[possible]], states[possible], values[row, subset][possible], worst_mbps)


def _rates_and_losses(snapshot: SnapshotTables, links: Links, link: Indices, over_noise: Floats) -> Floats:
    """For each link and each of its I/N: the rate, and 1 if it is lost.

    It is lost below the SINR that the first MCS needs, and below the level at which the standard asks a
    receiver to notice a frame at all, whatever `sensitivity_gain_db` says.
    """
    ue, node, rssi_dbm = links.ue[link], links.node[link], links.power_dbm[link, None]
    level_dbm = rssi_dbm - 10 * np.log10(1 + over_noise)
    width_mhz = wifi_width_mhz(snapshot, ue, node)[:, None]
    lost = level_dbm - wifi.noise_dbm(width_mhz) < _LOST_BELOW_SINR_DB
    lost |= rssi_dbm < wifi.lowest_rssi_dbm(width_mhz)
    return np.stack([wifi_rate_mbps(snapshot, ue, node, level_dbm, at_least_first_mcs=True), lost], axis=2)


def _states_of(blocks: Blocks, own: Indices, radio: Indices, sending: np.ndarray) -> Indices:
    """For each row, the states, one for each block, in which `own` and the `sending` radios send; or -1."""
    block = blocks.of_radio[np.column_stack([own, radio])]
    states = blocks.state_start[block]
    states[:, 0] = blocks.alone[own]
    for k in range(HIDDEN_PER_LINK):
        rows = np.flatnonzero(sending[:, k])
        column = (block[rows] == block[rows, k + 1, None]).argmax(axis=1)
        states[rows, column] = blocks.with_radio(states[rows, column], radio[rows, k])
    return states
