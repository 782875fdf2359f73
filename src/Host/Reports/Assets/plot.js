// Figures that are drawn as the reader explores, in the style of those that come ready-made.
const colours = { red: "#d55e00", blue: "#0072b2", green: "#009e73", ink: "#24292f", grey: "#a0a7b0", faint: "#eceff3" };
const data = JSON.parse(byId("data").textContent);

// The reverse of Quantised.Write.
function decode([low, high, bytes]) {
  const missing = 255;
  const value = (letter) => (letter.charCodeAt(0) === missing ? NaN : low + ((high - low) * letter.charCodeAt(0)) / (missing - 1));
  return { low, high, values: Float64Array.from(atob(bytes), value) };
}

function runningSums(steps) {
  let sum = 0;
  return steps.map((step) => (sum += step));
}

// Multiples of 1, 2 or 5 times a power of ten.
function ticks(low, high, wanted) {
  const rough = (high - low) / wanted;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

class Plot {
  static width = 1080;
  static left = 64;
  static right = 1064;

  constructor(height, [low, high]) {
    this.svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    this.set(this.svg, { role: "img", "font-family": "Helvetica,Arial,sans-serif", "font-size": 12, fill: colours.ink });
    this.ground = this.add("rect", { width: Plot.width, fill: "#fff" });
    this.height = 0;
    this.grow(height);
    this.x = (value) => Plot.left + ((Plot.right - Plot.left) * (value - low)) / (high - low);
    this.valueAt = (event) => {
      const box = this.svg.getBoundingClientRect();
      return low + ((high - low) * (((event.clientX - box.left) * Plot.width) / box.width - Plot.left)) / (Plot.right - Plot.left);
    };
  }

  grow(more) {
    this.height += more;
    this.set(this.svg, { viewBox: `0 0 ${Plot.width} ${this.height}` });
    this.set(this.ground, { height: this.height });
  }

  // What pointing at a mark says.
  name(mark, text) {
    return Object.assign(mark.appendChild(document.createElementNS(this.svg.namespaceURI, "title")), { textContent: text });
  }

  // Highlights a stretch that is narrow enough to be missed, from under the legend down to the axis.
  band(from, to) {
    const width = Math.max(to - from, 3);
    if (width > 60) return;
    this.add("rect", { x: (from + to - width) / 2, y: 22, width, height: this.axisLevel - 22, fill: "#f0c000", opacity: 0.3, "pointer-events": "none" });
  }

  set(node, attributes) {
    Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
    return node;
  }

  add(tag, attributes) {
    return this.set(this.svg.appendChild(document.createElementNS(this.svg.namespaceURI, tag)), attributes);
  }

  text(x, y, content, attributes = {}) {
    this.add("text", { x, y, "text-anchor": "middle", ...attributes }).textContent = content;
  }

  box(x0, y0, x1, y1, fill, opacity = 1) {
    this.add("rect", { x: x0, y: Math.min(y0, y1), width: Math.max(x1 - x0, 1), height: Math.abs(y1 - y0), fill, opacity });
  }

  // A point with a NaN breaks the line.
  line(points, stroke, width, attributes = {}) {
    const d = points.map(([x, y], i) => (Number.isNaN(y) ? "" : `${i > 0 && !Number.isNaN(points[i - 1][1]) ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`));
    this.add("path", { d: d.join(""), fill: "none", stroke, "stroke-width": width, ...attributes });
  }

  level(y, stroke, attributes) {
    this.line([[Plot.left, y], [Plot.right, y]], stroke, 1, attributes);
  }

  // Points on one pixel are drawn once.
  dots(points, stroke, size, attributes = {}) {
    const d = new Set(points.filter(([, y]) => !Number.isNaN(y)).map(([x, y]) => `M${Math.round(x)} ${Math.round(y)}h0`));
    this.add("path", { d: [...d].join(""), stroke, "stroke-width": size, "stroke-linecap": "round", ...attributes });
  }

  // Draws a vertical axis between two heights, and returns its scale. Values beyond it are put at its edge.
  panel(top, bottom, low, high, title, label = (tick) => `${tick}`) {
    const y = (value) => bottom + ((top - bottom) * (Math.min(Math.max(value, low), high) - low)) / (high - low);
    for (const tick of ticks(low, high, (bottom - top) / 28)) {
      this.level(y(tick), colours.faint);
      this.text(Plot.left - 6, y(tick) + 4, label(tick), { "text-anchor": "end" });
    }

    this.line([[Plot.left, top], [Plot.left, bottom]], colours.grey, 1);
    this.text(0, 0, title, { transform: `translate(14 ${(top + bottom) / 2}) rotate(-90)` });
    return y;
  }

  // A label that would run into the one before goes on the next line, or is left out.
  axis(y, labels, title, lines = 1) {
    const halfLetter = 3.6;
    const free = Array(lines).fill(0);
    this.axisLevel = y;
    this.level(y, colours.grey);
    for (const [value, label] of labels) {
      const line = free.findIndex((x) => x <= this.x(value) - halfLetter * label.length);
      if (line < 0 || this.x(value) + halfLetter * label.length > Plot.width) continue;
      this.line([[this.x(value), y], [this.x(value), y + 4]], colours.grey, 1);
      this.text(this.x(value), y + 17 + 12 * line, label);
      free[line] = this.x(value) + halfLetter * (label.length + 1);
    }

    this.text((Plot.left + Plot.right) / 2, y + 34 + 4 * (lines - 1), title);
  }

  legend(entries) {
    const letter = 6.6;
    let x = Plot.left;
    for (const [label, colour] of entries) {
      this.box(x, 7, x + 16, 11, colour);
      this.text(x + 21, 13, label, { "text-anchor": "start" });
      x += 40 + letter * label.length;
    }
  }

  figure(heading, caption) {
    const header = element("header", {}, element("h3", { textContent: heading }), element("span", { className: "readout" }), element("button", { type: "button", className: "save", textContent: "Save SVG" }));
    return element("figure", { className: "wide" }, header, this.svg, element("figcaption", { textContent: caption }));
  }
}
