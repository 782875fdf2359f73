// Calls to the service, with its key.

/** @type {(id: string) => HTMLInputElement} */
const control = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** The server's answer to a request that it turned down. Its status is 0 if there was no answer. */
class Refusal extends Error {
  /** @param {string} message @param {number} status */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** @type {(error: unknown) => string} */
const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/**
 * @param {string} path
 * @param {RequestInit} init
 * @returns {Promise<{ body: any, headers: Headers }>}
 */
async function call(path, init = {}) {
  const key = control("key").value.trim();
  const wrongKey = new Refusal(key ? "The API key is wrong." : "Enter this server's API key.", 401);
  if (byId("access")?.hidden === false && !/^[ -~]+$/.test(key)) throw wrongKey;

  // A request that hangs would otherwise end the polling. An upload may take any time.
  const patience = 20_000;
  const signal = init.body ? null : AbortSignal.timeout(patience);
  let response, text;
  try {
    response = await fetch(path, { ...init, signal, headers: key ? { Authorization: `Bearer ${key}` } : {} });
    text = await response.text();
  } catch {
    throw new Refusal("The server cannot be reached.", 0);
  }

  // A proxy's own errors are not JSON.
  const body = /json/.test(response.headers.get("Content-Type") ?? "") ? JSON.parse(text) : null;
  if (response.status === 401) throw wrongKey;
  if (!response.ok) throw new Refusal(body?.message ?? body?.detail ?? `The server answered ${response.status}.`, response.status);
  return { body, headers: response.headers };
}

/** @type {(text: string, failed?: boolean) => HTMLElement} */
const say = (text, failed = false) => Object.assign(control("status"), { textContent: text, className: failed ? "failed" : "" });

control("key").value = sessionStorage.getItem("key") ?? "";
control("key").addEventListener("input", () => sessionStorage.setItem("key", control("key").value));
control("access").addEventListener("submit", (event) => event.preventDefault());
