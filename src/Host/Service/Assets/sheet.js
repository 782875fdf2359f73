// Offers the sample sheet's columns and levels under the fields that take them.

/** @typedef {{ samples: number, columns: { name: string, levels: string[] }[], group: string | null }} Sheet */

/** @type {WeakMap<Element, Sheet>} By the analysis's set of fields. */
const sheets = new WeakMap();

/** @type {(fields: Element, name: string) => HTMLInputElement | null} */
const fieldOf = (fields, name) => fields.querySelector(`[name="${name}"]`);

/** @type {(text: string) => string[]} */
const listed = (text) => text.split(",").map((name) => name.trim()).filter((name) => name);

/**
 * The levels of several columns are their combinations, joined by a point.
 * @type {(sheet: Sheet, group: string) => string[]}
 */
function levelsOf(sheet, group) {
  const mostOffered = 24;
  const [first = [], ...others] = listed(group || sheet.group || "").map((name) => sheet.columns.find((column) => column.name.toLowerCase() === name.toLowerCase())?.levels ?? []);
  const levels = others.reduce((before, own) => before.slice(0, mostOffered + 1).flatMap((start) => own.map((level) => `${start}.${level}`)), first);
  return levels.length <= mostOffered ? levels : [];
}

/** @type {(fields: Element) => void} */
function showOffers(fields) {
  const sheet = sheets.get(fields);
  for (const input of fields.querySelectorAll("input")) {
    const { kind = "" } = input.dataset;
    if (!["column", "columns", "level"].includes(kind)) continue;
    const names = !sheet ? [] : kind === "level" ? levelsOf(sheet, fieldOf(fields, "group")?.value ?? "") : sheet.columns.map(({ name }) => name);
    const chosen = () => (kind === "columns" ? listed(input.value) : [input.value]);
    const offers = input.parentElement?.querySelector(".offers") ?? Object.assign(document.createElement("div"), { className: "offers" });
    if (!offers.isConnected) input.after(offers);
    if (JSON.stringify(names) !== JSON.stringify([...offers.children].map((button) => button.textContent))) {
      offers.replaceChildren();
      for (const name of names) {
        const onclick = () => {
          const others = kind === "columns" ? chosen().filter((own) => own !== name) : [];
          input.value = (chosen().includes(name) ? others : [...others, name]).join(",");
          input.dispatchEvent(new Event("input", { bubbles: true }));
        };
        add(offers, "button", name, { type: "button", onclick });
      }
    }

    for (const button of offers.children) button.setAttribute("aria-pressed", String(chosen().includes(button.textContent ?? "")));
  }
}

/**
 * The server reads the sheet, so any format that a job takes will do, and a fault shows before the data are uploaded.
 * @type {(fields: Element) => Promise<void>}
 */
async function readSheet(fields) {
  const input = fieldOf(fields, "samples");
  const file = input?.files?.[0];
  sheets.delete(fields);
  input?.parentElement?.querySelector(".read")?.remove();
  if (file) {
    const answer = await call(`/v1/sheet?${new URLSearchParams({ name: file.name })}`, { method: "POST", body: file }).then(({ body }) => body, (error) => error);
    if (input.files?.[0] !== file) return;
    input.parentElement?.querySelector(".read")?.remove();
    if (!(answer instanceof Error)) sheets.set(fields, answer);
    const text = answer instanceof Error ? answer.message : `${answer.samples} samples, ${answer.columns.length} columns. Choose among them below.`;
    if (answer.status !== 0) input.after(Object.assign(document.createElement("small"), { className: answer instanceof Error ? "read failed" : "read", textContent: text }));
  }

  showOffers(fields);
}
