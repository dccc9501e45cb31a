"""Writes dashboards/*.json. Run `python -m deploy.grafana.build` after a change."""

from pathlib import Path

from grafana_foundation_sdk.builders.dashboard import Dashboard
from grafana_foundation_sdk.cog.encoder import JSONEncoder

from deploy.grafana.networks import networks_dashboard
from deploy.grafana.service import service_dashboard
from deploy.grafana.steering import steering_dashboard


def render_dashboards() -> dict[Path, str]:
    folder = Path(__file__).parent / "dashboards"
    boards = {
        "service": service_dashboard(),
        "networks": networks_dashboard(),
        "steering": steering_dashboard(),
    }
    return {folder / f"{name}.json": _render(board) for name, board in boards.items()}


def _render(board: Dashboard) -> str:
    built = board.build()
    for number, panel in enumerate(built.panels or [], 1):
        panel.id_val = number
    return JSONEncoder(sort_keys=True, indent=1).encode(built) + "\n"


if __name__ == "__main__":
    for path, text in render_dashboards().items():
        path.write_text(text)
