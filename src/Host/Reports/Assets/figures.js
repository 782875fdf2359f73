// What every figure can do: name the thing under the pointer, and be saved with its title.

/**
 * A copy that stands alone, with the figure's heading and the name of the data above it.
 * @type {(svg: SVGSVGElement, title: string) => SVGSVGElement}
 */
function titled(svg, title) {
  const [room, letter, largest] = [30, 0.62, 15];
  const { width, height } = svg.viewBox.baseVal;
  const copy = /** @type {SVGSVGElement} */ (svg.cloneNode(true));

  /** @type {(node: Element, attributes: Record<string, string | number>, text?: string) => Element} */
  const set = (node, attributes, text) => {
    Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, String(value)));
    return Object.assign(node, text ? { textContent: text } : {});
  };
  const make = (/** @type {string} */ tag) => document.createElementNS(svg.namespaceURI, tag);
  const size = Math.min(largest, (width - 16) / (letter * title.length));
  set(copy, { viewBox: `0 ${-room} ${width} ${height + room}`, width, height: height + room });
  copy.prepend(set(make("title"), {}, title), set(make("rect"), { y: -room, width, height: height + room, fill: "#fff" }));
  copy.append(set(make("text"), { x: 8, y: -10, "font-family": "Helvetica,Arial,sans-serif", "font-size": size, "font-weight": 700, fill: "#24292f" }, title));
  return copy;
}

document.addEventListener("click", ({ target }) => {
  const figure = target instanceof Element ? target.closest(".save")?.closest("figure") : null;
  const svg = figure?.querySelector("svg");
  if (!figure || !svg) return;
  const heading = figure.querySelector("h3")?.textContent ?? "";
  const text = new XMLSerializer().serializeToString(titled(svg, `${heading} (${document.querySelector(".subtitle b")?.textContent})`));
  const download = `${heading.replace(/[^\p{L}\p{N}]+/gu, "-").toLowerCase()}.svg`;
  element("a", { href: URL.createObjectURL(new Blob([text], { type: "image/svg+xml" })), download }).click();
});

// A touch screen shows no tooltips, so a mark's title is also put above its figure.
for (const type of ["pointermove", "click"]) {
  document.addEventListener(type, ({ target }) => {
    const readout = target instanceof SVGElement ? target.closest("figure")?.querySelector(".readout") : null;
    if (readout && target instanceof SVGElement) readout.textContent = target.closest("svg :has(> title)")?.querySelector(":scope > title")?.textContent ?? "";
  });
}
