function numberIn(text) {
  const value = Number(text.replace(/[,%]/g, "").replace("inf", "Infinity"));
  return Number.isNaN(value) ? -Infinity : value;
}

function sortBy(table, header) {
  const rising = header.getAttribute("aria-sort") !== "ascending";
  for (const other of table.tHead.rows[0].cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", rising ? "ascending" : "descending");
  const rows = [...table.tBodies[0].rows].sort((first, second) => {
    const [a, b] = [first, second].map((row) => row.cells[header.cellIndex]);
    const order = a.classList.contains("number")
      ? numberIn(a.textContent) - numberIn(b.textContent) || 0
      : a.textContent.localeCompare(b.textContent, "en", { numeric: true });
    return rising ? order : -order;
  });
  for (const row of rows) table.tBodies[0].append(row);
}

for (const table of document.querySelectorAll("table.sortable")) {
  for (const header of table.tHead.rows[0].cells) {
    const button = document.createElement("button");
    button.append(...header.childNodes);
    button.addEventListener("click", () => sortBy(table, header));
    header.append(button);
  }
}
