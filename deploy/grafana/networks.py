"""The dashboard of what planning does for one network."""

from grafana_foundation_sdk.builders.dashboard import Dashboard

from deploy.grafana.panels import add_row, graph, label_variable, new_dashboard, number, rate, stored

_NETWORK = '{job="$job", network="$network"}'
_GAIN = "The rise in the geometric mean rate that the scheme predicts over the present association."


def networks_dashboard() -> Dashboard:
    board = new_dashboard("ASRA network gains", "asra-networks")
    board.with_variable(label_variable("network", "Network", 'asra_network_served_ues{job="$job"}'))
    p5_bits = f"8 * {_latest('p5_rate_bytes_per_second')}"
    add_row(
        board,
        "Newest scheme",
        [
            number("Gain", _GAIN, "percentunit", _latest("gain_ratio")),
            number("Served", "UEs that have a node.", "none", _latest("served_ues")),
            number("Unserved", "UEs with no coverage or no room.", "none", _latest("unserved_ues")),
            number("Handovers", "Moves that the scheme asks for.", "none", _latest("scheme_handovers")),
            number("Proved gap", "The most that any scheme could add.", "sci", _latest("gap_ratio")),
            number("Age", "Time since it was made.", "s", _latest("last_scheme_age_seconds")),
        ],
    )
    add_row(
        board,
        "Rates",
        [
            graph(
                "Gain",
                f"{_GAIN} It stays small while a loop keeps up.",
                "percentunit",
                {"gain": _latest("gain_ratio")},
            ),
            graph("5th percentile rate", "What the UEs at the edge get.", "bps", {"rate": p5_bits}),
            graph(
                "Fairness",
                "Jain's index: 1 when all rates are equal.",
                "none",
                {"index": _latest("fairness_ratio")},
            ),
        ],
    )
    add_row(
        board,
        "Tiers",
        [
            graph(
                "Throughput by tier",
                "On base stations (bs) and access points (ap).",
                "bps",
                {"{{tier}}": f"8 * {_latest('throughput_bytes_per_second', 'tier')}"},
                stack=True,
            ),
            graph(
                "UEs by tier",
                "On base stations (bs), on access points (ap), and unserved.",
                "none",
                {"{{tier}}": _latest("ues", "tier"), "unserved": _latest("unserved_ues")},
                stack=True,
            ),
        ],
    )
    moves = {"planned": "handovers", "failed": "failed_moves", "reversed": "reversed_moves"}
    add_row(
        board,
        "Closed loop",
        [
            graph(
                "Handovers a minute",
                "Planned; reported as failed; and planned though they undo a recent one.",
                "none",
                {
                    name: f"60 * {stored(rate(f'asra_network_{counter}_total{_NETWORK}'))}"
                    for name, counter in moves.items()
                },
            ),
            graph(
                "Age of the newest scheme",
                "It falls with each plan.",
                "s",
                {"age": _latest("last_scheme_age_seconds")},
            ),
        ],
    )
    return board


def _latest(gauge: str, *by: str) -> str:
    return stored(f"asra_network_{gauge}{_NETWORK}", by)
