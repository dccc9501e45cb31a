"""The reports of all files, as one snapshot."""

from asra.ingest.combine.aliases import warn_of_lookalikes, with_one_id_each
from asra.ingest.combine.kinds import fit_readings, with_kinds
from asra.ingest.combine.nodes import merge_nodes
from asra.ingest.combine.repeats import newest_readings, newest_ue_reports, snapshot_time
from asra.ingest.intake import Intake
from asra.ingest.limits import require_at_most
from asra.ingest.reports import LISTED, Reports
from asra.schema.snapshot import SnapshotHeader
from asra.snapshot import SnapshotTables
from asra.snapshot.frames import from_frames


def combine(reports: Reports, intake: Intake) -> SnapshotTables:
    reports = with_one_id_each(reports)
    time = snapshot_time(reports, intake)
    ues = newest_ue_reports(reports.ues, time, intake)
    require_at_most(intake.limits.max_ues, ues.height, "UEs")
    nodes = with_kinds(merge_nodes(reports.nodes, ues, intake), reports.readings, intake)
    warn_of_lookalikes(nodes["id"], "nodes", intake)
    warn_of_lookalikes(ues["id"], "UEs", intake)
    readings = newest_readings(fit_readings(reports.readings, nodes, intake), time, intake)
    return from_frames(nodes.drop(LISTED), ues, readings, SnapshotHeader(measured_at=time))
