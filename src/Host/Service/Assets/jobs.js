// The list of jobs, which keeps itself up to date, and the watch on the job that was last submitted.

/**
 * @typedef {{ id: string, analysis: string, status: string, stage: string | null, progress: number, created: string,
 *   results: Record<string, string>, inputs: Record<string, string>, options: Record<string, string>,
 *   description: string | null, summary: string | null, message: string | null, page: string }} Job
 */

const jobsOnPage = 20;
let jobsSkipped = 0;
let jobsAsked = 0;
let nextPoll = 0;

/** @type {{ id: string, opens: boolean } | null} It opens when it ends, unless its owner has gone on to other work. */
let watched = null;

/** @type {Map<string, { shown: string, item: HTMLElement }>} An entry is replaced only if it changed, or a click on it could be lost. */
let entries = new Map();

/** @type {(job: Job) => boolean} */
const unfinished = (job) => job.status === "queued" || job.status === "running";

/** @type {(job: Job) => string} */
const stateOf = (job) => ({ queued: "Waiting in the queue", running: job.stage ?? "Running", cancelled: "Cancelled" })[job.status] ?? job.message ?? "Finished";

/** @type {(analysis: string, name: string) => string} */
const labelOf = (analysis, name) => /** @type {HTMLInputElement | null} */ (byId(`${analysis}-${name}`))?.labels?.[0].textContent ?? name;

/** @type {(job: Job) => Promise<void>} */
async function cancelOrDelete(job) {
  if (!unfinished(job) && !confirm("Delete this job and its results?")) return;
  await call(`/v1/jobs/${job.id}${unfinished(job) ? "/cancel" : ""}`, { method: unfinished(job) ? "POST" : "DELETE" }).catch((error) => say(messageOf(error), true));
  await refreshJobs();
}

/** @type {(job: Job) => HTMLElement} */
function entryOf(job) {
  const item = document.createElement("li");
  const header = add(item, "header", "");
  const title = `${document.querySelector(`#analysis [value="${job.analysis}"]`)?.textContent ?? job.analysis}: ${job.inputs.input}`;
  add(add(header, "h3", ""), job.status === "succeeded" ? "a" : "span", title, { href: job.page });
  add(header, "button", unfinished(job) ? "Cancel" : "Delete", { type: "button", onclick: () => cancelOrDelete(job) });

  const fields = Object.entries({ ...job.inputs, ...job.options }).filter(([name]) => name !== "input");
  add(item, "small", [new Date(job.created).toLocaleString(), ...fields.map(([name, value]) => `${labelOf(job.analysis, name)}: ${value}`)].join(" · "));
  if (job.description) add(item, "p", job.description, { className: "description" });
  const state = add(item, "p", "", { className: `state ${job.status}` });
  if (job.status === "running") add(state, "progress", "");
  add(state, "span", job.summary ?? stateOf(job));
  const files = add(item, "div", "", { className: "files" });
  for (const [name, href] of Object.entries(job.results)) add(files, "a", name, { href, download: name });
  return item;
}

/** @type {(jobs: Job[], total: number) => void} */
function showJobs(jobs, total) {
  const before = entries;
  entries = new Map(jobs.map((job) => {
    const shown = JSON.stringify({ ...job, progress: null, stage: null });
    const kept = before.get(job.id);
    const item = kept?.shown === shown ? kept.item : entryOf(job);
    item.querySelector("progress")?.setAttribute("value", String(job.progress));
    if (job.status === "running") item.querySelector(".state span")?.replaceChildren(stateOf(job));
    return [job.id, { shown, item }];
  }));

  const [list, items] = [control("jobs"), [...entries.values()].map(({ item }) => item)];
  if (items.length !== list.children.length || items.some((item, place) => item !== list.children[place])) list.replaceChildren(...items);
  control("shown").textContent = jobs.length > 0 ? `${jobsSkipped + 1} to ${jobsSkipped + jobs.length} of ${total}` : `No jobs${control("search").value ? " match" : " yet"}`;
  control("newer").disabled = jobsSkipped === 0;
  control("older").disabled = jobsSkipped + jobsOnPage >= total;
}

async function followWatched() {
  const own = watched;
  if (!own) return;

  /** @type {Job | null} */
  const job = await call(`/v1/jobs/${own.id}`).then(({ body }) => body, (error) => (error.status === 404 ? null : Promise.reject(error)));
  if (own !== watched) return;
  if (!job || !unfinished(job)) watched = null;

  // A message about the next job's fields matters more than this one's progress, which the list has too.
  if (control("status").className === "failed") return;
  const line = say(job ? `${job.inputs.input}: ${stateOf(job)}` : "The job was deleted.", job?.status === "failed");
  if (job?.status === "failed") line.textContent = stateOf(job);
  if (job?.status !== "succeeded") return;
  line.append(". ");
  add(line, "a", "Open its results", { href: job.page });
  if (own.opens) location.assign(job.page);
}

// Whatever fails, there is another try, so the page recovers by itself when the server is back.
async function refreshJobs() {
  const [busy, idle] = [500, 3000];
  const asked = ++jobsAsked;
  let pause = idle;
  clearTimeout(nextPoll);
  try {
    await followWatched();
    const { body: jobs, headers } = await call(`/v1/jobs?${new URLSearchParams({ q: control("search").value, offset: String(jobsSkipped), limit: String(jobsOnPage) })}`);
    if (asked !== jobsAsked) return;
    if (jobs.length === 0 && jobsSkipped > 0) return turnTo(jobsSkipped - jobsOnPage);
    showJobs(jobs, Number(headers.get("X-Total-Count")));
    control("connection").textContent = "";
    if (watched || jobs.some(unfinished)) pause = busy;
  } catch (error) {
    if (asked !== jobsAsked) return;
    const locked = error instanceof Refusal && error.status === 401;
    if (locked) control("jobs").replaceChildren();
    control("connection").textContent = `${messageOf(error)}${locked ? "" : " Trying again. Jobs that it accepted are not lost."}`;
  }

  nextPoll = setTimeout(refreshJobs, pause);
}

/** @type {(skipped: number) => void} */
function turnTo(skipped) {
  jobsSkipped = Math.max(skipped, 0);
  refreshJobs();
}

control("newer").addEventListener("click", () => turnTo(jobsSkipped - jobsOnPage));
control("older").addEventListener("click", () => turnTo(jobsSkipped + jobsOnPage));
control("search").addEventListener("input", () => turnTo(0));
control("key").addEventListener("change", refreshJobs);
addEventListener("pageshow", refreshJobs);
