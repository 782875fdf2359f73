// A cohort's shares of gains and losses, with their numbers. FrequencyBars.cs writes them.

/** @typedef {[chromosome: number, start: number, end: number, gains: number, losses: number, samples: number]} Bar */

/**
 * @param {Plot} plot
 * @param {[number, number]} edges The panel's top and bottom.
 * @param {Bar[]} bars Those in view.
 * @param {(chromosome: number, position: number) => number} at A position's pixel.
 * @param {string[]} names Of the chromosomes.
 * @param {string} noun What the samples are called.
 * @returns {{ y: (share: number) => number, caption: string }}
 */
function drawFrequencyBars(plot, [top, bottom], bars, at, names, noun) {
  const most = 1.05 * bars.reduce((highest, [, , , gains, losses, samples]) => Math.max(highest, gains / samples, losses / samples), 0.1);
  const percent = (/** @type {number} */ share) => `${Math.round(100 * Math.abs(share))}%`;
  const y = plot.panel(top, bottom, -most, most, `Share of ${noun}`, percent);
  plot.legend([["gained", colours.red], ["lost", colours.blue]]);

  const placeOfBar = (/** @type {Bar} */ [c, start, end]) => `${names[c] ? `${names[c]}:` : ""}${count(start)}${end > start ? `–${count(end)}` : ""}`;
  const shareOf = (/** @type {Bar} */ bar, /** @type {number} */ cell) => `${count(bar[cell])} of ${count(bar[5])} ${noun} (${percent(bar[cell] / bar[5])})`;
  const edgesOf = (/** @type {Bar} */ [c, start, end]) => [at(c, start), Math.max(at(c, end), at(c, start) + 1)];
  const kinds = [{ cell: 3, sign: 1, fill: colours.red, name: "gains", verb: "gained" }, { cell: 4, sign: -1, fill: colours.blue, name: "losses", verb: "lost" }];
  const sentences = kinds.map(({ cell, sign, fill, name, verb }) => {
    const own = bars.filter((bar) => bar[cell] > 0);
    const outlines = own.map((bar) => {
      const [left, right] = edgesOf(bar);
      return `M${left.toFixed(1)} ${y(0)}V${y((sign * bar[cell]) / bar[5]).toFixed(1)}H${right.toFixed(1)}V${y(0)}`;
    });
    const path = plot.add("path", { d: outlines.join(""), fill, class: name });
    if (own.length === 0) return "";

    /** @type {(some: Bar[]) => Bar} */
    const highest = (some) => some.reduce((best, bar) => (bar[cell] / bar[5] > best[cell] / best[5] ? bar : best));
    const sentence = (/** @type {Bar} */ bar) => `${placeOfBar(bar)} is ${verb} in ${shareOf(bar, cell)}`;
    const title = plot.name(path, "");
    for (const type of ["pointermove", "pointerdown"]) {
      path.addEventListener(type, (/** @type {PointerEvent} */ event) => {
        const x = plot.x(plot.valueAt(event));
        const under = own.filter((bar) => edgesOf(bar)[0] <= x + 1 && edgesOf(bar)[1] >= x - 1);
        title.textContent = under.length > 0 ? sentence(highest(under)) : "";
      });
    }

    return ` Most often ${verb}: ${placeOfBar(highest(own))}, in ${shareOf(highest(own), cell)}.`;
  });
  plot.level(y(0), colours.grey);
  return { y, caption: `${sentences.join("")} Point at a bar for its numbers.` };
}
