// @ts-check

/** @type {Intl.Collator} */
const collator = new Intl.Collator("en", { numeric: true });

/** @type {Record<string, number>} */
const secondsIn = { "µs": 1e-6, ms: 1e-3, s: 1 };

/** @type {(cell: string) => number} */
const valueOf = (cell) => {
  const [number, unit] = cell.split(" ");
  return unit in secondsIn ? Number(number) * secondsIn[unit] : Number(cell);
};

/** @type {(a: string, b: string) => number} */
const compareCells = (a, b) => {
  const difference = valueOf(a) - valueOf(b);
  return Number.isNaN(difference) ? collator.compare(a, b) : difference;
};

/** @type {(table: HTMLTableElement, heading: HTMLTableCellElement) => void} */
const sortBy = (table, heading) => {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  table.querySelectorAll("th").forEach((other) => other.removeAttribute("aria-sort"));
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const body = table.tBodies[0];
  const rows = Array.from(body.rows, (row) => ({ row, cell: row.cells[heading.cellIndex].textContent ?? "" }));
  // Empty cells go last in either direction.
  rows.sort((a, b) => Number(a.cell === "") - Number(b.cell === "") || sign * compareCells(a.cell, b.cell));
  body.replaceChildren();
  rows.forEach(({ row }) => body.append(row));
};

document.querySelectorAll("table").forEach((table) => {
  table.querySelectorAll("th").forEach((heading) => heading.addEventListener("click", () => sortBy(table, heading)));
});
