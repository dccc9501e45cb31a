"""Time against the number of UEs, for the product and its peers."""

from pathlib import Path
from statistics import median

from matplotlib.figure import Figure

from benchmarks.solver.tables import city, ours
from benchmarks.solver.trials import time_peer

OWN_SIZES = {
    "asra-planner, optimal": (0, (20, 200, 1000)),
    "asra-planner, gap 1e-4": (1e-4, [10**n for n in range(3, 7)]),
}
PEER_SIZES = {
    "SCIP on the MINLP": (1, (20, 40, 80)),
    "SCIP on the MILP": (1, (20, 200, 1000)),
    "cvxpy and rounding": (1, (200, 1000, 10_000)),
    "min-cost flow": (0, (1000, 10_000, 100_000)),
}


def draw_scaling(seeds: range, path: Path) -> None:
    figure = Figure(figsize=(7.5, 4.4), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="UEs", ylabel="Solve time (s)")
    for (name, (gap, sizes)), marker in zip(OWN_SIZES.items(), "os", strict=True):
        seconds = [median(answer.seconds for answer in ours(city(ues), gap, seeds)) for ues in sizes]
        axes.plot(sizes, seconds, marker=marker, color="black", linewidth=2, label=name)
    for name, (beta, sizes) in PEER_SIZES.items():
        seconds = [median(time_peer(name, city(ues, beta), seed).seconds for seed in seeds) for ues in sizes]
        axes.plot(sizes, seconds, marker=".", linestyle="--", label=name + ("" if beta else " (β = 0 only)"))
    axes.set_title(f"Generated cities at β = 1, median of {len(seeds)} seeds")
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small", loc="lower right")
    figure.savefig(path, dpi=110)
