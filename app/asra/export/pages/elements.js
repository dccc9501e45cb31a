// Strings become text nodes, never markup.
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

// Each column is {title, cell(row), className}.
function fillTable(table, columns, rows) {
  const line = (tag, content) =>
    element("tr", "", ...columns.map((column) => element(tag, column.className, content(column))));
  table.replaceChildren(
    element("thead", "", line("th", (column) => column.title)),
    element("tbody", "", ...rows.map((row) => line("td", (column) => column.cell(row)))),
  );
}

// Built without the page's own URL, since fetch refuses one that holds the key as a password.
const besidePage = (path) => new URL(path, location.origin + location.pathname);

const joined = (...parts) => parts.filter(Boolean).join(" · ");
const whole = (value) => Math.round(value).toLocaleString("en");
const significant = (value) => (value >= 100 ? whole(value) : value === 0 ? "0" : value.toPrecision(3));

