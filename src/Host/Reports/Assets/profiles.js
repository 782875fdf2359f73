// Copy-number profiles that zoom from the genome to a chromosome and on to a stretch. ProfileData.cs writes the data.
const callColours = { gain: colours.red, loss: colours.blue, neutral: colours.ink, no_coverage: colours.green };
const chromosomes = data.chromosomes.map(([name, first, last], index) => ({ index, name, first, last }));
const genomeLength = chromosomes.reduce((offset, own) => (own.offset = offset) + own.last - own.first + 1, 0);
// For each set of bins, the positions on each chromosome.
const layouts = data.layouts.map((layout) => layout.map(runningSums));
const genes = data.genes.map(([name, chromosome, start, end, strand]) => ({ name, chromosome, start, end, strand }));

function chooser(id, label, names, onchange) {
  const select = element("select", { id, onchange }, ...names.map((name) => element("option", { textContent: name })));
  return element("label", {}, `${label} `, select);
}

// A view is one chromosome between two positions, or null for the genome.
let view = null;
const whole = (chromosome) => (chromosome ? { chromosome, start: chromosome.first, end: chromosome.last } : null);
const figures = element("div");
byId("explorer").append(
  element("div", { className: "controls" },
    chooser("sample", "Sample", data.samples.map((sample) => sample.name), () => zoom(view)),
    chooser("chromosome", "Chromosome", ["all", ...chromosomes.map((own) => own.name)], (event) => zoom(whole(chromosomes[event.target.selectedIndex - 1]))),
    element("button", { id: "out", type: "button", textContent: "Zoom out", onclick: zoomOut })),
  figures);

function zoomOut() {
  const isWhole = view.start <= view.chromosome.first && view.end >= view.chromosome.last;
  zoom(isWhole && chromosomes.length > 1 ? null : whole(view.chromosome));
}

function zoomAround(chromosome, middle, width) {
  const leastWidth = 20;
  const half = Math.max(width, leastWidth) / 2;
  zoom({ chromosome, start: Math.max(chromosome.first, middle - half), end: Math.min(chromosome.last, middle + half) });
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
    plot.axis(bottom, chromosomes.map((own) => [own.offset + (own.last - own.first) / 2, own.name.replace(/^chr/i, "")]), "Chromosome");
  }

  plot.svg.classList.add("zooms");
  plot.svg.addEventListener("click", (event) => {
    const value = plot.valueAt(event);
    if (view) zoomAround(view.chromosome, Math.min(Math.max(value, view.start), view.end), (view.end - view.start) / 4);
    else zoom(whole(chromosomes.findLast((own) => own.offset <= value) ?? chromosomes[0]));
  });
  return plot;
}

function drawProfile(sample) {
  const mostGenes = 40;
  const inView = view ? genes.filter((gene) => gene.chromosome === view.chromosome.index && gene.start <= view.end && gene.end >= view.start) : [];
  const named = inView.length <= mostGenes ? inView : [];
  const top = named.length ? 90 : 24;
  const plot = newPlot(top + 272, top, top + 230);
  const { low, high, values } = decode(sample.values);
  const y = plot.panel(top, top + 230, low, high, data.quantity);
  plot.legend(Object.entries(callColours).filter(([call]) => sample.segments.some((segment) => segment[4] === call)).map(([call, colour]) => [call.replace("_", " "), colour]));
  plot.genes(named.map((gene) => [gene.name, plot.at(view.chromosome, gene.start), plot.at(view.chromosome, gene.end), gene.strand]), 20, 3);

  // Points take their segment's colour, so that a gain or a loss shows at any zoom.
  const segments = sample.segments.filter(([c, start, end]) => plot.shows(c, start, end));
  const layout = layouts[sample.layout];
  const points = { gain: [], loss: [], neutral: [], no_coverage: [] };
  for (const own of view ? [view.chromosome] : chromosomes) {
    const called = segments.filter(([c]) => c === own.index);
    let next = 0;
    const firstPoint = layout.slice(0, own.index).reduce((sum, positions) => sum + positions.length, 0);
    layout[own.index].forEach((position, i) => {
      while (next < called.length - 1 && called[next][2] < position) next++;
      if (plot.shows(own.index, position, position)) points[called[next]?.[4] ?? "neutral"].push([plot.at(own, position), y(values[firstPoint + i])]);
    });
  }

  const size = Object.values(points).flat().length > 3000 ? 2 : 4;
  Object.entries(points).forEach(([call, own]) => plot.dots(own, call === "neutral" ? colours.grey : callColours[call], size, { opacity: call === "neutral" ? 0.7 : 0.35 }));
  if (sample.baseline !== null) plot.level(y(sample.baseline), colours.ink, { "stroke-dasharray": "4 3", opacity: 0.6 });
  for (const [c, start, end, mean, call] of segments) {
    plot.line([[plot.at(chromosomes[c], start), y(mean)], [plot.at(chromosomes[c], end) + 0.1, y(mean)]], callColours[call], 3.5, { "stroke-linecap": "round", class: call });
  }

  return plot.figure(sample.name, sample.caption);
}

function drawFrequencies() {
  const plot = newPlot(226, 24, 184);
  const most = 1.05 * data.frequencies.reduce((top, [, , , gains, losses]) => Math.max(top, gains, losses), 0.1);
  const y = plot.panel(24, 184, -most, most, "Share of samples");
  plot.legend([["gained", colours.red], ["lost", colours.blue]]);
  const bars = (share) => data.frequencies.filter((bar) => share(bar) !== 0 && plot.shows(...bar)).map((bar) => {
    const [left, right] = [plot.at(chromosomes[bar[0]], bar[1]), plot.at(chromosomes[bar[0]], bar[2])];
    return `M${left.toFixed(1)} ${y(0)}V${y(share(bar)).toFixed(1)}H${Math.max(right, left + 1).toFixed(1)}V${y(0)}`;
  });
  plot.add("path", { d: bars((bar) => bar[3]).join(""), fill: colours.red, class: "gains" });
  plot.add("path", { d: bars((bar) => -bar[4]).join(""), fill: colours.blue, class: "losses" });
  plot.level(y(0), colours.grey);
  return plot.figure("The cohort's gains and losses", "The share of samples called gained (upwards) and lost (downwards), where at least half have data.");
}

function zoom(next) {
  view = next ?? (chromosomes.length === 1 ? whole(chromosomes[0]) : null);
  byId("chromosome").selectedIndex = view ? view.chromosome.index + 1 : 0;
  byId("out").disabled = !view;
  figures.replaceChildren(drawProfile(data.samples[byId("sample").selectedIndex]), ...(data.frequencies.length ? [drawFrequencies()] : []));
}

// The tables list only a few of a long segment's genes, so a gene is searched for by its place.
for (const table of Object.values(tables)) {
  table.placesOf = (word) => genes.filter((gene) => gene.name.toLowerCase() === word).map((gene) => ({ ...gene, chromosome: chromosomeKey(chromosomes[gene.chromosome].name) }));
  table.onClick = (row) => {
    const sample = data.samples.findIndex((own) => own.name === table.cell(row, "sample"));
    const chromosome = chromosomes.find((own) => own.name === table.cell(row, "chrom")) ?? chromosomes[0];
    const [start, end] = [table.cell(row, "start") ?? table.cell(row, "pos_lower"), table.cell(row, "end") ?? table.cell(row, "pos_upper")].map(Number);
    if (sample < 0 || Number.isNaN(start + end)) return;
    const leastPoints = 60;
    byId("sample").selectedIndex = sample;
    zoomAround(chromosome, (start + end) / 2, Math.max(3 * (end - start), (leastPoints * (chromosome.last - chromosome.first)) / layouts[data.samples[sample].layout][chromosome.index].length));
    byId("explorer").scrollIntoView();
  };
  table.show(0);
}

zoom(null);
