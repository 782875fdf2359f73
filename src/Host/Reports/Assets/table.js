// A table that sorts, searches and shows a page at a time.
class ResultTable {
  static pageSize = 25;
  static collator = new Intl.Collator("en", { numeric: true });

  // An explorer may set one of these: what a click on a row does, or what it opens under the row.
  onClick = null;
  detail = null;

  constructor(section) {
    const text = byId(`${section.id}-rows`).textContent.replaceAll("&lt;", "<").replaceAll("&amp;", "&");
    this.part = (selector) => section.querySelector(selector);
    this.key = (name) => `${section.id}.${name}`;
    this.total = Number(section.dataset.total);
    this.headings = [...section.querySelectorAll("th")];
    this.names = this.headings.map((th) => th.textContent);
    this.types = this.headings.map((th) => th.className);
    this.rows = text.split("\n").filter((line) => line).map((line, index) => ({ index, cells: line.split("\t") }));
    this.headings.forEach((th, column) => th.addEventListener("click", () => this.choose("sort", `${this.chosen("sort") === this.names[column] ? "-" : ""}${this.names[column]}`)));
    this.part(".search").addEventListener("input", (event) => this.choose("q", event.target.value || null));
    this.part(".previous").addEventListener("click", () => this.choose("page", this.first / ResultTable.pageSize));
    this.part(".next").addEventListener("click", () => this.choose("page", this.first / ResultTable.pageSize + 2));
  }

  chosen(name) {
    return address.get(this.key(name));
  }

  choose(name, value) {
    address.set({ [this.key("page")]: null, [this.key(name)]: value });
  }

  start() {
    address.watch([this.key("sort")], () => this.sort());
    address.watch([this.key("q")], () => this.find());
    address.watch(["sort", "q", "page"].map(this.key), () => this.show());
    address.watch([this.key("open")], () => this.unfold());
  }

  index() {
    return (this.indexed ??= new TableIndex(this));
  }

  cell(row, name) {
    return row.cells[this.names.indexOf(name)];
  }

  find() {
    const text = this.chosen("q") ?? "";
    if (this.part(".search").value !== text) this.part(".search").value = text;
    this.search = new Search(text, () => this.index(), () => Object.values(tables).map((table) => table.index()));
  }

  // Text is ranked once for each distinct value, so that the sort itself compares only numbers. NA goes last either way.
  sort() {
    const ascending = !this.chosen("sort")?.startsWith("-");
    const column = this.names.indexOf(this.chosen("sort")?.replace(/^-/, ""));
    this.headings.forEach((th) => th.removeAttribute("aria-sort"));
    this.sorted = this.rows;
    if (column < 0) return;
    this.headings[column].setAttribute("aria-sort", ascending ? "ascending" : "descending");

    // P-values too small for a number all read as 0, and go by their exponents.
    const number = (cell) => Number(cell.replace("<", "").replace("Inf", "Infinity"));
    const exponent = (cell) => Number(cell.split("e")[1] ?? 0);
    const distinct = [...new Set(this.rows.map((row) => row.cells[column]))].filter((cell) => cell !== "NA");
    const numeric = distinct.every((cell) => !Number.isNaN(number(cell)));
    distinct.sort(numeric ? (a, b) => number(a) - number(b) || exponent(a) - exponent(b) : ResultTable.collator.compare);
    const ranks = new Map(distinct.map((cell, rank) => [cell, ascending ? rank : -rank]));
    this.rows.forEach((row) => { row.rank = ranks.get(row.cells[column]) ?? distinct.length; });
    this.sorted = [...this.rows].sort((a, b) => a.rank - b.rank);
  }

  show() {
    const size = ResultTable.pageSize;
    const matching = this.sorted.filter((row) => this.search.matches(row));
    this.first = size * Math.max(Math.min(Math.floor(Number(this.chosen("page"))) || 1, Math.ceil(matching.length / size)) - 1, 0);
    this.page = matching.slice(this.first, this.first + size).map((row) => [row, this.line(row)]);
    this.part("tbody").replaceChildren(...this.page.map(([, tr]) => tr));
    this.part(".shown").textContent = matching.length ? `${count(this.first + 1)} to ${count(this.first + this.page.length)} of ${count(matching.length)}` : "No rows";
    this.part(".previous").disabled = this.first === 0;
    this.part(".next").disabled = this.first + size >= matching.length;

    const partial = this.total > this.rows.length ? [`This table is only a part: ${count(this.rows.length)} of ${count(this.total)} rows. The run's files have them all.`] : [];
    this.part(".notice").textContent = this.search.terms.length ? [...this.search.notes(matching.length), ...partial].join(" ") : "";
    this.unfold();
  }

  // Until the reader chooses, the strongest row is open.
  opened() {
    return (this.chosen("open") ?? (this.chosen("q") ? "" : "1")).split("_").filter((number) => number).map((number) => number - 1);
  }

  unfold() {
    const opened = this.opened();
    for (const [row, tr] of this.detail ? this.page : []) {
      if (opened.includes(row.index) === tr.classList.contains("open")) continue;
      if (tr.classList.toggle("open")) tr.after(element("tr", { className: "detail" }, element("td", { colSpan: row.cells.length }, this.detail(row))));
      else tr.nextElementSibling.remove();
    }
  }

  toggle(row) {
    const others = this.opened().filter((index) => index !== row.index);
    const next = others.length < this.opened().length ? others : [...others, row.index];
    address.set({ [this.key("open")]: next.map((index) => index + 1).join("_") });
  }

  line(row) {
    const tr = element("tr", { className: "row" }, ...row.cells.map((_, column) => this.search.cell(row, column)));
    [...tr.cells].forEach((td, column) => td.classList.add(this.types[column]));
    if (this.onClick || this.detail) {
      tr.tabIndex = 0;
      tr.addEventListener("click", () => (this.detail ? this.toggle(row) : this.onClick(row, tr)));
      tr.addEventListener("keydown", (event) => event.key === "Enter" && tr.click());
    }

    return tr;
  }
}

const tables = Object.fromEntries([...document.querySelectorAll("section.table")].map((section) => [section.id, new ResultTable(section)]));
Object.values(tables).forEach((table) => table.start());
