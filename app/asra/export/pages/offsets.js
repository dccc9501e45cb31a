const { cells, changes } = JSON.parse(document.getElementById("lists").textContent);

const signed = (value, format = String) => (value > 0 ? "+" : value < 0 ? "−" : "") + format(Math.abs(value));
const heads = (value) => (value >= 10 ? whole(value) : String(Number(value.toFixed(1))));
const loads = (when, field) => cells.map((cell) => cell[when][field]);
const relief = new Map(cells.map((cell) => [cell.cell, cell.proposed.ues - cell.present.ues]));
const ueChange = (id) => signed(relief.get(id) ?? 0, heads);

const ids = cells.map((cell) => cell.cell);
const channels = cells.map((cell) => joined(cell.standard.toUpperCase(), cell.channel?.toString()));
showList("cells", 10, [ids, channels], [
  text("Cell", ids),
  { title: "Carrier", className: "note wide", cell: (row) => channels[row] },
  bars("UEs", loads("present", "ues"), loads("proposed", "ues"), heads),
  number("Change", ids, ueChange),
  number("Optimum", loads("optimum", "ues"), heads),
  bars("Share in use", loads("present", "share"), loads("proposed", "share"), wholePercent, "wide"),
]);

const column = (field) => changes.map((change) => change[field]);
const [from, to, reasons] = ["from", "to", "reason"].map(column);
showList("changes", 15, [from, to, reasons], [
  text("From", from),
  text("To", to),
  number("Now, dB", column("present_db"), signed),
  number("Proposed, dB", column("offset_db"), (db) => element("b", "", signed(db))),
  text("Reason", reasons),
  { ...number("UEs on the first", from, ueChange), className: "number wide" },
  { ...number("On the second", to, ueChange), className: "number wide" },
]);
