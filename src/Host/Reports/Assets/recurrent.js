// A cohort's frequencies with their peaks, its heat map, and a peak's carriers. CohortData.cs writes the data.

/**
 * @typedef {{ samples: [string, string][], values: [number, number, string] }} HeatMap
 * @typedef {HeatMap & { focal: boolean, direction: number, chromosome: number, position: number, start: number, end: number,
 *   first: number, last: number, carriers: number, observed: number, genes: string[] }} Peak
 * @type {{ total: number, chromosomes: [string, number, number][], frequencies: Bar[], genome: HeatMap, peaks: Peak[] }}
 */
const cohort = data;
const offsets = cohort.chromosomes.reduce((sums, [, first, last], c) => [...sums, sums[c] + last - first + 1], [0]);
const carriersFigure = element("div", { id: "carriers" });

/** @type {(chromosome: number, position: number) => number} */
const along = (chromosome, position) => offsets[chromosome] + position - cohort.chromosomes[chromosome][1];

/** @type {(direction: number) => string} */
const colourOf = (direction) => (direction > 0 ? colours.red : colours.blue);

/** @type {(peak: Peak) => string} */
const placeOf = (peak) => `${cohort.chromosomes[peak.chromosome][0]}:${(peak.position / 1e6).toFixed(1)}Mb`;

/** @type {(peak: Peak) => string} */
const nameOf = (peak) => (peak.focal && peak.genes.length > 0 ? peak.genes[0] : placeOf(peak).replace(/^chr/i, ""));

/** @type {(height: number, bottom: number) => Plot} */
function genomePlot(height, bottom) {
  const plot = new Plot(height, [0, offsets[offsets.length - 1]]);
  plot.axis(bottom, cohort.chromosomes.map(([name], c) => [(offsets[c] + offsets[c + 1]) / 2, name.replace(/^chr/i, "")]), "Chromosome", 2);
  return plot;
}

/**
 * Names the peaks of one direction beyond an edge of the panel, each on the first line with room.
 * @type {(plot: Plot, y: (share: number) => number, direction: number, edge: number, lines: number) => void}
 */
function namePeaks(plot, y, direction, edge, lines) {
  const halfLetter = 4.5;
  /** @type {[number, number][][]} */
  const taken = Array.from({ length: lines }, () => []);
  const focalFirst = [...cohort.peaks].sort((a, b) => Number(b.focal) - Number(a.focal));
  for (const peak of focalFirst.filter((own) => own.direction === direction)) {
    const x = plot.x(along(peak.chromosome, peak.position));
    const half = halfLetter * nameOf(peak).length;
    const middle = Math.min(Math.max(x, half), Plot.width - half);
    const line = taken.findIndex((spans) => spans.every(([from, to]) => to < middle - half || from > middle + half));
    const marks = [plot.add("circle", { cx: x, cy: y(direction * peak.observed), r: peak.focal ? 3 : 5.5, fill: peak.focal ? colours.ink : "none", stroke: colours.ink })];
    if (line >= 0) {
      taken[line].push([middle - half, middle + half]);
      const level = edge - direction * (10 + 14 * line);
      plot.line([[x, y(direction * peak.observed) - 4 * direction], [x, level + 6 * direction]], colours.grey, 0.7);
      const style = { "text-anchor": "middle", "font-weight": peak.focal ? 600 : 400, stroke: "#fff", "stroke-width": 3, "paint-order": "stroke", class: "peak" };
      marks.push(Object.assign(plot.add("text", { x: middle, y: level + 4, ...style }), { textContent: nameOf(peak) }));
    }

    plot.name(marks[0], `${nameOf(peak)}: ${count(peak.carriers)} carriers (${Math.round(100 * peak.observed)}%)`);
    for (const mark of marks) {
      mark.style.cursor = "pointer";
      mark.addEventListener("click", () => choosePeak(cohort.peaks.indexOf(peak)));
    }
  }

  // Names go over the lines that lead to other names.
  plot.svg.append(...plot.svg.querySelectorAll(".peak"));
}

function drawCohortFrequencies() {
  const [top, bottom, lines] = [72, 292, 3];
  const plot = genomePlot(bottom + 94, bottom + 50);
  for (let c = 1; c < cohort.chromosomes.length; c += 2) plot.box(plot.x(offsets[c]), top, plot.x(offsets[c + 1]), bottom, colours.faint, 0.6);
  const at = (/** @type {number} */ c, /** @type {number} */ position) => plot.x(along(c, position));
  const names = cohort.chromosomes.map(([name]) => name);
  const { y, caption } = drawFrequencyBars(plot, [top, bottom], cohort.frequencies, at, names, "tumours");
  for (const direction of [1, -1]) namePeaks(plot, y, direction, direction > 0 ? top : bottom, lines);
  const genes = searchedPlaces().flatMap((gene) => {
    const c = names.map(chromosomeKey).indexOf(gene.chromosome);
    return c < 0 ? [] : [{ ...gene, from: at(c, gene.start), to: at(c, gene.end) }];
  });
  drawGenes(plot, genes, []);
  return plot.figure("Gains, losses and their peaks", `Dots and bold names are focal peaks, each called after any gene nearest to its summit. Rings are broad peaks.${caption}`);
}

/**
 * A row for each sample, from white at no change to the colour of a gain or a loss.
 * @type {(plot: Plot, map: HeatMap, top: number, bottom: number, left: number) => void}
 */
function drawHeat(plot, map, top, bottom, left) {
  const { high, values } = decode(map.values);
  const rows = map.samples.length;
  const canvas = Object.assign(document.createElement("canvas"), { width: values.length / rows, height: rows });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  values.forEach((value, i) => {
    pen.fillStyle = Number.isNaN(value) ? colours.grey : colourOf(value);
    pen.globalAlpha = Number.isNaN(value) ? 0.5 : Math.tanh((2 * Math.abs(value)) / high);
    pen.fillRect(Math.floor(i / rows), i % rows, 1, 1);
  });
  const image = plot.add("image", { x: left, y: top, width: Plot.right - left, height: bottom - top, preserveAspectRatio: "none", style: "image-rendering:pixelated", href: canvas.toDataURL() });
  const tip = plot.name(image, "");
  image.addEventListener("pointermove", (/** @type {MouseEvent} */ event) => {
    const box = image.getBoundingClientRect();
    tip.textContent = map.samples[Math.floor((rows * (event.clientY - box.top)) / box.height)]?.[0] ?? "";
  });
}

function drawHeatMap() {
  const { samples } = cohort.genome;
  const [top, height] = [24, Math.min(Math.max(3 * samples.length, 120), 420)];
  const plot = genomePlot(top + height + 44, top + height);
  drawHeat(plot, cohort.genome, top, top + height, Plot.left);
  plot.legend([["gained", colours.red], ["lost", colours.blue], ["no data", colours.grey]]);
  offsets.forEach((offset) => plot.line([[plot.x(offset), top], [plot.x(offset), top + height]], colours.grey, 0.5));
  for (const group of new Set(samples.map(([, own]) => own))) {
    const from = top + (height * samples.findIndex(([, own]) => own === group)) / samples.length;
    const size = (height * samples.filter(([, own]) => own === group).length) / samples.length;
    plot.level(from, colours.ink);
    plot.text(0, 0, group || (size === height ? "Tumours" : "no group"), { transform: `translate(${Plot.left - 10} ${from + size / 2}) rotate(-90)`, class: "group" });
  }

  const which = samples.length < cohort.total ? `${count(samples.length)} of ${count(cohort.total)} tumours, evenly chosen` : "A row for each tumour";
  return plot.figure("The tumours", `${which}, with the most changed first. Point at a row for its name.`);
}

/** @type {(peak: Peak) => HTMLElement} */
function drawCarriers(peak) {
  const [rowHeight, left, top] = [12, 190, 22];
  const bottom = top + rowHeight * peak.samples.length;

  // The names need a wider margin than a plot has, so its scale starts before the view does.
  const spare = ((peak.last - peak.first + 1) * (left - Plot.left)) / (Plot.right - left);
  const plot = new Plot(bottom + 42, [peak.first - spare, peak.last + 1]);
  drawHeat(plot, peak, top, bottom, left);
  plot.axis(bottom, ticks(peak.first, peak.last + 1, 10).map((tick) => [tick, count(tick / 1e6)]), `Position on ${cohort.chromosomes[peak.chromosome][0]} (Mb)`);
  peak.samples.forEach(([name], row) => plot.text(left - 6, top + rowHeight * (row + 0.8), name.slice(0, 28), { "text-anchor": "end", "font-size": 10, class: "carrier" }));
  for (const edge of [peak.start, peak.end]) plot.line([[plot.x(edge), top], [plot.x(edge), bottom]], colours.ink, 1, { "stroke-dasharray": "4 3" });

  // A broad peak holds hundreds of genes, which would stand in one column.
  const inView = knownGenes.within({ chromosome: chromosomeKey(cohort.chromosomes[peak.chromosome][0]), start: peak.first, end: peak.last });
  const spans = inView.map((gene) => ({ ...gene, from: plot.x(Math.max(gene.start, peak.first)), to: plot.x(Math.min(gene.end, peak.last)) }));
  const omitted = drawGenes(plot, spans, peak.focal ? peak.genes : peak.genes.slice(0, 1));
  const which = peak.samples.length < peak.carriers ? `The ${peak.samples.length} most changed of ${count(peak.carriers)} carriers` : `All ${peak.carriers} carriers, the most changed first`;
  const heading = `${peak.focal ? "Focal" : "Broad"} ${peak.direction > 0 ? "gain" : "loss"} at ${placeOf(peak)}`;
  return plot.figure(heading, `${which}. The peak lies between the dashed lines.${omitted}`);
}

/** @type {(index: number) => void} */
function choosePeak(index) {
  address.set({ peak: index + 1 }, true);
  carriersFigure.scrollIntoView({ block: "nearest" });
}

const frequenciesFigure = element("div");
byId("explorer")?.append(frequenciesFigure, drawHeatMap(), carriersFigure);
watchWithGenes([], () => frequenciesFigure.replaceChildren(drawCohortFrequencies()));
watchWithGenes(["peak"], () => {
  const peak = cohort.peaks[Number(address.get("peak")) - 1];
  if (peak) carriersFigure.replaceChildren(drawCarriers(peak));
  else carriersFigure.replaceChildren(address.get("peak") ? `Only the ${cohort.peaks.length} strongest peaks can be drawn.` : "");
});
Object.assign(tables.results, { onClick: (/** @type {Row} */ row) => choosePeak(row.index) });
tables.results.show();
