// Sorting by a click on a heading, and filtering by the words in the box above a table.
for (const section of document.querySelectorAll("section.table")) {
  const body = section.querySelector("tbody");
  const rows = [...body.rows];
  const headings = [...section.querySelectorAll("th")];

  headings.forEach((heading, column) => {
    const isNumber = heading.classList.contains("number");
    const text = (row) => row.cells[column].textContent;
    // A range sorts by its upper end.
    const value = (row) => parseFloat(text(row).split("–").pop().replace(/[≥<]/, "").replace("∞", "Infinity"));
    heading.querySelector("button").addEventListener("click", () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of headings) other.removeAttribute("aria-sort");
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      const compare = (a, b) =>
        isNumber ? value(a) - value(b) || 0 : text(a).localeCompare(text(b), "en", { numeric: true });
      rows.sort((a, b) => (text(a) === "") - (text(b) === "") || sign * compare(a, b));
      body.append(...rows);
    });
  });

  const box = section.querySelector("input");
  const plain = (words) => words.toLowerCase().replaceAll("_", "");
  box?.addEventListener("input", () => {
    const words = plain(box.value).split(/\s+/);
    for (const row of rows) {
      const cells = [...row.cells].map((cell) => plain(cell.textContent));
      row.hidden = !words.every((word) =>
        word.startsWith("=") ? cells.includes(word.slice(1)) : cells.some((cell) => cell.includes(word)),
      );
    }
    section.querySelector("output").value = `${rows.filter((row) => !row.hidden).length} of ${rows.length} rows`;
  });
}
