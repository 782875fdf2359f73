// Plots the samples on their principal components, above their table. SampleSection.cs writes the data.

/** @typedef {[name: string, numeric: boolean, cells: string[]]} SheetColumn */

/**
 * A colour for each sample, and the legend's entries. Numbers run from blue to red.
 * @param {SheetColumn} column
 * @returns {{ fills: string[], legend: [string, string][] }}
 */
function colourBy([, numeric, cells]) {
  const levels = [...new Set(cells)].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  const numbers = cells.map(Number).filter((value) => !Number.isNaN(value));
  if (numeric && new Set(numbers).size > 2) {
    const [low, high] = [Math.min(...numbers), Math.max(...numbers)];
    const shade = (/** @type {number} */ value) => {
      const share = (value - low) / (high - low);
      return Number.isNaN(share) ? colours.grey : `rgb(${Math.round(213 * share)} ${Math.round(114 - 20 * share)} ${Math.round(178 * (1 - share))})`;
    };
    return { fills: cells.map(Number).map(shade), legend: [[String(low), shade(low)], [String(high), shade(high)]] };
  }

  // With more levels than colours, the colours repeat and only the first are named.
  const fill = (/** @type {string} */ level) => palette[levels.indexOf(level) % palette.length];
  /** @type {[string, string][]} */
  const legend = levels.slice(0, palette.length).map((level) => [level, fill(level)]);
  if (levels.length > palette.length) legend.push([`colours repeat over ${levels.length} levels`, "none"]);
  return { fills: cells.map(fill), legend };
}

/**
 * @param {SheetColumn} column
 * @param {number[]} components The two that are drawn.
 * @returns {HTMLElement}
 */
function drawComponents(column, components) {
  /** @type {{ names: string[], shares: number[], scores: number[][], flagged: boolean[] }} */
  const { names, shares, scores, flagged } = data.samples;
  const [across, up] = components.map((k) => {
    const values = scores.map((own) => own[k]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const margin = 0.08 * (high - low) || 1;
    return { values, low: low - margin, high: high + margin, title: `Component ${k + 1} (${Math.round(100 * shares[k])}% of the variance)` };
  });
  const [top, bottom] = [28, 340];
  const plot = new Plot(bottom + 42, [across.low, across.high]);
  const y = plot.panel(top, bottom, up.low, up.high, up.title);
  plot.axis(bottom, ticks(across.low, across.high, 8).map((/** @type {number} */ tick) => [tick, String(tick)]), across.title);

  const { fills, legend } = colourBy(column);
  plot.legend(legend);
  names.forEach((name, i) => {
    const [cx, cy] = [plot.x(across.values[i]), y(up.values[i])];
    const dot = plot.add("circle", { cx, cy, r: names.length > 200 ? 3 : 6, fill: fills[i], opacity: 0.8, stroke: flagged[i] ? colours.ink : "none", "stroke-width": 2 });
    plot.name(dot, `${name}: ${column[2][i]}`);
    if (flagged[i] && names.length <= 200) plot.text(Math.min(cx, Plot.width - 4 * name.length), cy - 10, name);
  });
  return plot.figure(`Samples by ${column[0]}`, "Samples that lie together have like values across the genome. An outlying or duplicate one is ringed. Point at a sample for its name.");
}

function showComponents() {
  /** @type {{ shares: number[], columns: SheetColumn[] }} */
  const { shares, columns } = data.samples;
  if (shares.length < 2) return;
  const colour = chooser("colour", "Colour by", columns.map(([name]) => name), (index) => address.set({ colour: columns[index][0] }));
  const pair = chooser("pair", "Components", shares.slice(1).map((_, k) => `${k + 1} and ${k + 2}`), (index) => address.set({ component: index + 1 }));
  const holder = element("div");
  byId("samples")?.before(element("div", { id: "components" }, element("div", { className: "controls" }, colour.label, pair.label), holder));
  address.watch(["colour", "component"], () => {
    const column = Math.max(columns.findIndex(([name]) => name === address.get("colour")), 0);
    const first = Math.max(shares.slice(1).findIndex((_, k) => String(k + 1) === address.get("component")), 0);
    [colour.select.selectedIndex, pair.select.selectedIndex] = [column, first];
    holder.replaceChildren(drawComponents(columns[column], [first, first + 1]));
  });
}

showComponents();
