const { compared, nodes, radios, handovers, unserved } = JSON.parse(document.getElementById("lists").textContent);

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

const now = (values) => (compared ? values : null);
const kinds = nodes.kind.map((kind) => (kind === "bs" ? "base station" : "access point"));
showList("nodes", 10, [nodes.node, kinds], [
  text("Node", nodes.node),
  { title: "Kind", className: "note wide", cell: (row) => kinds[row] },
  bars("UEs", now(nodes.ues_before), nodes.ues_after, whole),
  bars("Throughput, Mbit/s", now(nodes.throughput_before_mbps), nodes.throughput_after_mbps, significant),
  bars("Share in use", now(nodes.share_before), nodes.share_after, wholePercent, "wide"),
  ...(nodes.price.some(Boolean) ? [number("Price", nodes.price, significant)] : []),
]);

if (radios) {
  showList("radios", 10, [radios.radio, radios.channel, radios.state], [
    text("Radio", radios.radio),
    { title: "", className: "starves", cell: (row) => radios.state[row] },
    { title: "On", className: "note wide", cell: (row) => radios.channel[row] },
    bars("Airtime", now(radios.airtime_before), radios.airtime_after, wholePercent),
    { title: "Takes turns with", className: "note prose wide", cell: (row) => radios.contenders[row] },
  ]);
}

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
