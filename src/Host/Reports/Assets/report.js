"use strict";
const pageSize = 25;
const byId = (id) => document.getElementById(id);
const [header, ...lines] = byId("rows").textContent.replaceAll("&lt;", "<").replaceAll("&amp;", "&").split("\n").filter((line) => line);
const rows = lines.map((line) => ({ cells: line.split("\t"), text: line.toLowerCase() }));
const collator = new Intl.Collator("en", { numeric: true });
let matching = rows;
let first = 0;

function show() {
  const page = matching.slice(first, first + pageSize);
  byId("results").tBodies[0].replaceChildren(...page.map((row) => {
    const tr = document.createElement("tr");
    row.cells.forEach((cell) => { tr.insertCell().textContent = cell; });
    return tr;
  }));
  const count = (n) => n.toLocaleString("en");
  byId("shown").textContent = page.length ? `${count(first + 1)} to ${count(first + page.length)} of ${count(matching.length)}` : "No rows";
  byId("previous").disabled = first === 0;
  byId("next").disabled = first + pageSize >= matching.length;
}

function search() {
  const words = byId("search").value.toLowerCase().split(/\s+/);
  matching = rows.filter((row) => words.every((word) => row.text.includes(word)));
  first = 0;
  show();
}

// Text is ranked once for each distinct value, so that the sort itself compares only numbers. NA goes last either way.
function sort(column, sign) {
  const number = (cell) => Number(cell.replace("Inf", "Infinity"));
  const distinct = [...new Set(rows.map((row) => row.cells[column]))].filter((cell) => cell !== "NA");
  distinct.sort(distinct.every((cell) => !Number.isNaN(number(cell))) ? (a, b) => number(a) - number(b) : collator.compare);
  const ranks = new Map(distinct.map((cell, rank) => [cell, sign * rank]));
  rows.forEach((row) => { row.rank = ranks.get(row.cells[column]) ?? distinct.length; });
  rows.sort((a, b) => a.rank - b.rank);
  search();
}

const headings = byId("results").tHead.insertRow();
header.split("\t").forEach((name, column) => {
  const th = headings.appendChild(document.createElement("th"));
  th.appendChild(document.createElement("button")).textContent = name;
  th.addEventListener("click", () => {
    const ascending = th.getAttribute("aria-sort") !== "ascending";
    [...headings.cells].forEach((other) => other.removeAttribute("aria-sort"));
    th.setAttribute("aria-sort", ascending ? "ascending" : "descending");
    sort(column, ascending ? 1 : -1);
  });
});
byId("search").addEventListener("input", search);
byId("previous").addEventListener("click", () => { first -= pageSize; show(); });
byId("next").addEventListener("click", () => { first += pageSize; show(); });
show();

document.querySelectorAll("figure").forEach((figure) => figure.querySelector(".save").addEventListener("click", () => {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(figure.querySelector("svg"))], { type: "image/svg+xml" }));
  link.download = `${figure.querySelector("h3").textContent.replace(/\W+/g, "-").toLowerCase()}.svg`;
  link.click();
}));
