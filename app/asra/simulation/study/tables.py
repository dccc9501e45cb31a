"""The data behind each figure, as the tables that are both drawn and written."""

from collections.abc import Sequence
from itertools import product

import polars as pl

from asra.simulation.study.intervals import estimate, resample, resample_mean
from asra.simulation.study.results import PERCENTILES, TIERS, Races, Schemes, gain_over_prmax
from asra.simulation.study.scenario import UE_COUNTS, node_names
from asra.simulation.study.trials import PAPERS_METHODS, SCHEMES
from utmax.arrays import Floats


def convergence(races: Races) -> pl.DataFrame:
    """Both bounds after each iteration, on the largest size's topology that took most iterations."""
    hardest = int(races.measure("iterations", *PAPERS_METHODS)[:, -1].sum(axis=1).argmax())
    rows = []
    for method in PAPERS_METHODS:
        points = [
            point for point in races.runs[hardest][-1][method].trace if point.phase in ("lp", "benders")
        ]
        rows += [(hardest, method, n, p.phase, p.lower_bound, p.upper_bound) for n, p in enumerate(points, 1)]
    columns = ["topology", "method", "iteration", "phase", "lower_bound", "upper_bound"]
    return pl.DataFrame(rows, columns, orient="row")


def effort(races: Races, field: str, methods: Sequence[str]) -> pl.DataFrame:
    return _table(resample_mean(races.measure(field, *methods)), field, ues=UE_COUNTS, method=methods)


def load_by_node(schemes: Schemes, ap_count: int) -> pl.DataFrame:
    return _load(*schemes.by_node(ap_count), node=node_names(ap_count))


def load_by_tier(schemes: Schemes, ap_count: int) -> pl.DataFrame:
    return _load(*schemes.by_tier(ap_count), tier=TIERS)


def gains(schemes: Schemes, ap_count: int) -> pl.DataFrame:
    gain = resample(schemes.rates_mbps(ap_count), gain_over_prmax)
    return _table(gain[:, None], "gain", aps=[ap_count], scheme=SCHEMES, percentile=PERCENTILES)


def solves(races: Races) -> pl.DataFrame:
    """Every timed solve. `lp_iterations` are those of A-ASRAO's first phase."""
    return pl.DataFrame(
        [
            {
                "topology": number,
                "ues": ues,
                "method": method,
                "utility": run.utility,
                "closed": run.closed,
                "iterations": float(run.iterations),
                "lp_iterations": sum(point.phase == "lp" for point in run.trace),
                "cpu_seconds": run.cpu_seconds,
            }
            for number, row in enumerate(races.runs)
            for ues, race in zip(UE_COUNTS, row, strict=True)
            for method, run in race.items()
        ]
    ).with_columns(pl.col("iterations").fill_nan(None).cast(int))


def _load(throughput_mbps: Floats, ues: Floats, **place: Sequence[str]) -> pl.DataFrame:
    throughput = _table(resample_mean(throughput_mbps), "throughput_mbps", scheme=SCHEMES, **place)
    head_count = _table(resample_mean(ues), "ues", scheme=SCHEMES, **place)
    return throughput.join(head_count, ["scheme", *place], maintain_order="left")


def _table(resampled: Floats, name: str, **axes: Sequence[object]) -> pl.DataFrame:
    """A row for each cell of the axes, with the estimate and the ends of its interval."""
    columns = zip((name, f"{name}_low", f"{name}_high"), estimate(resampled), strict=True)
    keys = pl.DataFrame(list(product(*axes.values())), list(axes), orient="row")
    return keys.with_columns(pl.Series(column, values.ravel()) for column, values in columns)
