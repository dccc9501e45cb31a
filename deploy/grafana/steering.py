"""The dashboard of `asra steer`: what the access points measure, beside what was predicted."""

from grafana_foundation_sdk.builders.dashboard import Dashboard

from deploy.grafana.panels import add_row, graph, label_variable, new_dashboard, number, rate


def steering_dashboard() -> Dashboard:
    board = new_dashboard("ASRA Wi-Fi steering", "asra-steering", by_installation=False)
    board.with_variable(label_variable("network", "Network", "asra_steer_devices"))
    add_row(
        board,
        "Now",
        [
            number("Planner", "1 if the last round was planned.", "none", _sum("planner_up"), red_below=1),
            number("Devices", "Those that answer.", "none", _sum("devices", state="answering")),
            number("Silent devices", "Plans leave them out.", "none", _sum("devices", state="silent")),
            number("Round", "How long the last one took.", "s", _sum("round_duration_seconds")),
        ],
    )
    moved = {
        f"{source} {when}": f"8 * {_sum('moved_throughput_bytes_per_second', source=source, when=when)}"
        for source in ("measured", "predicted")
        for when in ("before", "after")
    }
    add_row(
        board,
        "Throughput",
        [
            graph(
                "Moved stations: measured and predicted",
                "The sum over the stations that were last moved, on the old access point and on the new.",
                "bps",
                moved,
            ),
            graph(
                "All stations",
                "From the access points' counters, in both directions.",
                "bps",
                {"measured": f"8 * {_sum('throughput_bytes_per_second')}"},
            ),
        ],
    )
    add_row(
        board,
        "Stations",
        [
            graph(
                "Stations",
                "Busy ones get less than they want. Movable ones have reported what they hear.",
                "none",
                {"{{kind}}": f"sum by (kind) ({_series('stations')})"},
            ),
            graph(
                "Moves a minute",
                "A move is done once its target lists the station.",
                "none",
                {"{{result}}": f"60 * sum by (result) ({rate(_series('moves_total'))})"},
                stack=True,
            ),
            graph(
                "Beacon requests a minute",
                "Each takes a station off its traffic for a moment.",
                "none",
                {"requests": f"60 * sum({rate(_series('beacon_requests_total'))})"},
            ),
        ],
    )
    return board


def _series(name: str, **labels: str) -> str:
    matches = ", ".join(f'{label}="{value}"' for label, value in {"network": "$network", **labels}.items())
    return f"asra_steer_{name}{{{matches}}}"


def _sum(name: str, **labels: str) -> str:
    return f"sum({_series(name, **labels)})"
