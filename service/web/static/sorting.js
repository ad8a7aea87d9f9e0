// A table that is sorted by a click on a heading.
const keyOf = (cell) => {
  const text = cell.textContent.trim();
  const figure = parseFloat(text.replaceAll("\u202f", "").replace("−", "-").replace("∞", "Infinity"));
  return cell.matches(".n") ? (Number.isNaN(figure) ? -Infinity : figure) : text;
};
const compare = (one, other) => (typeof one === "string" ? one.localeCompare(other, "en", { numeric: true }) : Math.sign(one - other) || 0);

export function makeSortable(table) {
  const headings = [...table.tHead.rows[0].cells];
  headings.forEach((heading, column) => {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "link", textContent: heading.textContent });
    heading.replaceChildren(button);
    button.addEventListener("click", () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const rows = [...table.tBodies[0].rows].map((row) => [keyOf(row.cells[column]), row]);
      for (const [, row] of rows.sort(([one], [other]) => sign * compare(one, other))) table.tBodies[0].append(row);
    });
  });
}
