const { compared, nodes, handovers, unserved } = JSON.parse(document.getElementById("lists").textContent);

// Only one page of rows is ever in the document, so a list may have any length.
function showList(id, pageSize, searchedColumns, columns) {
  const section = document.getElementById(id);
  if (!section) return;
  const search = section.querySelector("input");
  const [previous, next] = section.querySelectorAll("button");
  const everyRow = [...searchedColumns[0].keys()];
  let matches = everyRow;
  let haystacks;
  let first = 0;

  function showFrom(row) {
    first = row;
    const shown = matches.slice(first, first + pageSize);
    fillTable(section.querySelector("table"), columns, shown);
    section.querySelector("[role=status]").textContent = shown.length
      ? `${whole(first + 1)} to ${whole(first + shown.length)} of ${whole(matches.length)}`
      : "Nothing matches";
    previous.disabled = first === 0;
    next.disabled = first + pageSize >= matches.length;
  }

  search.addEventListener("input", () => {
    haystacks ??= everyRow.map((row) => searchedColumns.map((column) => column[row]).join("\n").toLowerCase());
    const words = search.value.toLowerCase().split(/\s+/);
    matches = everyRow.filter((row) => words.every((word) => haystacks[row].includes(word)));
    showFrom(0);
  });
  previous.addEventListener("click", () => showFrom(first - pageSize));
  next.addEventListener("click", () => showFrom(first + pageSize));
  showFrom(0);
}

const text = (title, values) => ({ title, className: "id", cell: (row) => values[row] ?? "" });
const number = (title, values, format) => ({ title, className: "number", cell: (row) => format(values[row]) });

function bars(title, before, after, format, className = "") {
  const longest = [before, after].flat().reduce((a, b) => Math.max(a, b), 0) || 1;
  function bar(when, value) {
    const fill = element("i", when);
    fill.style.width = `calc((100% - 3.2em) * ${value / longest})`;
    return element("div", "bar", fill, format(value));
  }
  const cell = (row) => element("div", "", compared ? bar("before", before[row]) : "", bar("after", after[row]));
  return { title, className: `bars ${className}`, cell };
}

const kinds = nodes.kind.map((kind) => (kind === "bs" ? "base station" : "access point"));
showList("nodes", 10, [nodes.node, kinds], [
  text("Node", nodes.node),
  { title: "Kind", className: "note wide", cell: (row) => kinds[row] },
  bars("UEs", nodes.ues_before, nodes.ues_after, whole),
  bars("Throughput, Mbit/s", nodes.throughput_before_mbps, nodes.throughput_after_mbps, significant),
  bars("Share in use", nodes.share_before, nodes.share_after, (share) => `${whole(100 * share)} %`, "wide"),
]);

showList("handovers", 20, [handovers.ue, handovers.from, handovers.to, handovers.reason], [
  number("Step", handovers.step, whole),
  text("UE", handovers.ue),
  text("From", handovers.from),
  text("To", handovers.to),
  text("Reason", handovers.reason),
  number("Now, Mbit/s", handovers.rate_before_mbps, significant),
  number("Planned, Mbit/s", handovers.rate_after_mbps, significant),
]);

const reasons = unserved.reason.map((reason) => reason.replace("_", " "));
showList("unserved", 10, [unserved.ue, unserved.from, reasons], [
  text("UE", unserved.ue),
  text("Reason", reasons),
  text("Must leave", unserved.from),
]);
