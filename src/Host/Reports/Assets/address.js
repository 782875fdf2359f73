// What the reader has chosen to see, kept after the # of the address. Controls only change the address, and figures and
// tables only follow it, so Back, a reload and a shared link all show one and the same view.
const address = (() => {
  let state = new URLSearchParams(location.hash.slice(1));

  /** @type {{ keys: string[], draw: () => void }[]} */
  const watchers = [];

  /** @type {(next: URLSearchParams) => void} */
  function follow(next) {
    const before = state;
    state = next;
    for (const { keys, draw } of watchers) if (keys.some((key) => before.get(key) !== next.get(key))) draw();
  }

  addEventListener("hashchange", () => follow(new URLSearchParams(location.hash.slice(1))));
  return {
    /** @type {(key: string) => string | null} */
    get: (key) => state.get(key),

    /**
     * @param {Record<string, string | number | null>} changes Null removes a key.
     * @param {boolean} isStep Whether Back undoes it.
     */
    set(changes, isStep = false) {
      const next = new URLSearchParams(state);
      for (const [key, value] of Object.entries(changes)) {
        if (value === null) next.delete(key);
        else next.set(key, String(value));
      }

      if (String(next) === String(state)) return;
      follow(next);
      history[isStep ? "pushState" : "replaceState"](null, "", `#${String(next).replaceAll("%3A", ":")}`);
    },

    /**
     * Draws now, and whenever one of the keys changes.
     * @type {(keys: string[], draw: () => void) => void}
     */
    watch(keys, draw) {
      watchers.push({ keys, draw });
      draw();
    },
  };
})();

/**
 * A labelled list to choose from. The browser must not refill it after Back, since the address does.
 * @type {(id: string, label: string, names: string[], choose: (index: number) => void) => { label: HTMLElement, select: HTMLSelectElement }}
 */
function chooser(id, label, names, choose) {
  const select = element("select", { id }, ...names.map((name) => element("option", { textContent: name })));
  select.setAttribute("autocomplete", "off");
  select.addEventListener("change", () => choose(select.selectedIndex));
  return { label: element("label", {}, `${label} `, select), select };
}
