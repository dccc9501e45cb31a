"""The parts that the dashboards are made of."""

from collections.abc import Iterable, Mapping
from string import ascii_uppercase

from grafana_foundation_sdk.builders import common, dashboard, prometheus, stat, timeseries
from grafana_foundation_sdk.models import common as kinds
from grafana_foundation_sdk.models import dashboard as models

Panel = stat.Panel | timeseries.Panel

_SOURCE = models.DataSourceRef(type_val="prometheus", uid="${datasource}")
_GRID_WIDTH = 24


def new_dashboard(title: str, uid: str, *, by_installation: bool = True) -> dashboard.Dashboard:
    others = dashboard.DashboardLink("Dashboards").type(models.DashboardLinkType.DASHBOARDS).tags(["asra"])
    board = (
        dashboard.Dashboard(title)
        .uid(uid)
        .tags(["asra"])
        .time("now-30m", "now")
        .refresh("10s")
        .tooltip(models.DashboardCursorSync.CROSSHAIR)
        .link(others.keep_time(True).include_vars(True))
        .with_variable(dashboard.DatasourceVariable("datasource").label("Data source").type("prometheus"))
    )
    return (
        board.with_variable(label_variable("job", "Installation", "asra_ready")) if by_installation else board
    )


def label_variable(label: str, title: str, series: str) -> dashboard.QueryVariable:
    return (
        dashboard.QueryVariable(label)
        .label(title)
        .datasource(_SOURCE)
        .query(f"label_values({series}, {label})")
        .refresh(models.VariableRefresh.ON_TIME_RANGE_CHANGED)
        .sort(models.VariableSort.ALPHABETICAL_ASC)
    )


def add_row(board: dashboard.Dashboard, title: str, *lines: list[Panel]) -> None:
    """The panels of each line share its width."""
    board.with_row(dashboard.Row(title))
    for line in lines:
        for panel in line:
            board.with_panel(panel.span(_GRID_WIDTH // len(line)))


def number(title: str, description: str, unit: str, query: str, *, red_below: float | None = None) -> Panel:
    steps = [models.Threshold(color="blue")]
    if red_below is not None:
        steps = [models.Threshold(color="red"), models.Threshold(value=red_below, color="green")]
    return (
        stat.Panel()
        .title(title)
        .description(description)
        .unit(unit)
        .datasource(_SOURCE)
        .with_target(prometheus.Dataquery().ref_id("A").expr(query).instant())
        .reduce_options(common.ReduceDataOptions().calcs(["lastNotNull"]))
        .thresholds(dashboard.ThresholdsConfig().mode(models.ThresholdsMode.ABSOLUTE).steps(steps))
        .graph_mode(kinds.BigValueGraphMode.NONE)
        .height(4)
    )


def graph(
    title: str, description: str, unit: str, queries: Mapping[str, str], *, stack: bool = False
) -> Panel:
    """`queries` is by legend."""
    panel = (
        timeseries.Panel()
        .title(title)
        .description(description)
        .unit(unit)
        .datasource(_SOURCE)
        .axis_soft_min(0)
        .fill_opacity(35 if stack else 0)
        .stacking(
            common.StackingConfig().mode(kinds.StackingMode.NORMAL if stack else kinds.StackingMode.NONE)
        )
        .legend(common.VizLegendOptions().show_legend(True).placement(kinds.LegendPlacement.BOTTOM))
        .tooltip(common.VizTooltipOptions().mode(kinds.TooltipDisplayMode.MULTI))
        .height(8)
    )
    for name, (legend, query) in zip(ascii_uppercase, queries.items(), strict=False):
        panel.with_target(prometheus.Dataquery().ref_id(name).expr(query).legend_format(legend).range())
    return panel


def stored(query: str, by: Iterable[str] = ()) -> str:
    """What comes from the store reads the same on every replica, so it must not be summed."""
    return f"max by ({', '.join(by)}) ({query})" if by else f"max({query})"


def rate(series: str) -> str:
    return f"rate({series}[$__rate_interval])"
