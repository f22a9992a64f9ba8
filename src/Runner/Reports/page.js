// Saves a plot, and sorts a table. The page reads the same without it. A change needs a new Page.ScriptHash.
"use strict";
document.documentElement.classList.add("scripted");

function save(button) {
    const link = document.createElement("a");
    const svg = new XMLSerializer().serializeToString(button.closest("figure").querySelector("svg"));
    link.href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
    link.download = button.dataset.save;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function sort(head) {
    const sign = head.ariaSort === "ascending" ? -1 : 1;
    const body = head.closest("table").tBodies[0];
    const rows = [...body.rows].map(row => ({ row, text: row.cells[head.cellIndex].textContent }));
    rows.sort((a, b) => !a.text - !b.text || sign * (a.text - b.text || a.text.localeCompare(b.text)));
    body.append(...rows.map(entry => entry.row));
    [...head.parentNode.cells].forEach(cell => cell.removeAttribute("aria-sort"));
    head.ariaSort = sign > 0 ? "ascending" : "descending";
}

document.addEventListener("click", ({ target }) => {
    if (target.matches("[data-save]")) {
        save(target);
    } else if (target.matches("th button")) {
        sort(target.parentNode);
    }
});
