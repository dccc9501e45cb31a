"""Shared air by listing every state and every scheme, in plain Python. It shares no code with the planner.

It reads snapshots of default access points (802.11n, 20 MHz) whose channels are equal or far apart.
"""

import itertools
import math
import random

from tests.snapshots import ap, network, ue

STEPS = ((-64, 65), (-65, 58.5), (-66, 52), (-70, 39), (-74, 26), (-77, 19.5), (-79, 13), (-math.inf, 6.5))


def random_network(seed, aps, ues, *, controls=False, channels=(36, 36, 40), ssids=0.25):
    rng = random.Random(seed)
    nodes = []
    for number in range(aps):
        radio = {"radio_id": f"r{number}", "channel": rng.choice(channels)}
        if controls:
            radio |= {
                "scheduler": rng.choice(["planned", "round_robin"]),
                "background_load": rng.choice([0, 0.2]),
            }
        if nodes and rng.random() < ssids:
            radio = {field: nodes[-1][field] for field in radio}
        limits = {"max_ues": [1, 2], "max_share": [0.4], "min_share": [0.2], "beta": [-0.5, 2]}
        own = {
            field: rng.choice(values) for field, values in limits.items() if controls and rng.random() < 0.2
        }
        heard = [{"node": other["id"], "rssi_dbm": rng.randint(-90, -74)} for other in nodes]
        nodes.append(ap(f"ap{number}", neighbours=heard, **radio, **own))
    devices = []
    for number in range(ues):
        hears = {node["id"]: {"rssi_dbm": rng.randint(-82, -50)} for node in rng.sample(nodes, min(aps, 3))}
        fields = {"serving": rng.choice(list(hears))}
        if rng.random() < 0.5:
            fields["demand_mbps"] = rng.choice([0.5, 2, 12])
        if controls:
            fields |= {"weight": rng.choice([1, 1, 3]), "min_rate_mbps": rng.choice([0, 0, 0, 3, 15])}
            if rng.random() < 0.2:
                del fields["serving"]
        devices.append(ue(f"u{number}", hears, **fields))
    policy = {"beta": rng.choice([0, 1]), "handover_margin": rng.choice([0, 0.1])} if controls else {}
    return network(nodes, devices, policy=policy)


def nearly_full_network(seed):
    """One channel, and demands about as large as it can carry, so that the radios' ρ pull at each other."""
    rng = random.Random(seed)
    aps = rng.choice([3, 4, 6, 8, 12, 20, 30])
    document = random_network(seed, aps=aps, ues=aps * rng.choice([1, 2]), channels=(36,), ssids=0)
    contending, most_mbps = rng.choice([0.1, 0.2, 0.4, 0.7]), rng.choice([1, 2, 4, 8, 15])
    for node in document["nodes"]:
        for other in node["neighbours"]:
            other["rssi_dbm"] = -60 if rng.random() < contending else -90
    for one in document["ues"]:
        one.pop("demand_mbps", None)
        if rng.random() < 0.9:
            one["demand_mbps"] = round(rng.uniform(0.3, 1) * most_mbps, 1)
    return document


class Reference:
    def __init__(self, document, stride=1.0):
        self.stride = stride
        self.nodes = {node["id"]: node for node in document["nodes"]}
        self.ues, self.policy = document["ues"], document["policy"]
        self.radios = {node["radio_id"]: node for node in document["nodes"]}
        self.contend = {
            frozenset((node["radio_id"], self.nodes[other["node"]]["radio_id"]))
            for node in document["nodes"]
            for other in node["neighbours"]
            if other["rssi_dbm"] >= -82 and self.nodes[other["node"]]["channel"] == node["channel"]
        }
        self.states = [
            state
            for size in range(len(self.radios) + 1)
            for state in itertools.combinations(self.radios, size)
            if not any(frozenset(pair) in self.contend for pair in itertools.combinations(state, 2))
        ]

    def carry_out(self, scheme):
        """Each UE's rate and each radio's airtime, or None if the scheme is not feasible."""
        served = [(one, self.nodes[name]) for one, name in zip(self.ues, scheme, strict=True) if name]
        if any(scheme.count(name) > node.get("max_ues", 64) for name, node in self.nodes.items()):
            return None
        on = {radio: [link for link in served if link[1]["radio_id"] == radio] for radio in self.radios}
        rho = {radio: 1e-3 * bool(links) for radio, links in on.items()}
        states = [state for state in self.states if all(on[radio] for radio in state)]
        rates = {one["id"]: [self._peak(one, node, state) for state in states] for one, node in served}
        for _ in range(20_000):
            chances = [math.prod((rho[radio] for radio in state), start=1.0) for state in states]
            total, claims, airtime, change = sum(chances), {}, dict.fromkeys(rho, 0.0), 0
            for radio in filter(on.get, rho):
                own = [chance * (radio in state) for chance, state in zip(chances, states, strict=True)]
                sending = sum(own) / total
                claims[radio] = [
                    self._claim(one, node, math.fsum(map(float.__mul__, own, rates[one["id"]])) / sum(own))
                    for one, node in on[radio]
                ]
                wanted = sum(claim["hi"] for claim in claims[radio]) / self._budget(self.radios[radio])
                target, airtime[radio] = min(wanted, 1) * 30 / 31, sending * 31 / 30
                factor = min(30.0 / rho[radio], target / (1 - target) * (1 - sending) / sending)
                change, rho[radio] = max(change, abs(factor - 1)), rho[radio] * factor**self.stride
            if change < 1e-12:
                break
        assert change < 1e-9, "take a shorter stride"
        rate = {}
        for radio, mine in claims.items():
            shares = _shares(mine, airtime[radio] * self._budget(self.radios[radio]), self.radios[radio])
            if shares is None:
                return None
            for (one, _), claim, share in zip(on[radio], mine, shares, strict=True):
                rate[one["id"]] = min(claim["peak"] * share, claim["cap"])
        return rate, airtime

    def score(self, scheme):
        """The weight served among the attached and in all, and the utility; or None."""
        if not all(self._usable(one, name) for one, name in zip(self.ues, scheme, strict=True) if name):
            return None
        if (outcome := self.carry_out(scheme)) is None:
            return None
        attached = weight = utility = 0
        for one, name in zip(self.ues, scheme, strict=True):
            if name:
                chosen = one.get("serving", name) != name and self._usable(one, one["serving"])
                worth = math.log(self._beta(self.nodes[name]) + outcome[0][one["id"]])
                utility += one.get("weight", 1) * (
                    worth - chosen * math.log1p(self.policy.get("handover_margin", 0))
                )
                weight += one.get("weight", 1)
                attached += one.get("weight", 1) * ("serving" in one)
        return attached, weight, utility

    def all_scores(self, *, leave_out):
        choices = [[each["node"] for each in one["measurements"]] + [None] * leave_out for one in self.ues]
        return [score for scheme in itertools.product(*choices) if (score := self.score(scheme))]

    def _peak(self, one, node, state):
        loudest = {}
        for each in one["measurements"]:
            other = self.nodes[each["node"]]
            if other is node:
                rssi = each["rssi_dbm"]
            elif other["radio_id"] in set(state) - {node["radio_id"]} and other["channel"] == node["channel"]:
                loudest[other["radio_id"]] = max(each["rssi_dbm"], loudest.get(other["radio_id"], -200))
        level = rssi - 10 * math.log10(1 + sum(10 ** ((dbm + 94) / 10) for dbm in loudest.values()))
        return 0.65 * next(rate for least, rate in STEPS if level >= least)

    def _claim(self, one, node, peak):
        beta, demand = self._beta(node), one.get("demand_mbps", math.inf)
        lo = max(node.get("min_share", 0), one.get("min_rate_mbps", 0) / peak, -1.01 * beta / peak)
        hi = max(lo, min(node.get("max_share", 1), demand / peak))
        return {
            "lo": lo,
            "hi": hi,
            "peak": peak,
            "beta": beta,
            "weight": one.get("weight", 1),
            "cap": max(demand, -1.01 * beta),
        }

    def _usable(self, one, name):
        node = self.nodes[name]
        lo = self._claim(one, node, self._peak(one, node, ()))["lo"]
        return lo <= min(node.get("max_share", 1), self._budget(node)) + 1e-9

    def _beta(self, node):
        return node.get("beta", self.policy.get("beta", 0))

    def _budget(self, node):
        return 1 - node.get("background_load", 0)


def _shares(claims, budget, node):
    def at(level):
        if node.get("scheduler") == "planned":
            return [min(max(c["weight"] * level - c["beta"] / c["peak"], c["lo"]), c["hi"]) for c in claims]
        return [min(c["weight"] * level, c["hi"]) for c in claims]

    low, high = 0, 10
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if sum(at(middle)) <= budget else (low, middle)
    shares = at(low)
    fits = sum(shares) <= budget + 1e-9 and all(
        y >= c["lo"] - 1e-9 for y, c in zip(shares, claims, strict=True)
    )
    return shares if fits else None
