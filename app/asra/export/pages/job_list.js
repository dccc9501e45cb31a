const POLL_MS = 1000;
const PATIENCE_MS = 10000;
const PAGE_SIZE = 25;

const form = document.querySelector("form");
const trouble = document.getElementById("trouble");
const [newer, older] = document.querySelectorAll("button");
const cursors = [];
let nextCursor = null;
let shown = "";
let newestPoll = 0;
let timer;

const badge = (state) => element("span", `badge ${state}`, state.replace("_", " "));
const gap = (ratio) => (ratio === null ? "" : ratio <= 1e-6 ? "gap 0" : `gap ${significant(100 * ratio)} %`);

function name(job) {
  const label = job.id.slice(-8);
  if (!job.result) return label;
  const link = element("a", "", label);
  link.href = `v1/jobs/${encodeURIComponent(job.id)}/report`;
  link.title = `The report of job ${job.id}`;
  return link;
}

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
  { title: "Network", className: "id", cell: (job) => job.network ?? "" },
  { title: "State", cell: (job) => badge(job.state) },
  { title: "UEs", className: "number wide", cell: (job) => whole(job.ues) },
  { title: "Progress", className: "prose", cell: progress },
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
poll();
