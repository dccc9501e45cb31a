"""A generated network as real ones report it: sectors, two carriers, 802.11ax, dBm, and mostly idle UEs."""

from dataclasses import dataclass

import numpy as np

from asra.errors import InputError
from asra.schema.settings import Policy
from asra.schema.snapshot import SnapshotHeader
from asra.simulation.metro_layout import Heard, MetroLayout
from asra.snapshot import SnapshotTables, build_snapshot
from asra.snapshot.limits import check_size
from asra.snapshot.table import Column, pick

_WIFI_CHANNELS = (36, 44, 52, 60, 100, 108, 116, 124, 132, 140, 149, 157)  # no two overlap at 40 MHz
_CARRIERS = (("low", 6300, 10), ("high", 1300, 20))  # name, EARFCN, MHz
_UES_PER_SITE = 150
_LOWEST_REPORTED_RSSI_DBM = -82
_JOINING_RSSI_DBM = -67
_LOWEST_NEIGHBOUR_RSSI_DBM = -90
_NEIGHBOURS = 16
_IDLE_MEDIAN_MBPS, _IDLE_LOG_SPREAD, _IDLE_LEAST_MBPS = 0.3, 1.3, 0.01
_TIER_WEIGHTS, _TIER_SHARES = (1.0, 2.0, 4.0), (0.7, 0.2, 0.1)
_VOICE_MBPS = 0.1


@dataclass(frozen=True, kw_only=True)
class Metro:
    """What kind of network to generate."""

    sites: int | None = None
    """By default one for every 150 UEs."""
    sectors: int = 3
    carriers: int = 2
    """1 or 2."""
    round_robin_cells: bool = False
    hot_spots_per_site: float = 6
    hot_spot_share: float = 0.5
    """Of the UEs. The others are anywhere."""
    aps: bool = True
    """Whether each hot spot has an access point."""
    wifi_channels: int = 0
    """How many the access points share, at most 12. With 0 they name no channel, and so never meet."""
    busy_share: float = 0.15
    """Of the UEs, which take all they can get. The others' demand is log-normal, with median 0.3 Mbit/s."""
    tiers: bool = False
    """Weights of 1, 2 and 4 for 70, 20 and 10 % of the UEs."""
    voice_share: float = 0.0
    """Of the UEs, which want 0.1 Mbit/s and are guaranteed it."""

    def __post_init__(self) -> None:
        for name, least, most in (
            ("sectors", 1, 6),
            ("carriers", 1, len(_CARRIERS)),
            ("wifi_channels", 0, len(_WIFI_CHANNELS)),
            *((f"{of}_share", 0, 1) for of in ("hot_spot", "busy", "voice")),
        ):
            if not least <= getattr(self, name) <= most:
                raise InputError(f"must be from {least} to {most}", name)


METRO = Metro()
STADIUM = Metro(sites=1, hot_spots_per_site=20)
"""Six cells and twenty access points, with room for 7,280 UEs."""


def generate_metro(
    ue_count: int,
    kind: Metro = METRO,
    *,
    seed: int = 0,
    layout_seed: int | None = None,
    serving: bool = True,
    beta: float = 0.0,
) -> SnapshotTables:
    """`seed` draws the UEs, and also the nodes unless there is a `layout_seed`.

    With `serving`, a UE starts on an access point that it hears well, or else on the best cell of either
    carrier.
    """
    check_size(ues=ue_count)
    planning = np.random.default_rng([seed if layout_seed is None else layout_seed, 0])
    random = np.random.default_rng([seed, 1])
    sites = kind.sites or max(1, ue_count // _UES_PER_SITE)
    layout = MetroLayout.draw(planning, sites, round(sites * kind.hot_spots_per_site), kind.sectors)
    nodes = _node_columns(planning, layout, kind)

    position = layout.place_ues(random, ue_count, kind.hot_spot_share)
    cells = sites * kind.sectors
    by_carrier = layout.hear_cells(random, position, kind.carriers)
    heard: list[Heard] = [(cell + carrier * cells, dbm) for carrier, (cell, dbm) in enumerate(by_carrier)]
    start = np.choose(random.integers(kind.carriers, size=ue_count), [cell[:, 0] for cell, _ in heard])
    first_ap = cells * kind.carriers
    if len(nodes["id"]) > first_ap:
        ap, rssi_dbm = layout.hear_aps(random, position)
        heard.append((ap + first_ap, np.where(rssi_dbm >= _LOWEST_REPORTED_RSSI_DBM, rssi_dbm, np.nan)))
        start = np.where(rssi_dbm[:, 0] >= _JOINING_RSSI_DBM, ap[:, 0] + first_ap, start)

    ues: dict[str, Column] = {"id": [f"ue-{number}" for number in range(ue_count)]}
    if serving:
        ues["serving"] = pick(list(nodes["id"]), start)
    ues |= _traffic_columns(np.random.default_rng([seed, 2]), ue_count, kind)
    header = SnapshotHeader(policy=Policy(beta=beta))
    return build_snapshot(nodes, ues, _measurement_columns(heard, first_ap), header)


def _node_columns(random: np.random.Generator, layout: MetroLayout, kind: Metro) -> dict[str, Column]:
    """The cells, carrier by carrier, then the access points."""
    scheduler = "round_robin" if kind.round_robin_cells else "planned"
    rows: list[dict[str, object]] = [
        {
            "id": f"{name}-{cell}",
            "kind": "bs",
            "channel": earfcn,
            "bandwidth_mhz": mhz,
            "scheduler": scheduler,
        }
        for name, earfcn, mhz in _CARRIERS[: kind.carriers]
        for cell in range(len(layout.sites) * kind.sectors)
    ]
    aps: list[dict[str, object]] = [
        {"id": f"ap-{ap}", "kind": "ap", "standard": "802.11ax", "bandwidth_mhz": 40}
        for ap in range(len(layout.hot_spots) * kind.aps)
    ]
    if aps and kind.wifi_channels:
        channels = random.choice(_WIFI_CHANNELS[: kind.wifi_channels], len(aps)).tolist()
        for ap, channel, others, powers in zip(aps, channels, *layout.aps_hear_aps(_NEIGHBOURS), strict=True):
            ap["channel"] = channel
            ap["neighbours"] = [
                {"node": f"ap-{other}", "rssi_dbm": dbm}
                for other, dbm in zip(others.tolist(), powers.tolist(), strict=True)
                if dbm >= _LOWEST_NEIGHBOUR_RSSI_DBM
            ]
    rows += aps
    columns: dict[str, Column] = {field: [row.get(field) for row in rows] for field in rows[0] | rows[-1]}
    return columns | {"streams": np.full(len(rows), 2)}


def _traffic_columns(random: np.random.Generator, count: int, kind: Metro) -> dict[str, Column]:
    """Everything is always drawn, so that one setting does not change what the others give."""
    busy, voice = random.random(count) < kind.busy_share, random.random(count) < kind.voice_share
    idle_mbps = random.lognormal(np.log(_IDLE_MEDIAN_MBPS), _IDLE_LOG_SPREAD, count).round(3)
    demand_mbps = np.where(busy, np.nan, np.maximum(idle_mbps, _IDLE_LEAST_MBPS))
    columns = {
        "demand_mbps": np.where(voice, _VOICE_MBPS, demand_mbps),
        "min_rate_mbps": np.where(voice, _VOICE_MBPS, np.nan),
        "weight": np.where(kind.tiers, random.choice(_TIER_WEIGHTS, count, p=_TIER_SHARES), np.nan),
    }
    return {field: column for field, column in columns.items() if not np.isnan(column).all()}


def _measurement_columns(heard: list[Heard], first_ap: int) -> dict[str, Column]:
    node, power_dbm = np.hstack([node for node, _ in heard]), np.hstack([dbm for _, dbm in heard])
    reported = ~np.isnan(power_dbm)
    node, power_dbm = node[reported], power_dbm[reported]
    return {
        "ue": reported.nonzero()[0],
        "node": node,
        "rsrp_dbm": np.where(node < first_ap, power_dbm, np.nan),
        "rssi_dbm": np.where(node < first_ap, np.nan, power_dbm),
    }
