// Copy-number profiles that zoom from the genome to a chromosome and on to a stretch. ProfileData.cs writes the data.
const callColours = { gain: colours.red, loss: colours.blue, neutral: colours.ink, no_coverage: colours.green };
const chromosomes = data.chromosomes.map(([name, first, last], index) => ({ index, name, first, last }));
const genomeLength = chromosomes.reduce((offset, own) => (own.offset = offset) + own.last - own.first + 1, 0);
// For each set of bins, the positions on each chromosome.
const layouts = data.layouts.map((layout) => layout.map(runningSums));

// A sample whose points are not in the file is drawn from its rows in the table of segments.
const drawnNames = new Set(data.samples.map((sample) => sample.name));
const sampleNames = [...new Set([...drawnNames, ...data.others])];

function sampleNamed(name) {
  if (drawnNames.has(name)) return data.samples.find((sample) => sample.name === name);
  const table = tables.segments;
  const segments = table.rows.filter((row) => table.cell(row, "sample") === name).map((row) => [
    chromosomeNamed(table.cell(row, "chrom")).index, ...["start", "end", "mean"].map((column) => Number(table.cell(row, column))), table.cell(row, "call").replace("NA", "neutral")]);
  const which = table.total > table.rows.length ? "those of its segments that the table lists" : "its segments";
  return { name, segments, baseline: null, caption: `To keep this file small, only the first ${count(drawnNames.size)} samples have their points in it, so these are ${which}. To see its points, run it alone with --only.` };
}

const chromosomeNamed = (name) => chromosomes.find((own) => chromosomeKey(own.name) === chromosomeKey(name)) ?? chromosomes[0];

// A view is one chromosome between two positions, or null for the genome.
let view = null;
const whole = (chromosome) => (chromosome ? { chromosome, start: chromosome.first, end: chromosome.last } : null);
const figures = element("div");
const sampleChooser = chooser("sample", "Sample", sampleNames, (index) => address.set({ sample: sampleNames[index] }, true));
const chromosomeChooser = chooser("chromosome", "Chromosome", ["all", ...chromosomes.map((own) => own.name)], (index) => zoom(whole(chromosomes[index - 1])));
byId("explorer").append(
  element("div", { className: "controls" }, sampleChooser.label, chromosomeChooser.label, element("button", { id: "out", type: "button", textContent: "Zoom out", onclick: zoomOut })),
  figures);

function zoomOut() {
  const isWhole = view.start <= view.chromosome.first && view.end >= view.chromosome.last;
  zoom(isWhole && chromosomes.length > 1 ? null : whole(view.chromosome));
}

function zoomAround(chromosome, middle, width, others) {
  const leastWidth = 20;
  const half = Math.max(width, leastWidth) / 2;
  zoom({ chromosome, start: Math.max(chromosome.first, middle - half), end: Math.min(chromosome.last, middle + half) }, others);
}

// A plot of the view. Its `at` gives a position's pixel, at the edge if that is out of view.
function newPlot(height, top, bottom) {
  const plot = new Plot(height, view ? [view.start - 0.5, view.end + 0.5] : [0, genomeLength]);
  plot.at = (chromosome, position) => plot.x(view ? Math.min(Math.max(position, view.start - 0.5), view.end + 0.5) : chromosome.offset + position - chromosome.first);
  plot.shows = (c, start, end) => !view || (view.chromosome.index === c && start <= view.end && end >= view.start);
  if (view) {
    const unit = view.end - view.start > 2e6 ? 1e6 : 1;
    const title = `Position${view.chromosome.name && ` on ${view.chromosome.name}`}${unit > 1 ? " (Mb)" : ""}`;
    plot.axis(bottom, ticks(view.start, view.end, 10).map((tick) => [tick, count(tick / unit)]), title);
  } else {
    chromosomes.filter((own) => own.index % 2).forEach((own) => plot.box(plot.at(own, own.first), top, plot.at(own, own.last), bottom, colours.faint, 0.6));
    plot.axis(bottom, chromosomes.map((own) => [own.offset + (own.last - own.first) / 2, own.name.replace(/^chr/i, "")]), "Chromosome", 2);
  }

  plot.svg.classList.add("zooms");
  plot.svg.addEventListener("click", (event) => {
    const value = plot.valueAt(event);
    if (view) zoomAround(view.chromosome, Math.min(Math.max(value, view.start), view.end), (view.end - view.start) / 4);
    else zoom(whole(chromosomes.findLast((own) => own.offset <= value) ?? chromosomes[0]));
  });
  return plot;
}

// The points in view, each with its segment's call, so that a gain or a loss shows at any zoom.
function pointsOf(sample, plot, segments) {
  const { values } = decode(sample.values);
  sample.beyond.forEach(([point, value]) => { values[point] = value; });
  const layout = layouts[sample.layout];
  return (view ? [view.chromosome] : chromosomes).flatMap((own) => {
    const called = segments.filter(([c]) => c === own.index);
    let next = 0;
    const firstPoint = layout.slice(0, own.index).reduce((sum, positions) => sum + positions.length, 0);
    return layout[own.index].flatMap((position, i) => {
      while (next < called.length - 1 && called[next][2] < position) next++;
      const value = values[firstPoint + i];
      return plot.shows(own.index, position, position) && !Number.isNaN(value) ? [{ x: plot.at(own, position), value, call: called[next]?.[4] ?? "neutral" }] : [];
    });
  });
}

// The genes of a short gain or loss in the middle of the view are always named.
function drawViewGenes(plot, segments) {
  const mostOwn = 12;
  const span = (gene) => ({ ...gene, from: plot.at(chromosomeNamed(gene.chromosome), gene.start), to: plot.at(chromosomeNamed(gene.chromosome), gene.end) });
  if (!view) return drawGenes(plot, searchedPlaces().map(span), []);
  const chromosome = chromosomeKey(view.chromosome.name);
  const middle = (view.start + view.end) / 2;
  const own = segments.filter(([, start, end, , call]) => start <= middle && end >= middle && call !== "neutral").flatMap(([, start, end]) => knownGenes.within({ chromosome, start, end }));
  return drawGenes(plot, knownGenes.within({ ...view, chromosome }).map(span), own.length <= mostOwn ? own.map((gene) => gene.name) : []);
}

function drawProfile(sample) {
  const [top, bottom] = [30, 260];
  const plot = newPlot(bottom + 52, top, bottom + 8);
  const segments = sample.segments.filter(([c, start, end]) => plot.shows(c, start, end));
  const points = sample.values ? pointsOf(sample, plot, segments) : [];
  const means = [...segments.filter((segment) => segment[4] !== "no_coverage").map((segment) => segment[3]), sample.baseline ?? 0];
  const range = profileRange(sample.values?.slice(0, 2) ?? null, means, points.map((point) => point.value), view !== null);
  const y = plot.panel(top, bottom, ...range, data.quantity);
  plot.legend(Object.entries(callColours).filter(([call]) => sample.segments.some((segment) => segment[4] === call)).map(([call, colour]) => [call.replace("_", " "), colour]));

  const inRange = points.filter(({ value }) => value >= range[0] && value <= range[1]);
  for (const [call, colour] of Object.entries(callColours)) {
    const own = inRange.filter((point) => point.call === call).map(({ x, value }) => [x, y(value)]);
    plot.dots(own, call === "neutral" ? colours.grey : colour, points.length > 3000 ? 2 : 4, { opacity: call === "neutral" ? 0.7 : 0.35 });
  }

  if (sample.baseline !== null) plot.level(y(sample.baseline), colours.ink, { "stroke-dasharray": "4 3", opacity: 0.6 });
  const marks = segments.map(([c, start, end, mean, call]) => {
    const [left, right] = [plot.at(chromosomes[c], start), plot.at(chromosomes[c], end)];
    plot.line([[left, y(mean)], [right + 0.1, y(mean)]], callColours[call], 3.5, { "stroke-linecap": "round", class: call });
    plot.name(plot.svg.lastChild, `${chromosomes[c].name} ${count(start)}–${count(end)}: ${call.replace("_", " ")}, mean ${mean}`);
    return { x: (left + right) / 2, value: mean, colour: callColours[call] };
  });
  const notes = markOffScale(plot, y, range, points, marks) + drawViewGenes(plot, segments);
  return plot.figure(view?.chromosome.name ? `${sample.name}, ${view.chromosome.name}` : sample.name, sample.caption + notes);
}

function drawFrequencies() {
  const plot = newPlot(228, 24, 184);
  const bars = data.frequencies.filter((bar) => plot.shows(...bar));
  const { caption } = drawFrequencyBars(plot, [24, 184], bars, (c, position) => plot.at(chromosomes[c], position), chromosomes.map((own) => own.name), "samples");
  return plot.figure("The cohort's gains and losses", `The share of samples called gained (upwards) and lost (downwards), where at least half have data.${caption}`);
}

function zoom(next, others = {}) {
  address.set({ ...others, view: next && `${next.chromosome.name}:${Math.floor(next.start)}-${Math.ceil(next.end)}` }, true);
}

watchWithGenes(["sample", "view"], () => {
  const [, name, start, end] = address.get("view")?.match(/^(.*):(-?\d+)-(\d+)$/) ?? [];
  view = Number(start) <= Number(end) ? { chromosome: chromosomeNamed(name), start: Number(start), end: Number(end) } : whole(chromosomes.length === 1 ? chromosomes[0] : null);
  sampleChooser.select.selectedIndex = Math.max(sampleNames.indexOf(address.get("sample")), 0);
  chromosomeChooser.select.selectedIndex = view ? view.chromosome.index + 1 : 0;
  byId("out").disabled = !view;
  figures.replaceChildren(drawProfile(sampleNamed(sampleNames[sampleChooser.select.selectedIndex])), ...(data.frequencies.length ? [drawFrequencies()] : []));
});

for (const table of Object.values(tables)) {
  table.onClick = (row) => {
    const sample = table.cell(row, "sample") ?? address.get("sample");
    const chromosome = chromosomeNamed(table.cell(row, "chrom"));
    const end = (name, limit) => [name, limit, "pos"].map((column) => Number(table.cell(row, column))).find((value) => !Number.isNaN(value));
    const [from, to] = [end("start", "pos_lower"), end("end", "pos_upper")];
    const leastPoints = 60;
    const points = layouts[data.samples.find((own) => own.name === sample)?.layout ?? 0]?.[chromosome.index].length || 1;
    zoomAround(chromosome, (from + to) / 2, Math.max(3 * (to - from), (leastPoints * (chromosome.last - chromosome.first)) / points), { sample });
    byId("explorer").scrollIntoView();
  };
  table.show();
}
