"use strict";
const byId = (id) => document.getElementById(id);
const unfinished = (job) => job.status === "queued" || job.status === "running";

async function call(path, init = {}) {
  const key = byId("key").value;
  const response = await fetch(path, { ...init, headers: key ? { Authorization: `Bearer ${key}` } : {} });
  const body = response.status === 204 ? null : await response.json();
  if (!response.ok) throw new Error(body.detail);
  return body;
}

function say(text, failed = false) {
  byId("status").textContent = text;
  byId("status").className = failed ? "failed" : "";
}

function add(parent, tag, text, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }, properties));
}

async function listJobs() {
  const jobs = await call("/v1/jobs");
  byId("jobs").replaceChildren();
  for (const job of jobs.slice(0, 20)) {
    const row = byId("jobs").insertRow();
    [new Date(job.created).toLocaleString(), job.name, job.error ?? job.status].forEach((text) => add(row, "td", text));
    Object.entries(job.inputs).filter(([field]) => field !== "input").forEach(([field, name]) => add(row.cells[1], "small", `${field}: ${name}`));
    const cell = row.insertCell();
    Object.entries(job.results).forEach(([name, href]) => add(cell, "a", name, { href }));
    const [label, path, method] = unfinished(job) ? ["Cancel", `/v1/jobs/${job.id}/cancel`, "POST"] : ["Delete", `/v1/jobs/${job.id}`, "DELETE"];
    add(cell, "button", label, { onclick: () => (unfinished(job) || confirm("Delete this job and its results?")) && call(path, { method }).then(listJobs, (error) => say(error.message, true)) });
  }
}

// Splits as a POSIX shell does, at blanks outside quotes. Nothing is expanded.
function shellWords(text) {
  const words = [];
  const piece = /\s+|'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^\s'"\\]+)/gy;
  let read = 0;
  let inWord = false;
  for (const [whole, single, double, escaped, bare] of text.matchAll(piece)) {
    const part = single ?? double?.replace(/\\(["\\$`])/g, "$1") ?? escaped ?? bare;
    if (part !== undefined) words.push(inWord ? words.pop() + part : part);
    inWord = part !== undefined;
    read += whole.length;
  }
  if (read < text.length) throw new Error("More options: a quote does not close.");
  return words;
}

// An option without a value is a flag.
function addOptions(form, text) {
  const words = shellWords(text);
  while (words.length > 0) {
    const word = words.shift();
    const [, name, joined] = word.match(/^--([^=]+)(?:=(.*))?$/) ?? [];
    if (!name) throw new Error(`More options: '${word}' is not an option. Put quotes around a value with spaces.`);
    const takesNext = joined === undefined && words.length > 0 && !words[0].startsWith("--");
    form.set(name, takesNext ? words.shift() : joined ?? "true");
  }
}

async function run() {
  const form = new FormData(byId("form"));
  if (form.get("normals")?.name === "") form.delete("normals");
  addOptions(form, byId("options").value);
  say("Uploading");
  let job = await call("/v1/jobs", { method: "POST", body: form });
  await listJobs();
  while (unfinished(job)) {
    say(job.stage ?? "Waiting in the queue");
    byId("progress").value = job.progress;
    await new Promise((resolve) => setTimeout(resolve, 300));
    job = await call(`/v1/jobs/${job.id}`);
  }

  say(job.error ?? `The job ${job.status === "cancelled" ? "was cancelled" : job.status}.`, job.status === "failed");
  await listJobs();
  if (job.results["report.html"]) location.assign(job.results["report.html"]);
}

function showFields() {
  byId("input").multiple = ["regions", "changepoints", "recurrent"].includes(byId("analysis").value);
  byId("many").hidden = !byId("input").multiple;
  for (const label of document.querySelectorAll("[data-for]")) {
    label.hidden = label.firstElementChild.disabled = !label.dataset.for.split(" ").includes(byId("analysis").value);
  }
}

byId("form").addEventListener("submit", (event) => {
  event.preventDefault();
  byId("submit").disabled = true;
  byId("progress").removeAttribute("value");
  byId("progress").hidden = false;
  run().catch((error) => say(error.message, true)).finally(() => {
    byId("submit").disabled = false;
    byId("progress").hidden = true;
  });
});
byId("analysis").addEventListener("change", showFields);
byId("key").addEventListener("change", () => listJobs().then(() => say(""), (error) => say(error.message, true)));
showFields();
listJobs().catch((error) => say(error.message));
