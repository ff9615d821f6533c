// Tables that sort on a click, over all their rows, and show the first of them.
import { element } from "./dom.js";
import { decimalsFor, figure, naturalOrder, say } from "./language.js";

// `value`, `below`, a second line, and a text's `shown` form are functions of a row. Without decimals, a column gets what its figures need.
export const textColumn = (heading, value, below) => ({ heading, value, below, isText: true });
export const numberColumn = (heading, value, decimals) => ({ heading, value, decimals });

function ordering(valueOf, descending) {
  const naturally = naturalOrder(), isBlank = (value) => value === null || Number.isNaN(value);
  return (row, otherRow) => {
    const one = valueOf(row), other = valueOf(otherRow);
    if (isBlank(one) || isBlank(other)) return isBlank(one) - isBlank(other);
    return (typeof one === "string" ? naturally(one, other) : one - other) * (descending ? -1 : 1);
  };
}

function onHeaderClicks(headers, sort) {
  headers.forEach((header, column) => {
    header.tabIndex = 0;
    header.onkeydown = (event) => event.key === "Enter" && header.click();
    header.onclick = () => {
      const sorted = header.getAttribute("aria-sort");
      const descending = sorted ? sorted === "ascending" : !header.classList.contains("text");
      headers.forEach((other) => other.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", descending ? "descending" : "ascending");
      sort(column, descending);
    };
  });
}

export function sortableTable(rows, columns, { sortBy, shown = 15, onRow = null }) {
  const className = ({ isText }) => (isText ? "text" : "");
  const headers = columns.map((column) => element("th", { className: className(column), scope: "col" }, column.heading));
  const decimals = columns.map((column) => column.isText || (column.decimals ?? decimalsFor(rows.map(column.value))));
  const body = element("tbody"), footer = element("p", { className: "small" });

  function cell(row, column, at) {
    const text = column.isText ? (column.shown ?? column.value)(row) : figure(column.value(row), decimals[at]), below = column.below?.(row);
    return element("td", { className: className(column) }, text, below ? element("small", {}, below) : "");
  }
  function fill() {
    const line = (row) => element("tr", onRow ? { className: "link", onclick: () => onRow(row) } : {}, ...columns.map((column, at) => cell(row, column, at)));
    body.replaceChildren(...rows.slice(0, shown).map(line));
    const more = element("button", { onclick: () => { shown = Math.min(4 * shown, shown + 1000); fill(); } }, say("Show more"));
    const extent = say("The first {shown} of {all}.", { shown: figure(shown, 0), all: figure(rows.length, 0) });
    footer.replaceChildren(...(rows.length > shown ? [`${extent} `, more] : []));
  }
  onHeaderClicks(headers, (column, descending) => {
    rows.sort(ordering(columns[column].value, descending));
    fill();
  });
  headers[columns.indexOf(sortBy)].click();
  return element("div", { className: "scroll" }, element("table", {}, element("thead", {}, element("tr", {}, ...headers)), body), footer);
}

// For a table that is in the page already. Its figures are in data-value.
export function makeSortable(table) {
  onHeaderClicks([...table.tHead.rows[0].cells], (column, descending) => {
    const value = ({ cells }) => (cells[column].classList.contains("text") ? cells[column].textContent : Number(cells[column].dataset.value));
    table.tBodies[0].append(...[...table.tBodies[0].rows].sort(ordering(value, descending)));
  });
}
