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

const wholePercent = (part) => `${whole(100 * part)} %`;
const text = (title, values) => ({ title, className: "id", cell: (row) => values[row] ?? "" });
const number = (title, values, format) => ({ title, className: "number", cell: (row) => format(values[row]) });

// A bar for `before`, unless that is null, and one for `after`. A null value gets none.
function bars(title, before, after, format, className = "") {
  const longest = [before ?? [], after].flat().reduce((a, b) => Math.max(a, b), 0) || 1;
  function bar(when, value) {
    if (value === null) return element("div", "bar", element("i", when), "absent");
    const fill = element("i", when);
    fill.style.width = `calc((100% - 3.8em) * ${value / longest})`;
    return element("div", "bar", fill, format(value));
  }
  const cell = (row) => element("div", "", before ? bar("before", before[row]) : "", bar("after", after[row]));
  return { title, className: `bars ${className}`, cell };
}
