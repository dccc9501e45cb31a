"""Office floors: twelve APs about 18 m apart, and 48 stations with half of them in two rooms."""

from dataclasses import dataclass

import numpy as np

TX_POWER_DBM = 16
WEAKEST_READING_DBM = -92
CHANNELS = (36, 40, 44, 48, 52, 56, 60, 64, 100, 104, 108, 112)
COLUMNS, ROWS, SPACING_M = 4, 3, 18
APS, STATIONS = COLUMNS * ROWS, 48
ROOM_M = 10
SHADOWING_DB = 4
IDLE_DEMAND_MBPS = (0.1, 1.0)
SHARED_KINDS = ((3, 100), (3, 30), (6, 100), (6, 30))


@dataclass(frozen=True)
class Floor:
    seed: int
    channels: int
    busy_percent: int
    loss_db: np.ndarray
    """Between all radios, APs first."""
    channel: np.ndarray
    demand_mbps: np.ndarray
    """0 for a busy station, which takes all it can get."""

    @property
    def kind(self) -> str:
        return f"{self.channels} channels, {self.busy_percent} % busy"

    @property
    def busy(self) -> np.ndarray:
        return self.demand_mbps == 0

    @property
    def rssi_dbm(self) -> np.ndarray:
        """What each station reports of each AP: whole dB, rounded down."""
        return np.floor(TX_POWER_DBM - self.loss_db[APS:, :APS])

    @property
    def ap_rssi_dbm(self) -> np.ndarray:
        return np.floor(TX_POWER_DBM - self.loss_db[:APS, :APS])

    @property
    def strongest(self) -> np.ndarray:
        return self.loss_db[APS:, :APS].argmin(axis=1)

    def snapshot(self, radio: dict, policy: dict, neighbours: bool) -> dict:
        """The floor as its controller would report it, with every station on its strongest AP."""
        nodes = [
            {"id": f"ap-{ap}", "kind": "ap", "channel": CHANNELS[c]} for ap, c in enumerate(self.channel)
        ]
        if neighbours:
            for node, heard_dbm in zip(nodes, self.ap_rssi_dbm, strict=True):
                node["neighbours"] = [each for each in _readings(heard_dbm) if each["node"] != node["id"]]
        ues = [
            {"id": f"sta-{station}", "serving": f"ap-{ap}", "measurements": _readings(heard_dbm)}
            | ({"demand_mbps": float(demand)} if demand else {})
            for station, (ap, heard_dbm, demand) in enumerate(
                zip(self.strongest, self.rssi_dbm, self.demand_mbps, strict=True)
            )
        ]
        return {"nodes": nodes, "ues": ues, "radio": radio, "policy": policy}


def make_floor(seed: int, channels: int, busy_percent: int) -> Floor:
    rng = np.random.default_rng([seed, channels, busy_percent])
    size_m = np.array([COLUMNS, ROWS]) * SPACING_M
    grid_m = (np.indices((COLUMNS, ROWS)).reshape(2, -1).T + 0.5) * SPACING_M
    rooms_m = rng.uniform(0, size_m - ROOM_M, (2, 2)).repeat(STATIONS // 4, axis=0)
    position_m = np.vstack(
        [
            grid_m + rng.uniform(-2, 2, grid_m.shape),
            rooms_m + rng.uniform(0, ROOM_M, rooms_m.shape),
            rng.uniform(0, size_m, (STATIONS // 2, 2)),
        ]
    )
    distance_m = np.linalg.norm(position_m[:, None] - position_m, axis=2).clip(min=1)
    shadowing_db = np.triu(rng.normal(0, SHADOWING_DB, distance_m.shape), 1)
    loss_db = (46.7 + 30 * np.log10(distance_m) + shadowing_db + shadowing_db.T).round(2)

    demand_mbps = np.exp(rng.uniform(*np.log(IDLE_DEMAND_MBPS), STATIONS)).round(2)
    demand_mbps[rng.permutation(STATIONS)[: round(STATIONS * busy_percent / 100)]] = 0
    channel = _select_channels(loss_db[:APS, :APS], channels, rng)
    return Floor(seed, channels, busy_percent, loss_db, channel, demand_mbps)


def tuning_floors() -> list[Floor]:
    return [make_floor(seed, *kind) for seed in range(2) for kind in SHARED_KINDS]


def report_floors() -> list[Floor]:
    """Nothing was tuned on these."""
    shared = [make_floor(seed, *kind) for kind in SHARED_KINDS for seed in range(100, 103)]
    return shared + [make_floor(100, APS, busy) for busy in (100, 30)]


def _select_channels(loss_db: np.ndarray, channels: int, rng: np.random.Generator) -> np.ndarray:
    """Automatic channel selection: each AP in turn takes the channel on which it hears least."""
    heard = 10 ** (-loss_db / 10) * (1 - np.eye(APS))
    channel = rng.permutation(APS) % channels
    for ap in np.tile(rng.permutation(APS), 10):
        channel[ap] = np.bincount(channel, heard[ap], channels).argmin()
    return channel


def _readings(heard_dbm: np.ndarray) -> list[dict]:
    return [
        {"node": f"ap-{ap}", "rssi_dbm": float(dbm)}
        for ap, dbm in enumerate(heard_dbm)
        if dbm >= WEAKEST_READING_DBM
    ]
