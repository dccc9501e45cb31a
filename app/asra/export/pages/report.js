const { compared, nodes, handovers, unserved } = JSON.parse(document.getElementById("lists").textContent);

// Only one page of rows is ever in the document, so a list may have any length.
function showList(id, pageSize, searchedColumns, columns) {
  const section = document.getElementById(id);
  if (!section) return;
  const search = section.querySelector("input");
  const [previous, next] = section.querySelectorAll(".pager button");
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

// Only a page that the service serves has this section, and a route beside it to ask.
const why = document.getElementById("why");
let asking;

async function explain(ue) {
  const [status, table] = why.querySelectorAll("[role=status], table");
  asking?.abort();
  const { signal } = (asking = new AbortController());
  why.querySelector("input").value = ue;
  status.textContent = "Asking the service…";
  table.replaceChildren();
  try {
    const response = await fetch(besidePage(`ues/${encodeURIComponent(ue)}`), { signal });
    const answer = await response.json();
    if (!response.ok) throw new Error(answer.detail);
    status.replaceChildren(element("b", "", answer.ue), `: ${answer.message}`);
    fillTable(table, alternativeColumns, answer.alternatives);
  } catch (error) {
    if (!signal.aborted) status.textContent = `No answer: ${error.message}`;
  }
  if (!signal.aborted) why.scrollIntoView({ block: "nearest" });
}

const alternativeColumns = [
  { title: "Node", className: "id", cell: (one) => (one.assigned ? element("b", "", one.node) : one.node) },
  { title: "", className: "note", cell: (one) => joined(one.serving && "now", one.assigned && "planned") },
  { title: "Peak, Mbit/s", className: "number", cell: ({ peak_rate_mbps: peak }) => (peak ? significant(peak) : "") },
  { title: "If it alone were there", className: "prose", cell: (one) => one.message },
];

why?.querySelector("form").addEventListener("submit", (event) => {
  event.preventDefault();
  explain(why.querySelector("input").value);
});

function ueColumn(ids) {
  function button(row) {
    const link = element("button", "link", ids[row]);
    link.title = "Why?";
    link.addEventListener("click", () => explain(ids[row]));
    return link;
  }
  return why ? { title: "UE", className: "id", cell: button } : text("UE", ids);
}

const text = (title, values) => ({ title, className: "id", cell: (row) => values[row] ?? "" });
const number = (title, values, format) => ({ title, className: "number", cell: (row) => format(values[row]) });

function bars(title, before, after, format, className = "") {
  const longest = [before, after].flat().reduce((a, b) => Math.max(a, b), 0) || 1;
  function bar(when, value) {
    const fill = element("i", when);
    fill.style.width = `calc((100% - 3.8em) * ${value / longest})`;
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
  number("Price", nodes.price, (price) => (price === null ? "" : significant(price))),
]);

showList("handovers", 20, [handovers.ue, handovers.from, handovers.to, handovers.reason], [
  number("Step", handovers.step, whole),
  ueColumn(handovers.ue),
  text("From", handovers.from),
  text("To", handovers.to),
  text("Reason", handovers.reason),
  number("Now, Mbit/s", handovers.rate_before_mbps, significant),
  number("Planned, Mbit/s", handovers.rate_after_mbps, significant),
]);

const reasons = unserved.reason.map((reason) => reason.replace("_", " "));
showList("unserved", 10, [unserved.ue, unserved.from, reasons], [
  ueColumn(unserved.ue),
  text("Reason", reasons),
  text("Must leave", unserved.from),
]);
