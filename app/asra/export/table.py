"""A scheme as CSV: a row for each UE, in the order to act."""

import csv
import io
import re

from asra.planning import SchemeTables
from asra.snapshot import SnapshotTables

COLUMNS = ("ue", "node", "share", "rate_mbps", "action", "from", "step", "reason")
_ACTION_ORDER = {
    action: rank for rank, action in enumerate(("release", "handover", "attach", "stay", "none"))
}
# Where a spreadsheet could start a formula. One that splits at semicolons or tabs starts cells there too.
_FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[-=+@'－＝＋＠])|^(?=[\t\r\n])""")


def csv_table(snapshot: SnapshotTables, scheme: SchemeTables) -> str:
    serving = dict(zip(snapshot.ue_ids, snapshot.ues.texts("serving"), strict=True))
    handovers = {row["ue"]: row for row in scheme.handovers.rows()}
    rows = [row | {"action": "release" if row.get("from") else "none"} for row in scheme.unserved.rows()]
    for row in scheme.assignments.rows():
        if handover := handovers.get(row["ue"]):
            rows.append(handover | row | {"action": "handover"})
        else:
            rows.append(row | {"action": "stay" if serving.get(row["ue"]) else "attach"})
    rows.sort(key=lambda row: (_ACTION_ORDER[row["action"]], row.get("step", 0)))

    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    writer.writerows([inert(row.get(column)) for column in COLUMNS] for row in rows)
    return text.getvalue()


def inert(cell: object) -> object:
    return _FORMULA_START.sub(r"\g<0>'", cell) if isinstance(cell, str) else cell
