// A table that can be sorted and searched, and that shows its rows a few at a time.
"use strict";

const ROWS_AT_FIRST = 10;

function searchable(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/**
 * Each column has a `title`, a `value` for each row's number and perhaps a `format`. The first names the rows, and
 * choosing a name calls `choose`. Returns a function that marks a row as the chosen one.
 */
function showTable(listing, count, columns, firstSortedBy, choose) {
  const body = listing.querySelector("tbody"), search = listing.querySelector("input"), more = listing.querySelector(".more");
  const all = Array.from({ length: count }, (_, row) => row);
  const words = all.map(row => searchable(columns.map(column => column.value(row)).filter(value => typeof value === "string").join(" ")));
  let sortedBy = firstSortedBy, sign = -1, shown = ROWS_AT_FIRST, chosen = -1;

  function compare(a, b) {
    const x = sortedBy.value(a), y = sortedBy.value(b);
    if (typeof x === "string") return sign * x.localeCompare(y, undefined, { numeric: true });
    return Number.isFinite(x) && Number.isFinite(y) ? sign * (x - y) : Number.isFinite(y) - Number.isFinite(x);
  }

  const matching = () => all.filter(row => words[row].includes(searchable(search.value.trim()))).sort(compare);
  const mark = () => [...body.rows].forEach(line => line.setAttribute("aria-current", Number(line.dataset.row) === chosen));

  function fill() {
    const rows = matching();
    body.replaceChildren(...rows.slice(0, shown).map(row => element("tr", { "data-row": row },
      element("th", { scope: "row" }, button(columns[0].value(row), () => choose(row))),
      ...columns.slice(1).map(column => element("td", {}, (column.format ?? String)(column.value(row)))))));
    headers.forEach((header, k) => header.setAttribute("aria-sort", columns[k] !== sortedBy ? "none" : sign > 0 ? "ascending" : "descending"));
    listing.querySelector("[role=status]").textContent = `${formatNumber(Math.min(shown, rows.length))} of ${formatNumber(rows.length)} shown`;
    more.hidden = rows.length <= shown;
    mark();
  }

  const headers = columns.map(column => element("th", { scope: "col" }, button(column.title, () => {
    sign = column === sortedBy ? -sign : typeof column.value(0) === "string" || column.rising ? 1 : -1;
    sortedBy = column;
    fill();
  })));
  listing.querySelector("thead").append(element("tr", {}, ...headers));
  search.addEventListener("input", fill);
  more.addEventListener("click", () => {
    shown *= 4;
    fill();
  });
  addSaveTools(listing, { title: () => "places", rows: () => [columns.map(column => column.csvTitle ?? column.title), ...matching().map(row => columns.map(column => column.value(row)))] });
  fill();
  return row => {
    chosen = row;
    mark();
  };
}
