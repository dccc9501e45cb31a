"""The dashboard of the service and its solver."""

from grafana_foundation_sdk.builders.dashboard import Dashboard

from deploy.grafana.panels import Panel, add_row, graph, new_dashboard, number, rate, stored

_JOB = '{job="$job"}'
_API = '{job="$job", route=~"/v1/.*"}'


def service_dashboard() -> Dashboard:
    board = new_dashboard("ASRA service and solver", "asra-service")
    add_row(board, "Now", _now())
    add_row(board, "Requests", _requests())
    add_row(board, "Jobs", *_jobs())
    add_row(board, "Solver", *_solver())
    return board


def _now() -> list[Panel]:
    return [
        number("Ready replicas", "Those that take jobs.", "none", f"sum(asra_ready{_JOB})", red_below=1),
        number("Solvers", "Warm solver processes.", "none", stored(f"asra_workers{_JOB}"), red_below=1),
        number("Running", "Jobs being solved.", "none", stored('asra_jobs{job="$job", state="running"}')),
        number("Queued", "Jobs waiting for a solver.", "none", stored(f"asra_queue_depth{_JOB}")),
        number(
            "Longest wait", "Of the jobs now queued.", "s", stored(f"asra_queue_oldest_age_seconds{_JOB}")
        ),
        number(
            "Free disk",
            "On the replica that has least.",
            "bytes",
            f"min(asra_disk_free_bytes{_JOB})",
            red_below=2**30,
        ),
    ]


def _requests() -> list[Panel]:
    latency = f"sum by (le, method, route) ({rate(f'asra_http_request_duration_seconds_bucket{_API}')})"
    by_status = f"sum by (status) ({rate(f'asra_http_requests_total{_API}')})"
    return [
        graph("Requests", "To /v1, by status.", "reqps", {"{{status}}": by_status}, stack=True),
        graph(
            "Latency, 95th percentile",
            "A request with ?wait= includes the wait for its job.",
            "s",
            {"{{method}} {{route}}": _quantile(0.95, latency)},
        ),
    ]


def _jobs() -> tuple[list[Panel], list[Panel]]:
    wait = _rate("queue_wait_seconds_bucket", "le")
    return [
        graph(
            "Jobs a minute",
            "Submitted, and ended by outcome. Evaluations are counted apart.",
            "none",
            {
                "submitted": f"60 * {_rate('jobs_submitted_total')}",
                "{{outcome}}": f"60 * {_rate('jobs_finished_total', 'outcome')}",
                "evaluations": f"60 * {_rate('evaluations_total')}",
            },
        ),
        graph("Queue depth", "Jobs waiting.", "none", {"queued": stored(f"asra_queue_depth{_JOB}")}),
        graph(
            "Queue wait",
            "From submission to the first start.",
            "s",
            {"median": _quantile(0.5, wait), "95th percentile": _quantile(0.95, wait)},
        ),
    ], [
        graph(
            "Worker restarts a minute",
            "Solver processes replaced, and jobs taken back from lost workers.",
            "none",
            {"{{reason}}": f"60 * {_rate('worker_restarts_total', 'reason')}"},
        ),
        graph(
            "Webhooks a minute",
            "Attempts, by result.",
            "none",
            {"{{result}}": f"60 * {_rate('webhook_deliveries_total', 'result')}"},
        ),
    ]


def _solver() -> tuple[list[Panel], list[Panel]]:
    def per_solve(counter: str, *by: str) -> dict[str, str]:
        solves = f"({_rate('solve_duration_seconds_count', 'algorithm')} > 0)"
        query = f"{_rate(counter, 'algorithm', *by)} / on (algorithm) group_left () {solves}"
        return {" ".join(f"{{{{{label}}}}}" for label in ("algorithm", *by)): query}

    duration = _rate("solve_duration_seconds_bucket", "le", "algorithm")
    gap = _rate("solve_gap_ratio_bucket", "le", "algorithm")
    return [
        graph(
            "Solve time",
            "From link arrays to a verified result.",
            "s",
            {
                "{{algorithm}} median": _quantile(0.5, duration),
                "{{algorithm}} p95": _quantile(0.95, duration),
            },
        ),
        graph(
            "Time by phase",
            "Mean of a solve.",
            "s",
            per_solve("solve_phase_seconds_total", "phase"),
            stack=True,
        ),
        graph(
            "Final gap, 95th percentile",
            "The most by which a scheme could still be bettered. 1e-6 or less is optimal.",
            "sci",
            {"{{algorithm}}": _quantile(0.95, gap)},
        ),
    ], [
        graph("Iterations", "Mean of a solve.", "none", per_solve("solve_iterations_sum")),
        graph("Benders cuts", "Mean of a solve.", "none", per_solve("solve_cuts_total")),
        graph("Time limits hit", "Share of solves.", "percentunit", per_solve("solve_time_limits_total")),
    ]


def _rate(metric: str, *by: str) -> str:
    return stored(rate(f"asra_{metric}{_JOB}"), by)


def _quantile(quantile: float, buckets: str) -> str:
    """The comparison drops the NaN of a series that saw nothing, and with it the legend's entry."""
    return f"histogram_quantile({quantile}, {buckets}) >= 0"
