const POLL_MS = 1000;
const PATIENCE_MS = 10000;
const PAGE_SIZE = 25;
const MOST_NETWORKS = 50;

const form = document.querySelector("form");
const trouble = document.getElementById("trouble");
const [newer, older] = document.querySelectorAll("button");
const cursors = [];
let nextCursor = null;
let shown = "";
let shownNetworks = "";
let newestPoll = 0;
let timer;

const badge = (state) => element("span", `badge ${state}`, state.replace("_", " "));
const gap = (ratio) => (ratio === null ? "" : ratio <= 1e-6 ? "gap 0" : `gap ${significant(100 * ratio)} %`);

function name(job) {
  const label = job.id.slice(-8);
  if (!job.result && !(job.kind === "offsets" && job.state === "succeeded")) return label;
  const link = element("a", "", label);
  link.href = job.links.report.slice(1);
  link.title = `The report of job ${job.id}`;
  return link;
}

function networkLink(name) {
  const link = element("a", "", name);
  link.href = `v1/networks/${encodeURIComponent(name)}/report`;
  return link;
}

const network = (job) => (job.network === null ? "" : networkLink(job.network));
const tag = (job) => (job.what_if ? "what-if" : job.kind === "offsets" ? "offsets" : "");

function progress({ result, error, progress, state }) {
  if (result) {
    return joined(
      result.status.replace("_", " "),
      result.status !== "optimal" && gap(result.gap),
      `${whole(result.handovers)} handover${result.handovers === 1 ? "" : "s"}`,
      result.unserved && `${whole(result.unserved)} unserved`,
      `${significant(result.solve_seconds)} s`,
    );
  }
  if (error) return error.message;
  if (state !== "running") return "";
  return progress ? joined(progress.phase, gap(progress.gap), `${significant(progress.seconds)} s`) : "starting";
}

const columns = [
  { title: "Job", className: "id", cell: name },
  { title: "Network", className: "id", cell: network },
  { title: "State", cell: (job) => badge(job.state) },
  { title: "UEs", className: "number wide", cell: (job) => whole(job.ues) },
  { title: "Progress", className: "prose", cell: (job) => joined(tag(job), progress(job)) },
  { title: "Key", className: "note wide", cell: (job) => job.key_name ?? "" },
  { title: "Submitted", className: "note wide", cell: (job) => new Date(job.created_at).toLocaleString() },
];

async function fetchPage() {
  const given = [...new FormData(form), ["cursor", cursors.at(-1)], ["limit", PAGE_SIZE]];
  const url = besidePage("v1/jobs");
  url.search = new URLSearchParams(given.filter(([, value]) => value));
  const response = await fetch(url, { signal: AbortSignal.timeout(PATIENCE_MS) });
  if (!response.ok) throw new Error((await response.json()).detail);
  return response.text();
}

// The jobs' own poll reports any trouble.
async function showNetworks() {
  const response = await fetch(besidePage(`v1/networks?limit=${MOST_NETWORKS}`)).catch(() => null);
  if (!response?.ok) return;
  const { networks, next_cursor } = await response.json();
  const names = JSON.stringify(networks.map((each) => each.name));
  if (names === shownNetworks) return;
  shownNetworks = names;
  const links = networks.flatMap((each) => [" · ", networkLink(each.name)]).slice(1);
  const nav = document.querySelector("nav");
  nav.replaceChildren("Networks: ", ...links, next_cursor === null ? "" : " and more");
  nav.hidden = networks.length === 0;
}

function show(body) {
  // Rows are left alone while nothing changes, so that a selection or the focus survives.
  if (body === shown) return;
  const { jobs, next_cursor } = JSON.parse(body);
  [shown, nextCursor] = [body, next_cursor];
  fillTable(document.querySelector("table"), columns, jobs);
  document.querySelector("[role=status]").textContent = jobs.length ? "" : "No jobs. Post a snapshot to /v1/jobs.";
}

async function poll() {
  clearTimeout(timer);
  const thisPoll = ++newestPoll;
  try {
    const body = await fetchPage();
    if (thisPoll !== newestPoll) return;
    show(body);
    trouble.hidden = true;
    newer.disabled = cursors.length === 0;
    older.disabled = nextCursor === null;
  } catch (error) {
    if (thisPoll !== newestPoll) return;
    trouble.textContent = `The list could not be refreshed (${error.message}). Trying again.`;
    trouble.hidden = false;
  }
  if (!document.hidden) timer = setTimeout(poll, POLL_MS);
}

function turnPage(change) {
  change();
  newer.disabled = older.disabled = true;
  poll();
}

form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("input", () => turnPage(() => cursors.splice(0)));
newer.addEventListener("click", () => turnPage(() => cursors.pop()));
older.addEventListener("click", () => turnPage(() => cursors.push(nextCursor)));
document.addEventListener("visibilitychange", poll);
showNetworks();
setInterval(() => document.hidden || showNetworks(), 10 * POLL_MS);
poll();
