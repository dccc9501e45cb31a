"""The reports of all files, as one snapshot."""

from asra.ingest.combine.access_points import complete_aps, warn_if_nothing_to_steer
from asra.ingest.combine.airtime import with_background_load
from asra.ingest.combine.aliases import warn_of_lookalikes, with_one_id_each
from asra.ingest.combine.kinds import fit_readings, with_kinds
from asra.ingest.combine.nodes import merge_nodes
from asra.ingest.combine.presence import only_present
from asra.ingest.combine.repeats import newest_readings, newest_ue_reports, snapshot_time, with_ages
from asra.ingest.combine.signals import in_one_direction, with_standard_rcpis
from asra.ingest.intake import Intake
from asra.ingest.limits import require_at_most
from asra.ingest.neighbours import NeighbourReader
from asra.ingest.reports import PLACE, Reports
from asra.ingest.tables.headers import NODE_FIELDS
from asra.schema.snapshot import SnapshotHeader
from asra.snapshot import SnapshotTables
from asra.snapshot.frames import from_frames


def combine(reports: Reports, intake: Intake, scans: NeighbourReader) -> SnapshotTables:
    reports = with_one_id_each(reports)
    time = snapshot_time(reports, intake)
    reports = only_present(with_ages(reports, time), intake)
    ues = newest_ue_reports(reports.ues, intake)
    require_at_most(intake.limits.max_ues, ues.height, "UEs")
    readings = in_one_direction(with_standard_rcpis(reports.readings, intake), intake)
    nodes = with_kinds(merge_nodes(reports.nodes, ues, intake), readings, intake)
    nodes = with_background_load(complete_aps(nodes, ues, scans, intake), ues, intake)
    warn_of_lookalikes(nodes["id"], "nodes", intake)
    warn_of_lookalikes(ues["id"], "UEs", intake)
    readings = newest_readings(fit_readings(readings, nodes, intake), intake)
    nodes = nodes.select(field for field in ("id", *NODE_FIELDS, *PLACE) if field in nodes)
    snapshot = from_frames(nodes, ues, readings, SnapshotHeader(measured_at=time))
    warn_if_nothing_to_steer(snapshot, intake)
    return snapshot
