// Shows the chosen analysis's fields, and submits them. FormPage.cs writes the fields.

/** @type {() => HTMLFieldSetElement} */
const chosenFields = () => /** @type {HTMLFieldSetElement} */ (document.querySelector(`fieldset[data-analysis="${control("analysis").value}"]`));

function showFields() {
  for (const fields of document.querySelectorAll("fieldset")) fields.hidden = fields !== chosenFields();

  // An option that is set must not lie out of sight.
  const more = chosenFields().querySelector("details");
  if (more && filled(more).length > 0) more.open = true;
  readSheet(chosenFields());
}

/** @type {(within: Element) => HTMLInputElement[]} */
const filled = (within) =>
  /** @type {HTMLInputElement[]} */ ([...within.querySelectorAll("input, select")]).filter((input) => (input.type === "checkbox" ? input.checked : input.value.trim() !== ""));

/**
 * A browser keeps a chosen file's size and time, and cannot send one that has since been saved again. Some refuse to
 * read it, and others read it cut to its old size.
 * @type {(file: File) => Promise<boolean>}
 */
async function isUnchanged(file) {
  const mostRead = 1 << 20;
  const part = file.size > mostRead ? file.slice(-mostRead) : file;
  return part.arrayBuffer().then((bytes) => bytes.byteLength === part.size, () => false);
}

/** @type {(input: HTMLInputElement, text: string) => Error} */
function faultAt(input, text) {
  input.setAttribute("aria-invalid", "true");
  return new Error(`“${input.labels?.[0].textContent}”: ${text}`);
}

/** @type {(inputs: HTMLInputElement[]) => Promise<void>} */
async function requireUnchanged(inputs) {
  const faults = [];
  for (const input of inputs) {
    const files = [...(input.files ?? [])];
    const unchanged = await Promise.all(files.map(isUnchanged));
    const changed = files.find((_, place) => !unchanged[place]);
    if (!changed) continue;
    input.value = "";
    faults.push(faultAt(input, `${changed.name} has changed or moved since you chose it. Choose ${files.length > 1 ? "the files" : "it"} again.`).message);
  }

  if (faults.length > 0) throw new Error(faults.join("\n"));
}

async function submitJob() {
  const analysis = control("analysis").value;
  const inputs = filled(chosenFields()).filter(({ name }) => name !== "pasted");
  const data = control(`${analysis}-input`);
  if (!inputs.includes(data)) throw faultAt(data, "choose a file.");

  // A sheet that had changed was taken out of its field. To run without it would be another analysis.
  const lost = [...chosenFields().querySelectorAll("input")].find((input) => input.getAttribute("aria-invalid") === "true" && !inputs.includes(input));
  if (lost && !confirm(`“${lost.labels?.[0].textContent}” has not been chosen again. Run without it?`)) return;
  lost?.removeAttribute("aria-invalid");
  await requireUnchanged(inputs);

  const form = new FormData();
  form.set("analysis", analysis);
  for (const input of inputs) for (const value of input.files ?? [input.value.trim()]) form.append(input.name, value);
  addOptions(form, control(`${analysis}-pasted`).value, (/** @type {string} */ name) => labelOf(analysis, name));
  say("Uploading");
  const { body: job } = await call("/v1/jobs", { method: "POST", body: form }).catch(async (error) => {
    await requireUnchanged(inputs);
    if (error.status === 0) error.message = "The upload broke off. The server may be down, or the files larger than it takes.";
    throw error;
  });
  watched = { id: job.id, opens: watched === null };
  turnTo(0);
}

control("form").addEventListener("submit", (event) => {
  event.preventDefault();
  control("submit").disabled = true;
  submitJob().catch((error) => say(messageOf(error), true)).finally(() => (control("submit").disabled = false));
});

document.addEventListener("input", ({ target }) => {
  if (watched) watched.opens = false;
  if (target instanceof Element) target.removeAttribute("aria-invalid");
  showOffers(chosenFields());
});
document.addEventListener("change", ({ target }) => {
  if (target === control("analysis") || target === control("key") || target === fieldOf(chosenFields(), "samples")) showFields();
});

// After Back, the browser fills the fields again only once the scripts have run.
addEventListener("pageshow", () => setTimeout(showFields));
showFields();
